"""Every place where a time is typed reads it alike."""

from pathlib import Path

import pytest
import typer

from gateway.cli.demo.sample import SampleMarket
from gateway.cli.journal import _read_time
from gateway.config import parse_config
from gateway.market.calendar.moments import resolve_time
from gateway.model.times import to_ns
from tests.market.markets import at, make_market

READERS = {
    "demo": lambda text: to_ns(SampleMarket(text).start),
    "clock and API": lambda text: resolve_time(text, make_market("2022-10-12T09:00")),
    "configuration": lambda text: parse_config({"clock": {"start": text}}, Path()).clock.start.ns,
    "journal": lambda text: _read_time(text, "--since"),
}
pytestmark = pytest.mark.parametrize("read", READERS.values(), ids=READERS)


@pytest.mark.parametrize(
    ("text", "eastern"),
    [
        ("20221012-14:00:00.000", "2022-10-12T10:00"),
        ("20221212-14:00:00", "2022-12-12T09:00"),
        ("20221012-14:00:00.250000000", "2022-10-12T10:00:00.25"),
        ("20221012-14:00:00-04:00", "2022-10-12T14:00"),
        ("20221012T1400", "2022-10-12T14:00"),
        ("2022-10-12 16:30", "2022-10-12T16:30"),
        ("2022-10-12t14:00z", "2022-10-12T10:00"),
        ("2022-10-12T16", "2022-10-12T16:00"),
        ("2022-10-12", "2022-10-12T00:00"),
    ],
)
def test_a_fix_timestamp_is_utc_and_an_iso_time_eastern(read, text, eastern):
    assert read(text) == at(eastern)


@pytest.mark.parametrize(
    "text",
    [
        "2022-10-12T16.30",
        "2022-10-12T16,5",
        "2022-10-12T16:30.5",
        "2022-10-12T16:30+05.30",
        "2022-10-12-04:00",
        "2022-10-12+09:00",
        "2022-11-06T01:30",
    ],
)
def test_a_time_that_could_be_read_two_ways_is_refused(read, text):
    with pytest.raises((ValueError, typer.BadParameter), match=r"is not a time|the clocks change"):
        read(text)
