"""Instants are integer nanoseconds since the epoch; dates are integers of the form YYYYMMDD."""

import re
from datetime import UTC, date, datetime, timedelta
from typing import Final
from zoneinfo import ZoneInfo

MILLISECOND: Final = 1_000_000
SECOND: Final = 1_000_000_000
MINUTE: Final = 60 * SECOND
NEVER: Final = 2**62 - 1  # in the year 2116, and still a machine integer once compiled

EASTERN: Final = ZoneInfo("America/New_York")
_EPOCH: Final = datetime(1970, 1, 1, tzinfo=UTC)

_FIX_TIMESTAMP: Final = re.compile(r"[0-9]{8}-[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?")
# Stricter than fromisoformat, which reads T16.30 as 16:00:00.3, and the offset of a bare date as a time.
_ISO_TIME: Final = re.compile(
    r"""[0-9]{4}-?([0-9]{2}-?[0-9]{2}|W[0-9]{2}(-?[0-9])?)
    ((?!-0[45]:?00$)[^0-9+][0-9]{2}(:?[0-9]{2}(:?[0-9]{2}([.,][0-9]+)?)?)?
    (\ ?(Z|[+-][0-9]{2}(:?[0-9]{2}){0,2}))?)?""",
    re.VERBOSE,
)


def parse_moment(text: str) -> datetime:
    """A typed ISO time, or a FIX timestamp, which is UTC. Raises ValueError, which may have no text."""
    text = text.strip().upper()
    if _FIX_TIMESTAMP.fullmatch(text):
        return datetime.fromisoformat(text).replace(tzinfo=UTC)
    if not _ISO_TIME.fullmatch(text):
        raise ValueError
    return datetime.fromisoformat(text)


def check_one_instant(moment: datetime) -> None:
    """Raises ValueError for an Eastern time that a change of clocks skips or repeats."""
    if moment.tzinfo is None:
        before, after = (moment.replace(tzinfo=EASTERN, fold=fold).utcoffset() for fold in (0, 1))
        if before != after:
            raise ValueError(
                f"the clocks change at {moment:%Y-%m-%d %H:%M} Eastern: add an offset, -04:00 or -05:00"
            )


def to_ns(moment: datetime) -> int:
    """A time without an offset is Eastern, as the rulebook's are."""
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=EASTERN)
    return (moment - _EPOCH) // timedelta(microseconds=1) * 1000


def to_eastern(time_ns: int) -> datetime:
    return (_EPOCH + timedelta(microseconds=time_ns // 1000)).astimezone(EASTERN)


def date_number(day: date) -> int:
    return day.year * 10_000 + day.month * 100 + day.day


def number_date(number: int) -> date:
    """Raises ValueError when the number names no day."""
    return date(number // 10_000, number // 100 % 100, number % 100)
