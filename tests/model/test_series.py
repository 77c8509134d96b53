import pytest

from gateway.model.series import Series, parse_osi


@pytest.mark.parametrize("symbol", ["SPXW  221118C04000000", "SPXW221118C04000000"])
def test_padding_is_optional(symbol):
    assert parse_osi(symbol) == Series("SPXW", 20221118, True, 40_000_000)


@pytest.mark.parametrize(
    "symbol",
    ["A     240229P00000500", "XYZ1  221118C00152500", "ABCDEF991231P99999999", "2SPX  221118C00000001"],
)
def test_a_symbol_survives_a_round_trip(symbol):
    assert parse_osi(symbol).osi == symbol


def test_an_unpadded_root_may_end_in_a_digit():
    assert parse_osi("XYZ1221118C00050000").root == "XYZ1"


@pytest.mark.parametrize(
    "symbol",
    [
        "",
        "SPXW",
        "221118C04000000",
        "spxw  221118C04000000",
        "SPXW  230229C04000000",
        "SPXW  221318C04000000",
        "SPXW  221118X04000000",
        "SPXW  221118C4000000",
        "SPXW  221118C04000000\n",
        "ABCDEFG221118C04000000",
    ],
)
def test_other_text_is_no_symbol(symbol):
    assert parse_osi(symbol) is None


def test_a_series_reads_as_a_trader_says_it():
    assert str(parse_osi("XYZ   221118P00152500")) == "XYZ 2022-11-18 152.5 put"
