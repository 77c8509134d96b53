import bz2
import json
import re
from pathlib import Path

import pytest

from gateway.config import load_config, parse_config
from gateway.errors import StartupError
from gateway.market.classes.membership import Membership
from gateway.market.series.catalog import Prices
from gateway.market.series.files import SeriesFileError, load_series
from gateway.market.series.layouts import read_price
from tests.market.markets import series

CALL, PUT = series("ABC221118C50"), series("ABCW221111P50")
YAHOO = (
    ",contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,inTheMoney\n"
    "0,ABC221118C00050000,2022-10-11 19:59:01+00:00,50.0,1.25,1.2000000000000002,1.3,False\n"
    "1,ABCW221111P00050000,2022-10-11 19:59:01+00:00,50.0,,0.0,0.05,False\n"
)
CBOE = (
    "ABC INC,Last: 50.10,Change: 0.1\n"
    "Expiration Date,Calls,Last Sale,Net,Bid,Ask,Strike,Puts,Last Sale,Net,Bid,Ask\n"
    "Fri Nov 11 2022,,9,9,9,9,50.00,ABCW221111P00050000,0,0,0,0.05\n"
    "Fri Nov 18 2022,ABC221118C00050000,1.25,-0.1,1.2,1.3,50.00,,9,9,9,9\n"
)
OPTIONS = [
    {"option": "ABC221118C00050000", "bid": 1.2, "ask": 1.2999999523162842, "last_trade_price": 1.25},
    {"option": "ABCW221111P00050000", "bid": 0, "ask": 0.05, "last_trade_price": None},
]
DELAYED = json.dumps({"timestamp": "2022-10-12 14:00:00", "data": {"options": OPTIONS, "symbol": "ABC"}})


@pytest.fixture
def load(tmp_path):
    def load(content):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_series([tmp_path / "file"])

    return load


def chain(*roots):
    return "Calls,Puts\n" + "".join(f"{root}221118C00050000,\n" for root in roots)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [YAHOO, CBOE, DELAYED], ids=["yahoo", "cboe", "delayed"])
def test_a_download_loads_with_its_prices_and_one_class(load, text, encoding):
    catalog = load(text.encode(encoding))
    assert catalog.prices == {CALL: Prices(12_000, 13_000, 12_500), PUT: Prices(None, 500, None)}
    assert (len(catalog), catalog.warnings, Membership({}, catalog).class_name("ABCW")) == (2, [], "ABC")
    catalog.remove(CALL)
    assert list(catalog.prices) == [PUT]


def test_a_file_without_prices_keeps_none(load):
    assert load(chain("ABC")).prices == {}


def test_prices_are_not_guessed_once_a_chains_columns_have_been_moved(load):
    catalog = load("Bid,Puts,Bid,Calls\n1,ABC221118P00050000,2,ABC221118C00050000\n")
    assert (len(catalog), catalog.prices) == (2, {})
    assert "their columns must follow Calls and Puts" in catalog.warnings[0]


@pytest.mark.parametrize(
    ("cell", "price"),
    [("1,25", 12_500), ("$1,234.50", 12_345_000), ("1.234,50", 12_345_000), ("5e-02", 500), ("NaN", None)],
)
def test_prices_as_spreadsheets_write_them(cell, price):
    assert read_price(cell) == price


@pytest.mark.parametrize("cell", ['"1,234"', "-1", "soon"])
def test_an_unreadable_price_is_left_out_with_a_warning(load, cell):
    catalog = load(YAHOO.replace("1.25", cell))
    assert catalog.prices[CALL] == Prices(12_000, 13_000, None)
    assert re.search(r"file: 1 of its prices cannot be used: '.*' is not a price", *catalog.warnings)


@pytest.mark.parametrize(
    ("text", "tables", "expected"),
    [
        (chain("ABCW", "ABC", "OLD1"), {}, {"ABCW": "ABC", "OLD1": "ABC"}),
        (chain("SPXQ", "SPX", "SPXW"), {}, {"SPXQ": "SPX", "SPXW": "SPX"}),
        (chain("ABC", "ABCW"), {"classes": {"MINE": {"roots": {"ABC": {}}}}}, {"ABCW": "MINE"}),
        (chain("ABC", "ABCW"), {"classes": {"ABCW": {}}}, {"ABCW": "ABCW"}),
        (chain("ABC", "ABCW"), {"clients": {"A": {"appointments": ["ABCW"]}}}, {"ABCW": "ABCW"}),
        (chain("A", "AAPL", "MSFT"), {}, {"AAPL": "AAPL", "MSFT": "MSFT"}),  # pasted together
        (chain("GOOG") + chain("GOOGL"), {}, {"GOOGL": "GOOGL"}),
        (chain("SP", "SPY"), {}, {"SPY": "SPY"}),
        ("ABC221118C00050000\nABCW221118C00050000\n", {}, {"ABCW": "ABCW"}),
    ],
)
def test_which_roots_share_a_class(load, text, tables, expected):
    membership = Membership(parse_config(tables, Path()).classes, load(text))
    assert {root: membership.class_name(root) for root in expected} == expected


MISTAKES = {
    "a web page (HTML)": "<!DOCTYPE html>\n<html><body>Access denied 221118C00050</body></html>",
    "XML": '<?xml version="1.0"?>\n<fix major="4" minor="2"/>',
    "a FIX log": "8=FIX.4.2\x019=40\x0135=D\x0155=XYZ221118C00050000\x0110=000\x01\n",
    "JSON": '{"clients": {"A": {}}}',
    "YAML": "clients:\n  A:\n    efids: [AAAA]\n",
    "a QuickFIX settings file": "[DEFAULT]\nConnectionType=initiator\n",
    "a PDF document": b"%PDF-1.7\n\xe2\xe3 stream",
    "a compressed archive": bz2.compress(b"XYZ221118C00050000\n"),
    "a table of delimited values": "symbol,strike\nXYZ,50\n",
}


@pytest.mark.parametrize("kind", MISTAKES)
def test_a_file_that_is_not_understood_says_what_it_seems_to_be(load, tmp_path, kind):
    with pytest.raises(SeriesFileError, match=re.escape(f"this seems to be {kind}")):
        load(MISTAKES[kind])
    with pytest.raises(StartupError, match=re.escape(f"this seems to be {kind}, not a TOML configuration")):
        load_config(tmp_path / "file")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            '[clients.A]\npassword = "123456789012"\n',
            "file: this seems to be TOML, such as a configuration, not a series file$",
        ),
        ("symbol,strike\nXYZ221118C00050000,50\n", "no column is named OSI Symbol, contractSymbol"),
        (DELAYED[:-9], "JSON, but is damaged or cut short at line 1"),
        ('{"data": {"options": [{"symbol": 1}]}}', 'item 1 of data.options has no "option"'),
        ('{"data": {"options": [{"option": "XYZ"}]}}', "'XYZ' is not an OSI symbol"),
        ('{"data": {"options": []}}', "no series found"),
        ('{"a":' * 50_000, "JSON, but"),
    ],
    ids=range(7),
)
def test_a_series_file_of_another_shape(load, content, cause):
    with pytest.raises(SeriesFileError, match=cause):
        load(content)


def test_a_series_file_given_as_the_configuration(load, tmp_path):
    load(YAHOO)
    with pytest.raises(StartupError, match="this seems to be a series file, not a TOML"):
        load_config(tmp_path / "file")
