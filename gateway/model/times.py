"""Instants are integer nanoseconds since the epoch; dates are integers of the form YYYYMMDD."""

from datetime import UTC, date, datetime, timedelta
from typing import Final
from zoneinfo import ZoneInfo

MILLISECOND: Final = 1_000_000
SECOND: Final = 1_000_000_000
MINUTE: Final = 60 * SECOND
NEVER: Final = 2**62 - 1  # in the year 2116, and still a machine integer once compiled

EASTERN: Final = ZoneInfo("America/New_York")
_EPOCH: Final = datetime(1970, 1, 1, tzinfo=UTC)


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
