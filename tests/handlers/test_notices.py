"""What a client is told unasked: statuses, restatements and marks."""

from tests.orders.rig import brief

INDEX = "SPXW221118C4000"
WATCHING = {"clients.A.status_messages": True}


def statuses(reports):
    return [(each.get(625) or each[55], each[336], each[340]) for each in reports if each.msg_type == "h"]


def operate(rig, change):
    rig.batch(lambda: (change(rig.core.market), rig.core.scheduler.follow_market()))


def test_each_change_of_session_is_told_once(make_rig):
    rig = make_rig(WATCHING | {"clients.B.status_messages": False})
    firm, deaf = rig.firm("A"), rig.firm("B")
    rig.move_clock("2022-10-12T20:30")
    told = firm.read()
    assert [status[1:] for status in statuses(told) if status[0] == "all_sessions"][-3:] == [
        ("CLOSED", "3"),
        ("QUEUING", "4"),
        ("GTH", "2"),
    ]
    assert ("all_sessions", "CURB", "2") in statuses(told)
    assert told[-1][75] == "20221013"
    assert len({(*status, each[75]) for status, each in zip(statuses(told), told, strict=True)}) == len(told)
    assert deaf.read() == []


def test_nothing_is_stored_for_an_absent_client_and_a_jump_tells_only_changes(make_rig):
    rig = make_rig(WATCHING | {"clients.B.status_messages": True})
    firm = rig.firm("A")
    rig.move_clock("2022-10-13T10:00")
    one_day = len(firm.read())
    rig.move_clock("2022-10-27T10:00")
    assert 0 < len(firm.read()) <= 10 * one_day
    assert rig.core.sessions["B"].next_out == 1


def test_a_halt_is_told_at_logon_and_its_end_comes_before_the_fills(make_rig):
    rig = make_rig(WATCHING)
    firm = rig.firm("A")
    operate(rig, lambda market: market.halt("XYZ"))
    assert statuses(firm.read()) == [("XYZ", "RTH", "1")]
    firm.order("BUY", "buy", 1, "1.00")
    rig.firm("B").order("SELL", "sell", 1, "1.00")
    rig.restart()
    assert statuses(rig.firm("A").read()) == [("XYZ", "RTH", "1")]
    operate(rig, lambda market: market.resume("XYZ"))
    status, fill = firm.read()
    assert (statuses([status]), fill[150]) == ([("XYZ", "RTH", "2")], "2")


def test_a_market_decline_is_told_by_schedule(make_rig):
    rig = make_rig(WATCHING)
    firm = rig.firm("A")
    operate(rig, lambda market: market.decline(1))
    rig.move_clock("2022-10-12T10:20")
    schedules = ("all_sessions", "regular")
    assert statuses(firm.read()) == [(name, "RTH", state) for state in "12" for name in schedules]


def test_carried_orders_are_restated_at_the_first_logon_of_a_day(make_rig):
    rig = make_rig({"clients.A.restate_carried_orders": True})
    firm = rig.firm("A")
    firm.order("CARRIED", "buy", 5, "1.00", {59: 1})
    rig.firm("B").order("UNASKED", "buy", 5, "0.50", {59: 1})
    rig.restart()
    assert rig.firm("A").read() == []
    rig.move_clock("2022-10-13T10:00")
    firm.order("TODAY", "buy", 5, "1.00", {59: 1})
    rig.restart()
    (report,) = rig.firm("A").read()
    assert [report[tag] for tag in (11, 150, 39, 378, 151)] == ["CARRIED", "D", "0", "1", "5"]
    assert rig.firm("B").read() == []
    rig.restart()
    assert rig.firm("A").read() == []


def test_a_decrement_is_restated_and_survives_a_restart(rig):
    firm = rig.firm("A")
    firm.order("BIG", "buy", 10, "1.00", {7928: "DF"})
    (report,) = [each for each in firm.order("SMALL", "sell", 4, "1.00", {7928: "DF"}) if each[11] == "BIG"]
    assert (report[150], report[378], report[151], report.reason) == ("D", "5", "6", "self_trade")
    rig.restart()
    assert rig.firm("A").status("BIG")[151] == "6"


def test_price_adjust_is_restated_with_the_working_price(rig):
    rig.firm("B").order("OFFER", "sell", 1, "1.00")
    reports = rig.firm("A").order("BID", "buy", 1, "1.10", {9303: "P", 9479: "P"})
    assert brief(reports) == [("BID", "0", None), ("BID", "D", "post_only")]
    assert (reports[1][378], reports[1][44]) == ("3", "1.10")
    assert reports[1][9690] < "1.00"


def test_marks_are_echoed_to_their_owner_alone(rig):
    firm = rig.firm("A")
    (accepted,) = firm.order("MARKED", "buy", 1, "1.00", {9732: "Y", 22006: "Y"}, name=INDEX)
    _, other = rig.firm("B").order("PLAIN", "sell", 1, "1.00", name=INDEX)
    (fill,) = firm.read()
    marks = [(each.get(9732), each.get(22006)) for each in (accepted, fill, other)]
    assert marks == [("Y", "Y"), ("Y", "Y"), (None, None)]
    assert fill[880] == other[880]


def test_a_class_halted_by_a_level_3_decline_is_told_to_resume(make_rig):
    rig = make_rig(WATCHING)
    firm = rig.firm("A")
    operate(rig, lambda market: (market.halt("SPX"), market.resume("SPX"), market.decline(3)))
    assert ("SPX", "RTH", "1") in statuses(firm.read())
    rig.move_clock("2022-10-12T20:30")
    assert [state for scope, _, state in statuses(firm.read()) if scope == "SPX"][-1] != "1"
