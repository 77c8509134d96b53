from datetime import date

import pytest

from gateway.market.rows import QuarterRow
from gateway.market.series.weeklies import NotListable, quarter_in_force
from gateway.model.prices import DOLLAR
from tests.market.markets import Journaled, at, make_calendar, make_market, series

NOW = "2022-10-12T10:00"
LISTED = ["XYZ221118C50", "SPX221118C4000"]
BUSY = QuarterRow("XYZ", "2022Q3", 50 * DOLLAR, 6000)


def add(market, *names):
    return market.list_weeklies([series(name) for name in names])


@pytest.mark.parametrize(
    ("day", "quarter"),
    [
        ("2022-09-30", "2022Q2"),
        ("2022-10-03", "2022Q2"),
        ("2022-10-04", "2022Q3"),
        ("2023-01-03", "2022Q3"),
        ("2023-01-04", "2022Q4"),
    ],
)
def test_figures_take_over_on_a_quarters_second_trading_day(day, quarter):
    assert quarter_in_force(make_calendar(), date.fromisoformat(day)) == quarter


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("XYZ221103C50.5", r"strike_interval: .* its interval, 1.00 \(Rule 4.5\(d\)\)"),
        ("XYZ221014C50.25", "its interval, 0.50"),
        ("XYZ221015C50", "not a trading day"),
        ("XYZ221011C50", "last trading is over"),
        ("XYZ221014C0", "above zero"),
    ],
)
def test_one_bad_series_lists_none(name, message):
    market = make_market(NOW, LISTED)
    market.set_figures(BUSY)
    market.dirty.take()
    with pytest.raises(NotListable, match=message):
        add(market, "XYZ221014C51", name)
    assert (len(market.catalog), market.dirty.take()) == (2, {})


def test_only_a_stocks_far_series_need_figures():
    market = make_market(NOW, LISTED)
    assert len(add(market, "XYZ221102C50.5", "SPXW221111C4002.5")) == 2
    with pytest.raises(NotListable, match="XYZ's figures for 2022Q3"):
        add(market, "XYZ221103C50")
    fund = make_market(NOW, LISTED, {"XYZ": {"etf": True, "dollar_strikes": True}})
    assert add(fund, "XYZ221111C100.5")


def test_series_survive_a_restart_until_they_have_expired():
    journaled = Journaled(NOW, LISTED)
    market, weekly = journaled.market, series("SPXW221014C4005")
    assert add(market, "SPXW221014C4005", "SPXW221014C4005", LISTED[0]) == [weekly]
    assert add(market, "SPXW221014C4005") == []
    market.advance(at("2022-10-14T17:00"))
    for each in (market, journaled.restarted()):
        assert (each.listing(weekly).listed_on, each.listing(series(LISTED[0])).listed_on) == (20221012, 0)
        assert each.roots_of("SPX") == ["SPX", "SPXW"]
    market.advance(at("2022-10-14T17:15"))
    for each in (market, journaled.restarted()):
        assert (each.listing(weekly), each.roots_of("SPX")) == (None, ["SPX"])
    assert journaled.table == {}


def test_the_next_quarters_figures_wait_their_turn_and_replace_the_last():
    journaled = Journaled("2023-01-03T10:00", LISTED)
    market = journaled.market
    market.set_figures(BUSY)
    market.set_figures(QuarterRow("XYZ", "2022Q4", 50 * DOLLAR, 10))
    assert add(journaled.restarted(), "XYZ230203C51")
    market.advance(at("2023-01-04T10:00"))
    with pytest.raises(NotListable, match=r"its interval, 5\.00"):
        add(journaled.restarted(), "XYZ230203C51")
    assert list(journaled.table) == ["2022Q4 XYZ"]
    with pytest.raises(ValueError, match="no longer apply"):
        market.set_figures(BUSY)
