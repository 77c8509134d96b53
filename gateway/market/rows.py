"""The market's journal rows. Field names and tags are stored: add to them, never rename."""

from msgspec import Struct

from gateway.model.series import Series


class ClassHalt(Struct, frozen=True):
    ends_ns: int  # NEVER until an operator resumes the class
    duration_ns: int | None = None  # as asked for, to tell a repeated request from a new one


class HaltsRow(Struct, tag="halts", omit_defaults=True):
    classes: dict[str, ClassHalt] = {}  # an ended halt stays until the trade date changes
    market_ends_ns: int = 0
    declines: list[int] = []  # the levels that have halted trading on this trade date
    curb_starts_ns: int = 0  # zero unless Curb is delayed


class WeeklyRow(Struct, frozen=True, tag="weekly"):
    series: Series
    class_name: str
    listed_on: int


class QuarterRow(Struct, frozen=True, tag="quarter"):
    """A class's closing share price and average daily contracts in one calendar quarter."""

    class_name: str
    quarter: str  # like 2022Q3
    share_price: int
    daily_contracts: int


MarketRow = HaltsRow | WeeklyRow | QuarterRow
