"""An option series, and its OSI symbol."""

import re
from decimal import Decimal
from typing import Final

from msgspec import Struct

from gateway.model.prices import DOLLAR, format_strike
from gateway.model.times import number_date

_OSI: Final = re.compile(r"([A-Z0-9]{1,6}) {0,5}([0-9]{6})([CP])([0-9]{8})")
_SHORT_SYMBOL: Final = re.compile(r"([A-Z0-9]{1,6}[0-9]{6}[CP])([0-9]{1,5}(?:\.[0-9]{1,3})?)")
OSI_STRIKE_UNIT: Final = DOLLAR // 1000


class Series(Struct, frozen=True, order=True, array_like=True, cache_hash=True, gc=False):
    root: str
    expiry: int  # YYYYMMDD
    is_call: bool
    strike: int

    @property
    def osi(self) -> str:
        right = "C" if self.is_call else "P"
        return f"{self.root:<6}{self.expiry % 1_000_000:06d}{right}{self.strike // OSI_STRIKE_UNIT:08d}"

    def __str__(self) -> str:
        right = "call" if self.is_call else "put"
        return f"{self.root} {number_date(self.expiry)} {format_strike(self.strike)} {right}"


def parse_osi(symbol: str) -> Series | None:
    """Read an OSI symbol, padded or not; None if the text is not one."""
    match = _OSI.fullmatch(symbol)
    if match is None:
        return None
    expiry = 20_000_000 + int(match[2])
    try:
        number_date(expiry)
    except ValueError:
        return None
    return Series(match[1], expiry, match[3] == "C", int(match[4]) * OSI_STRIKE_UNIT)


def parse_series(symbol: str) -> Series:
    """Read an OSI symbol, or the short form whose strike is in dollars."""
    text = symbol.strip().upper()
    if short := _SHORT_SYMBOL.fullmatch(text):
        text = f"{short[1]}{int(Decimal(short[2]) * 1000):08d}"
    series = parse_osi(text)
    if series is None:
        raise ValueError(
            f"{symbol!r} is not a series: write root, YYMMDD, C or P and strike, as in SPXW221118C4000"
        )
    return series
