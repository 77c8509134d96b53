"""Interleavings with a downstream book that are too rare to leave to a few seeds."""

from tests.downstream.broker import Broker
from tests.downstream.venue import book_settings


def test_a_fill_with_a_stale_sending_time_is_left_to_be_resent(make_rig):
    broker = Broker(make_rig(book_settings()))
    order, venue = broker.working(), broker.venue
    fill_seq = venue.next_out
    venue.rig = _BehindTheClock(broker.rig)
    venue.fill(order, 4, "1.00", 4, 6)
    assert broker.heard(150) == []
    assert broker.rig.core.venues.books["default"].link.session.next_in == fill_seq


class _BehindTheClock:
    def __init__(self, rig):
        self.core, self.batch, self.wall_ns = rig.core, rig.batch, rig.wall_ns - 200 * 10**9


def test_the_late_answer_to_an_earlier_status_request_does_not_refuse_a_replace(make_rig):
    broker = Broker(make_rig(book_settings()))
    order, venue = broker.sent(), broker.venue
    venue.wait(6)
    earlier = venue.take("H")
    venue.report(order, "0")
    broker.firm.replace("a2", "a1", 12, "1.00")
    replace = venue.take("G")
    venue.wait(6)
    venue.take("H")
    venue.status(earlier, "0", {38: 10, 14: 0, 151: 10})
    venue.report(replace, "5", "0", {38: 12, 14: 0, 151: 12})
    assert broker.heard(35, 11, 150) == [("8", "a2", "5")]


def test_a_status_carried_over_a_reset_settles_nothing(make_rig):
    broker = Broker(make_rig(book_settings() | {"book.reset_daily": True}))
    order, venue = broker.working(), broker.venue
    venue.drop()
    broker.rig.move_clock("2022-10-13T10:00")
    venue.connect(recover=False)
    venue.status(order, "0", {97: "Y", 14: 0, 151: 10})
    venue.wait(0.1)
    assert venue.take("H")[11] == order[11]


def test_an_order_is_not_restated_as_carried_before_the_book_accepts_it(make_rig):
    broker = Broker(make_rig(book_settings() | {"clients.A.restate_carried_orders": True}))
    broker.working("accepted", tags={59: 1})
    broker.sent("unanswered", tags={59: 1})
    broker.firm.drop()
    broker.rig.move_clock("2022-10-13T10:00")
    broker.firm.log_on()
    assert [name for name, kind in broker.heard(11, 150) if kind == "D"] == ["accepted"]


def test_a_restatement_answers_a_replace_whose_own_answer_was_lost(make_rig):
    broker = Broker(make_rig(book_settings()))
    broker.working(tags={59: 1})
    broker.firm.replace("a2", "a1", 12, "1.00")
    broker.venue.report(broker.venue.take("G"), "D", "0", {38: 12, 44: "1.00", 14: 0, 151: 12})
    assert broker.heard(11, 150, 151) == [("a2", "5", "12")]


def _quote(broker):
    series = [(55, "SPXW"), (200, "202211"), (205, 18), (201, 1), (202, 4000)]
    quote = [(299, 1), *series, (132, "1.00"), (133, "1.10"), (134, 1), (135, 1)]
    broker.firm.send("i", [(117, "q"), (296, 1), (302, 1), (295, 1), *quote])


def test_a_bulk_message_is_acknowledged_across_a_restart(make_rig):
    broker = Broker(make_rig(book_settings() | {"clients.A.appointments": ["SPX"]}))
    _quote(broker)
    orders = broker.venue.read()
    broker.restart()
    for order in orders:
        broker.venue.report(order, "0")
    assert broker.heard(35) == [("8",), ("8",), ("b",)]


def test_a_restart_does_not_time_quotes_that_the_book_has_yet_to_accept(make_rig):
    broker = Broker(make_rig(book_settings() | {"clients.A.appointments": ["SPX"]}))
    _quote(broker)
    assert [message.msg_type for message in broker.venue.read()] == ["D", "D"]
    broker.restart()
    broker.rig.move_clock("2022-10-12T10:01")
    quoting = broker.rig.core.quoting
    quoting.catch_up()
    assert [day.quoted_ns for day in quoting.days.values()] == [{}]


def test_quotes_in_an_expired_series_are_not_timed_while_the_book_has_yet_to_end_them(make_rig):
    rig = make_rig(book_settings() | {"clients.A.appointments": ["SPX"]}, start="2022-11-18T10:00")
    broker = Broker(rig)
    _quote(broker)
    for order in broker.venue.read():
        broker.venue.report(order, "0")
    rig.move_clock("2022-11-21T10:00")
    rig.core.quoting.catch_up()
    assert rig.core.store.live_count == 2
    timed = {day.trade_date: bool(day.quoted_ns) for day in rig.core.quoting.days.values()}
    assert timed == {20221118: True, 20221121: False}
