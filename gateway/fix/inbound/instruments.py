"""Reads the series of an order and the legs of a spread."""

import re
from typing import Final

from gateway.fix import tags
from gateway.fix.caches import remember
from gateway.fix.codes import OPENS
from gateway.fix.inbound.flaws import Flaws
from gateway.fix.inbound.numbers import exact, read_size
from gateway.model.reasons import INVALID_LEGS, INVALID_ORDER, UNKNOWN_SERIES
from gateway.model.series import Series, parse_osi
from gateway.model.strategy import Leg
from gateway.model.times import number_date
from sessions.message import Entry
from sessions.wire import quote

_MAX_ROOT_CHARACTERS: Final = 6
_DATE: Final = re.compile(r"[0-9]{8}")
_CFI_CODE: Final = re.compile(r"O[CP][A-Z]{0,4}")
_MAX_CACHED_CHARACTERS: Final = 128

# Symbol, month, day, date, put or call, CFI code, strike: each as sent, or empty.
_Spelling = tuple[str, str, str, str, str, str, str]

_by_spelling: Final[dict[_Spelling, Series]] = {}
_interned: Final[dict[Series, Series]] = {}


def read_series(fields: dict[int, str], flaws: Flaws) -> Series | None:
    spelling = (
        fields[tags.SYMBOL],
        fields.get(tags.MATURITY_MONTH_YEAR, ""),
        fields.get(tags.MATURITY_DAY, ""),
        fields.get(tags.MATURITY_DATE, ""),
        fields.get(tags.PUT_OR_CALL, ""),
        fields.get(tags.CFI_CODE, ""),
        fields.get(tags.STRIKE_PRICE, ""),
    )
    series = _by_spelling.get(spelling)
    return series if series is not None else _learn(spelling, "", flaws)


def read_legs(entries: list[Entry], flaws: Flaws) -> tuple[Leg, ...]:
    """No legs at all if one names no series. A ratio that is not a positive whole number is held as 1."""
    legs: list[Leg] = []
    for entry in entries:
        fields = entry.fields
        reference = fields[tags.LEG_REF_ID]
        spelling = (
            fields[tags.LEG_SYMBOL],
            "",
            "",
            fields.get(tags.LEG_MATURITY_DATE, ""),
            "",
            fields.get(tags.LEG_CFI_CODE, ""),
            fields.get(tags.LEG_STRIKE_PRICE, ""),
        )
        series = _by_spelling.get(spelling)
        if series is None:
            series = _learn(spelling, reference, flaws)
        ratio = read_size(fields[tags.LEG_RATIO_QTY], "LegRatioQty(623)", flaws, INVALID_LEGS)
        if ratio <= 0:
            flaws.add(INVALID_LEGS, f"leg {quote(reference)} has ratio {ratio}, and ratios start at 1")
            ratio = 1
        if series is not None:
            signed_ratio = ratio if fields[tags.LEG_SIDE] == "1" else -ratio
            legs.append(Leg(series, signed_ratio, reference, OPENS[fields.get(tags.LEG_POSITION_EFFECT, "")]))
    return tuple(legs) if len(legs) == len(entries) else ()


def _learn(spelling: _Spelling, leg_reference: str, flaws: Flaws) -> Series | None:
    where = f"leg {quote(leg_reference)}: " if leg_reference else ""
    try:
        series = _interpret(spelling, bool(leg_reference))
    except ValueError as error:
        flaws.add(INVALID_ORDER, f"{where}{error}")
        return None
    except LookupError as error:
        flaws.add(UNKNOWN_SERIES, f"{where}{error}")
        return None
    known = _interned.get(series)
    series = known if known is not None else remember(_interned, series, series)
    if len("".join(spelling)) <= _MAX_CACHED_CHARACTERS:
        remember(_by_spelling, spelling, series)
    return series


def _interpret(spelling: _Spelling, is_leg: bool) -> Series:
    """Raises ValueError if the fields name no one series, and LookupError if it could never be listed."""
    symbol, month, day, date, put_or_call, cfi_code, strike_text = spelling
    osi = parse_osi(symbol)
    expiries = _expiries(month, day, date, osi)
    rights = _rights(put_or_call, cfi_code, osi)
    strikes: set[int | None] = {exact(strike_text)} if strike_text else set()
    if osi is not None:
        strikes.add(osi.strike)
    elif len(symbol) > _MAX_ROOT_CHARACTERS and not (expiries or rights or strikes):
        raise ValueError(f"{quote(symbol)} is neither a root nor a valid OSI symbol")
    _require_one(len(expiries), "expiry", "611" if is_leg else "200 with 205, or 541")
    _require_one(len(rights), "put or call", "608" if is_leg else "201")
    _require_one(len(strikes), "strike", "612" if is_leg else "202")

    root, strike = symbol if osi is None else osi.root, strikes.pop()
    if strike is None:
        raise LookupError(f"no series has the strike {quote(strike_text)}")
    if len(root) > _MAX_ROOT_CHARACTERS:
        raise LookupError(f"no series has the root {quote(root)}")
    return Series(root, expiries.pop(), rights.pop(), strike)


def _require_one(count: int, part: str, source_tags: str) -> None:
    if count == 0:
        raise ValueError(f"the series has no {part}: send {source_tags}, or an OSI symbol")
    if count > 1:
        raise ValueError(f"the series' fields disagree on the {part}")


def _expiries(month: str, day: str, date: str, osi: Series | None) -> set[int]:
    """Every expiry that the fields state. A lone month or day is completed from the others."""
    stated = [date] if date else []
    if osi is not None:
        stated.append(str(osi.expiry))
    if len(month) > len("YYYYMM"):  # FIX 4.4 lets MaturityMonthYear carry the day
        stated.append(month)
    if stated:
        stated.append((month or stated[0])[:6] + (day.zfill(2) if day else stated[0][6:]))
    elif month and day:
        stated.append(month + day.zfill(2))
    return {_date(text) for text in stated}


def _date(text: str) -> int:
    try:
        if _DATE.fullmatch(text) and number_date(int(text)).year >= 1000:
            return int(text)
    except ValueError:
        pass
    raise ValueError(f"the expiry {quote(text)} is not a date")


def _rights(put_or_call: str, cfi_code: str, osi: Series | None) -> set[bool]:
    rights: set[bool] = set() if osi is None else {osi.is_call}
    if put_or_call:
        rights.add(put_or_call == "1")
    if _CFI_CODE.fullmatch(cfi_code):
        rights.add(cfi_code[1] == "C")
    elif cfi_code and not cfi_code.startswith("OX"):  # an option, right unstated
        raise ValueError(f"the CFI code {quote(cfi_code)} is neither a call's (OC) nor a put's (OP)")
    return rights
