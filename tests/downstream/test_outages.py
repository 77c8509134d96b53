from tests.orders.rig import brief

UNKNOWN = {103: 5, 37: "NONE"}


def test_until_the_link_has_recovered_only_cancels_are_taken(broker):
    order, venue = broker.working(), broker.venue
    venue.drop()
    assert broker.firm.cancel("c1", "a1") == []
    assert brief(broker.firm.replace("a2", "a1", 5, "1.00")) == [("a2", "9", "book_unavailable")]
    venue.connect(recover=False)
    assert brief(broker.firm.order("a3", "buy", 1, "1.00")) == [("a3", "8", "book_unavailable")]
    assert venue.read() == []
    venue.answer()
    cancel = venue.take("F")
    venue.report(cancel, "4")
    assert cancel[41] == order[11] and broker.heard(11, 150) == [("c1", "4")]


def test_an_order_lost_on_the_way_is_resent_as_a_duplicate(broker):
    broker.firm.order("a1", "buy", 1, "1.00")
    broker.venue.drop()
    broker.restart()
    order = broker.venue.take("D")
    broker.venue.report(order, "0")
    assert order[43] == "Y" and broker.heard(11, 150) == [("a1", "0")]


def test_an_owed_cancel_outlasts_an_outage_a_crash_and_refusals(make_broker):
    broker = make_broker({"clients.A.cancel_on_disconnect": "all"})
    venue = broker.venue
    broker.working()
    venue.drop()
    broker.firm.drop()
    broker.restart()
    cl_ord_ids = []
    for wait_s in (1, 2):
        cancel = venue.take("F")
        cl_ord_ids.append(cancel[11])
        venue.refuse(cancel, {102: 2, 58: "closed"})
        venue.wait(wait_s - 0.2)
        assert venue.read() == []
        venue.wait(0.2)
    cancel = venue.take("F")
    venue.report(cancel, "4")
    assert len({*cl_ord_ids, cancel[11]}) == 3
    assert brief(broker.firm.read()) == [("a1", "4", "disconnect")]


def test_silence_brings_status_requests_and_never_a_guess(either):
    order, venue = either.sent(), either.venue
    for wait_s in (5, 5, 10):
        venue.wait(wait_s)
        assert venue.take("H")[11] == order[11]
    venue.status(order, "A")
    assert either.firm.read() == []
    venue.status(order, "8", UNKNOWN)
    assert brief(either.firm.read()) == [("a1", "8", "book_unavailable")]
    venue.report(order, "0")
    assert venue.take("F")[41] == order[11] and either.firm.read() == []


def test_a_duplicate_refusal_is_checked(broker):
    order = broker.sent()
    broker.venue.report(order, "8", tags={103: 6})
    broker.venue.wait(0.1)
    broker.venue.status(broker.venue.take("H"), "0")
    assert broker.heard(150) == [("0",)]


def test_a_reset_is_followed_by_the_status_of_every_live_order(make_broker):
    broker = make_broker({"book.reset_daily": True})
    venue, firm = broker.venue, broker.firm
    cl_ord_ids = ["same", "traded", "gone", "replaced", "unreplaced", "uncancelled"]
    orders = {cl_ord_id: broker.working(cl_ord_id, tags={59: 1}) for cl_ord_id in cl_ord_ids}
    orders["lost"] = broker.sent("lost", tags={59: 1})
    firm.replace("r1", "replaced", 5, "1.00")
    firm.replace("r2", "unreplaced", 5, "1.00")
    firm.cancel("c1", "uncancelled")
    taken, missed, _ = venue.read()
    venue.drop()
    broker.rig.move_clock("2022-10-13T10:00")
    assert venue.connect(recover=False)[141] == "Y"
    broker.restart()  # before a single status was asked for
    venue.wait(0.1)
    asked = venue.read()
    assert {request.msg_type for request in asked} == {"H"} and len(asked) == 7

    venue.status(orders["same"], "0", {14: 0, 151: 10})
    venue.status(orders["traded"], "1", {14: 3, 151: 7, 6: "0.983333"})
    venue.status(orders["gone"], "8", UNKNOWN)
    venue.status(taken, "0", {38: 5, 14: 0, 151: 5})
    venue.status(missed, "8", UNKNOWN)
    venue.status(orders["uncancelled"], "0")
    venue.status(orders["lost"], "8", UNKNOWN)
    venue.report(venue.take("F"), "4")
    venue.wait(0.1)
    again = venue.take("H")
    assert again[11] == orders["unreplaced"][11]
    venue.status(again, "0")
    reports = firm.read()
    assert brief(reports) == [
        ("traded", "1", None),
        ("gone", "4", "book_unavailable"),
        ("r1", "5", None),
        ("r2", "9", "book_unavailable"),
        ("lost", "8", "book_unavailable"),
        ("c1", "4", None),
    ]
    assert (reports[0][32], reports[0][31], broker.waiting) == ("3", "0.9833", 0)
    venue.wait(0.1)
    broker.restart()
    venue.wait(0.1)
    assert venue.read() == []


def test_mass_cancels_repeated_in_an_outage_do_not_pile_up(broker):
    order = broker.working()
    broker.venue.drop()
    answers = [brief(broker.firm.send("F", {11: "m", 7700: "AS"})) for _ in range(18)]
    assert answers == [[]] * 16 + [[("m", "9", "book_unavailable")]] * 2
    broker.venue.connect()
    broker.venue.report(broker.venue.take("F"), "4", tags={41: order[11]})
    assert broker.heard(150, 7696) == [("M", "1")] * 16
