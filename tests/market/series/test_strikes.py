import re
from decimal import Decimal

import pytest
from typer.testing import CliRunner

from gateway.cli import app
from gateway.market.series.strikes import read_figures, strike_interval
from gateway.model.prices import parse_price
from tests.checkout import ROOT

SHARE_PRICE_EDGES = [
    ("0.01", "24.99"),
    ("25", "74.99"),
    ("75", "149.99"),
    ("150", "499.99"),
    ("500", "99999"),
]
INTERVALS_BY_VOLUME_EDGES = {
    ("5000.01", "9999999"): "0.50 1 1 5 5",
    ("1000.01", "5000"): "1 1 1 5 10",
    ("0", "1000"): "2.50 5 5 5 10",
}


def strikes(arguments):
    return CliRunner().invoke(app, ["strikes", *arguments.split()])


@pytest.mark.parametrize(
    ("volumes", "prices", "interval"),
    [
        (volumes, prices, interval)
        for volumes, row in INTERVALS_BY_VOLUME_EDGES.items()
        for prices, interval in zip(SHARE_PRICE_EDGES, row.split(), strict=True)
    ],
)
def test_each_cell_of_the_table_at_its_four_corners(volumes, prices, interval):
    corners = [read_figures(Decimal(price), Decimal(volume)) for price in prices for volume in volumes]
    assert {strike_interval(parse_price("50"), False, each) for each in corners} == {parse_price(interval)}


@pytest.mark.parametrize(
    ("strike", "ordinary", "with_dollar_strikes"),
    [("99.99", "0.50", "0.50"), ("100", "1", "0.50"), ("150", "1", "0.50"), ("150.01", "2.50", "2.50")],
)
def test_the_base_interval(strike, ordinary, with_dollar_strikes):
    assert strike_interval(parse_price(strike), False, None) == parse_price(ordinary)
    assert strike_interval(parse_price(strike), True, None) == parse_price(with_dollar_strikes)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("--share-price 100 --adv 6000 --days 30 148 149 150 152.50 157.50", 0),
        ("--share-price 100 --adv 6000 --days 30 151", 1),
        ("--share-price 200 --adv 6000 --days 30 152.50", 1),
        ("--share-price 20 --adv 2000 --days 22 20.50", 1),
        ("--share-price 20 --adv 2000 --days 21 20.50", 0),
        ("--share-price 20 --adv 500 --days 30 --etf 20.50", 0),
        ("--share-price 100 --adv 6000 --days 7 100.50", 1),
        ("--share-price 100 --adv 6000 --days 7 --dollar-strikes 100.50", 0),
        ("--share-price 100 --adv 6000 --days 30 --dollar-strikes 100.50", 1),
    ],
)
def test_the_command(arguments, status):
    result = strikes(arguments)
    assert (result.exit_code, "may not be listed" in result.output) == (status, bool(status))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--share-price 0 --adv 1 --days 1 5", "`share_price` must be above zero"),
        ("--share-price 1 --adv NaN --days 1 5", "`adv` must be from 0"),
        ("--share-price 1 --adv 1 --days 1 five", "must be a number"),
        ("--share-price 1 --adv 1 --days 1 0", "must be above zero"),
        ("--share-price 1 --adv 1 --days 1 1e999999", "must be from 0"),
    ],
)
def test_bad_arguments(arguments, message):
    assert message in str(strikes(arguments).exception)


def test_the_manual_shows_what_is_printed():
    page = (ROOT / "docs/reference/market.md").read_text()
    arguments, printed = re.search(r"\$ curbgate strikes (.*?)\n(.*?)```", page, re.DOTALL).groups()
    assert strikes(arguments).output == printed
