from decimal import Decimal

import pytest

from gateway.client import Client, Report
from gateway.client.wire import Decoder, encode, to_fields
from gateway.model.series import parse_series


@pytest.mark.parametrize(
    ("symbol", "osi"),
    [
        ("SPXW221118C4000", "SPXW  221118C04000000"),
        ("xyz221118p152.5", "XYZ   221118P00152500"),
        ("XYZ1221118C0.125", "XYZ1  221118C00000125"),
        ("SPXW221118C04000000", "SPXW  221118C04000000"),
        ("SPXW  221118C04000000", "SPXW  221118C04000000"),
    ],
)
def test_series_forms(symbol, osi):
    assert parse_series(symbol).osi == osi


@pytest.mark.parametrize("symbol", ["", "SPXW", "SPXW221131C4000", "SPXW221118C400000", "X221118C1.0001"])
def test_what_is_no_series_is_refused(symbol):
    with pytest.raises(ValueError, match="is not a series"):
        parse_series(symbol)


def test_numbers_are_written_exactly_and_floats_refused():
    values = [(1, Decimal("1E+2")), (2, Decimal("-0.10")), (3, 0), (4, None), (5, True)]
    assert to_fields(values) == [(1, "100"), (2, "-0.10"), (3, "0"), (5, "Y")]
    with pytest.raises(TypeError, match=r"tag 44 .* float"):
        to_fields([(44, 1.1)])


def test_a_value_cannot_start_another_field():
    with pytest.raises(ValueError, match="delimiter"):
        to_fields([(58, "a\x0138=9")])


def test_header_tags_move_ahead_of_the_body_and_text_survives_any_split():
    frame = encode("FIX.4.2", "D", [(11, "é=1"), (115, "FIRM")])
    decoder = Decoder()
    (message,) = [message for byte in frame for message in decoder.feed(bytes([byte]))]
    assert message.fields[2:-1] == (
        (35, "D"),
        (115, "FIRM"),
        (11, "é=1"),
    )


def test_a_report_keeps_its_legs_and_gives_its_reason():
    legs = [(555, "2"), (654, "1"), (624, "1"), (654, "2"), (624, "2")]
    report = Report([(35, "8"), (150, "8"), *legs, (58, "Z: zero_price_spread: a cause: more")])
    assert report.legs == [{654: "1", 624: "1"}, {654: "2", 624: "2"}]
    assert (report.refused, report.reason, report[654], report.get(44)) == (
        True,
        "zero_price_spread",
        "1",
        None,
    )
    assert Report([(35, "3"), (58, "Required tag missing: Side")]).reason is None


@pytest.mark.parametrize(
    "address", ["", "localhost", ":1", "local host:1", "127.0.0.1:0", "127.0.0.1:65536", "127.0.0.1:x"]
)
async def test_a_bad_address_is_named(address):
    with pytest.raises(ValueError, match="HOST:PORT"):
        await Client("A", address=address).connect()
