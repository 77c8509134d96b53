"""The book during a halt or a delayed Curb."""

from gateway.model.times import MINUTE
from tests.book.venue import SPX, Venue, made
from tests.market.markets import at


def test_orders_stay_and_queue_and_keep_their_times():
    venue = Venue()
    venue.sell("first", 2, "1.00")
    assert venue.halt() == []
    assert venue.buy("b", 1, "1.10") == ["b accepted"]
    venue.sell("second", 1, "1.00")
    venue.restart()
    assert venue.resume() == ["XYZ opened", "b 1@1.00 C", "first 1@1.00 C"]
    assert made(venue.buy("x", 2, "1.00")) == ["first 1", "second 1"]


def test_a_timed_halt_that_runs_into_curb_opens_without_rth_orders():
    venue = Venue("2022-10-12T16:10")
    venue.sell("rth", 1, "0.90", SPX, tif="gtc")
    venue.halt("SPX", 10 * MINUTE)
    venue.sell("s", 1, "1.00", SPX, sessions="B")
    venue.buy("b", 1, "1.00", SPX, sessions="B")
    assert venue.clock("16:19:59") == []
    assert venue.clock("16:20") == ["SPX opened", "b 1@1.00 C", "s 1@1.00 C"]


def test_a_delayed_curb_opens_with_a_rotation():
    venue = Venue("2022-10-12T16:10")
    venue.sell("s", 1, "1.00", SPX, sessions="B")
    venue.market.delay_curb(at("2022-10-12T16:20"))
    venue.clock("16:15")
    assert venue.buy("b", 1, "1.00", SPX, sessions="B") == ["b accepted"]
    assert venue.clock("16:20") == ["SPX opened", "b 1@1.00 C", "s 1@1.00 C"]
