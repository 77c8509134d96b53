import dataclasses
from decimal import Decimal

import pytest

from gateway.market.classes.class_config import RootConfig
from gateway.market.classes.class_settings import FEATURES, ClassSettings
from gateway.model.prices import parse_price
from tests.checkout import ROOT
from tests.market.markets import at, make_market, series

NOW = "2022-10-12T10:00"


@pytest.mark.parametrize(
    ("name", "increments"),
    [
        ("SPX", "0.05 0.10 0.05 0.01"),
        ("VIX", "0.01 0.05 0.01 0.01"),
        ("XSP", "0.01 0.01 0.01 0.01"),
        ("XYZ", "0.01 0.05 0.01 0.01"),
    ],
)
def test_built_in_increments(name, increments):
    settings = make_market(NOW).option_class(name).settings(name)
    ticks = [settings.tick(parse_price(price)) for price in ("2.9999", "3")]
    assert [*ticks, settings.net_increment, settings.box_increment] == [*map(parse_price, increments.split())]


def test_a_root_beats_a_session_which_beats_the_class():
    def buffer(dollars):
        return {"buy_strategy_buffer": dollars}

    spx = {**buffer(1), "rth": buffer(2), "roots": {"SPXW": {**buffer(3), "curb": buffer(4)}}}
    market = make_market(NOW, classes={"SPX": spx})
    settings = market.option_class("SPX").settings
    assert [settings(root).buy_strategy_buffer for root in ("SPX", "SPXW")] == [20_000, 30_000]
    market.advance(at("2022-10-12T16:15"))
    assert [settings(root).buy_strategy_buffer for root in ("SPX", "SPXW")] == [10_000, 40_000]
    assert (settings("SPXW").settlement, settings("SPXW").net_increment) == ("pm", 500)


def test_a_session_can_turn_a_check_off_and_instructions_back_on():
    spx = {"disabled": ["fok", "post_only"], "gth": {"zero_price_check": False, "disabled": []}}
    market = make_market("2022-10-12T09:14", classes={"SPX": spx})
    settings = market.option_class("SPX").settings
    assert (settings("SPX").zero_price_check, settings("SPX").disabled) == (False, set())
    market.advance(at("2022-10-12T09:15"))
    assert (settings("SPX").zero_price_check, settings("SPX").disabled) == (True, {"fok", "post_only"})


@pytest.mark.parametrize("dollars", ["0.29", Decimal("0.29"), Decimal("29e-2"), "0.290000"])
def test_money_is_exact(dollars):
    market = make_market(NOW, classes={"XYZ": {"net_increment": dollars}})
    assert market.option_class("XYZ").settings("XYZ").net_increment == 2900


def test_every_setting_has_a_key():
    keys = set(RootConfig.__struct_fields__) - {"gth", "rth", "curb"}
    assert keys == {field.name for field in dataclasses.fields(ClassSettings)}


@pytest.mark.parametrize(
    ("classes", "message"),
    [
        ({"X": {"zero_check": True}}, "unknown field `zero_check`"),
        ({"X": {"curb": {"settlement": "am"}}}, "unknown field `settlement`"),
        ({"X": {"roots": {"XW": {"tick": 1}}}}, "unknown field `tick`"),
        ({"X": {"allocation": "random"}}, "allocation"),
        ({"X": {"curb": {"etf": True}}}, "unknown field `etf`"),
        ({"X": {"net_increment": 0}}, "`net_increment` must be whole cents above zero"),
        ({"X": {"gth": {"increment_from_3": "0.005"}}}, "`increment_from_3` must be whole cents"),
        ({"X": {"buy_strategy_buffer": "0.00001"}}, "more than 4 decimals"),
        ({"X": {"buy_strategy_buffer": -1}}, "must be from 0"),
        ({"X": {"buy_strategy_buffer": "NaN"}}, "must be from 0"),
        ({"X": {"buy_strategy_buffer": "1e999999"}}, "must be from 0"),
        ({"X": {"disabled": ["FOK"]}}, "`disabled` has 'FOK'; it takes .*fok"),
        ({"X": {"disabled": ["max_floor"]}}, "it takes .*reserve"),
        ({"spx": {}}, "in capitals"),
        ({"SPXW": {}}, r"write \[classes.SPX.roots.SPXW\]"),
        ({"X": {"roots": {"xw": {}}}}, "not a root"),
        ({"X": {"roots": {"SPXW": {}}}}, "belongs to SPX"),
    ],
)
def test_bad_settings_are_refused(classes, message):
    with pytest.raises(ValueError, match=message):
        make_market(NOW, classes=classes)


@pytest.mark.parametrize(
    ("root", "name"),
    [("SPXW", "SPX"), ("VIXW", "VIX"), ("XYZ1", "XYZ"), ("XYZW", "XYZW"), ("BRKB1", "BRK.B")],
)
def test_the_class_of_a_root(root, name):
    market = make_market(NOW, [f"{root}221118C50"])
    market.catalog.add(series("BRKB221118C300"), "BRK.B")
    assert market.listing(series(f"{root}221118C50")).option_class is market.option_class(name)
    assert market.class_of_root(root).name == name


def test_only_listed_series_are_found():
    market = make_market(NOW, ["XYZ221118C50"], closing_only=["XYZ221118C55"])
    listing = market.listing(series("XYZ221118C50"))
    assert listing is market.listing(series("XYZ221118C50"))
    assert (listing.closing_only, market.listing(series("XYZ221118C55")).closing_only) == (False, True)
    for name in ("XYZ221118P50", "XYZ221119C50", "XYZ221118C50.0001", "XY221118C50"):
        assert market.listing(series(name)) is None
    assert market.class_of_root("XY") is None


def test_the_manual_has_every_setting_and_every_name_for_disabled():
    page = (ROOT / "docs/reference/market.md").read_text()
    names = [field.name for field in dataclasses.fields(ClassSettings)]
    assert [name for name in (*names, *FEATURES) if f"`{name}`" not in page] == []
