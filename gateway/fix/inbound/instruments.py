"""Reads the series of an order and the legs of a spread.

A series may be given as a root with expiry, right and strike, as an OSI symbol, as a Cboe symbol or as a
SecurityID, and in several of these ways at once if they agree. The fields as sent are its *spelling*. Each
spelling is interpreted once and cached. `leg` is the leg's reference, for error texts, or empty for an order.
"""

import re
from typing import Final, Protocol

from gateway.fix import codes
from gateway.fix import fields as tags
from gateway.fix.caches import remember
from gateway.fix.inbound.errors import DecodeErrors
from gateway.fix.inbound.kept import read_kept_in_leg
from gateway.fix.inbound.numbers import exact, read_size
from gateway.model.choices import Eligibility
from gateway.model.client import Client
from gateway.model.client_settings import DialectName
from gateway.model.reasons import INVALID_LEGS, INVALID_ORDER, UNKNOWN_SERIES
from gateway.model.series import Series, parse_osi
from gateway.model.strategy import Leg
from gateway.model.times import number_date
from sessions.codec.encoder import quote
from sessions.codec.message import Entry

_MAX_ROOT_CHARACTERS: Final = 6
_CBOE_SYMBOL_CHARACTERS: Final = 6
_DEFINING_TAGS: Final = frozenset([tags.LEG_SYMBOL, tags.LEG_SECURITY_ID, tags.LEG_RATIO_QTY, tags.LEG_SIDE])
_DATE: Final = re.compile(r"[0-9]{8}")
_CFI_CODE: Final = re.compile(r"O[CP][A-Z]{0,4}")
_MAX_CACHED_CHARACTERS: Final = 128

# Symbol, month, day, date, put or call, CFI code, strike: each as sent, or empty.
_Spelling = tuple[str, str, str, str, str, str, str]

_by_spelling: Final[dict[_Spelling, Series]] = {}
_interned: Final[dict[Series, Series]] = {}


class Directory(Protocol):
    """What a message may name that only the market knows."""

    def series_of_symbol(self, symbol: str) -> Series | None: ...

    def legs_of(self, instrument_id: str) -> tuple[Leg, ...] | None: ...

    def last_session_end_ns(self, root: str, eligibility: Eligibility, trade_date: int) -> int | None: ...


def read_series(fields: dict[int, str], errors: DecodeErrors) -> Series | None:
    """From a root with its expiry, right and strike, or an OSI symbol."""
    return _series(_order_spelling(fields), "", errors)


def resolve_series(
    fields: dict[int, str], client: Client, directory: Directory, errors: DecodeErrors
) -> Series | None:
    """As `read_series`, or in the other ways that the client's dialect has."""
    osi = fields.get(tags.SECURITY_ID, "") if fields.get(tags.SECURITY_ID_SOURCE) == codes.OSI_SOURCE else ""
    return _resolve(_order_spelling(fields), osi, "", client, directory, errors)


def read_leg_series(fields: dict[int, str], errors: DecodeErrors) -> Series | None:
    return _series(_leg_spelling(fields), "", errors)


def is_short_form(entries: list[Entry]) -> bool:
    """Whether the legs have no series or ratios, because Symbol(55) is a complex instrument's ID."""
    return bool(entries) and all(_DEFINING_TAGS.isdisjoint(entry.fields) for entry in entries)


def read_legs(order: Entry, client: Client, directory: Directory, errors: DecodeErrors) -> tuple[Leg, ...]:
    """No legs at all if one names no series. A ratio that is not a positive whole number is held as 1."""
    entries = order.groups.get(tags.NO_LEGS, [])
    defined: tuple[Leg, ...] = ()
    if client.dialect is not DialectName.STANDARD and is_short_form(entries):
        defined = _defined_legs(order.fields.get(tags.SYMBOL, ""), len(entries), directory, errors)
        if not defined:
            return ()
    effect = order.fields.get(tags.OPEN_CLOSE)
    legs: list[Leg] = []
    for index, entry in enumerate(entries):
        fields = entry.fields
        reference = fields.get(tags.LEG_REF_ID, "")
        series: Series | None
        if defined:
            series, ratio = defined[index].series, defined[index].ratio
        else:
            leg = reference or str(index + 1)
            is_osi = fields.get(tags.LEG_SECURITY_ID_SOURCE) == codes.OSI_SOURCE
            osi = fields.get(tags.LEG_SECURITY_ID, "") if is_osi else ""
            series = _resolve(_leg_spelling(fields), osi, leg, client, directory, errors)
            ratio = signed_ratio(fields, leg, errors)
        stated_effect = fields.get(tags.LEG_POSITION_EFFECT, effect)
        opens = client.default_opens if stated_effect is None else codes.OPENS[stated_effect]
        if series is not None:
            legs.append(Leg(series, ratio, reference, opens, read_kept_in_leg(fields)))
    return tuple(legs) if len(legs) == len(entries) else ()


def _defined_legs(
    instrument_id: str, count: int, directory: Directory, errors: DecodeErrors
) -> tuple[Leg, ...]:
    legs = directory.legs_of(instrument_id)
    if legs is None:
        cause = (
            f"no complex instrument has the ID {quote(instrument_id)}; "
            "create it with 35=c, or send whole legs"
        )
        errors.add(UNKNOWN_SERIES, cause)
    elif len(legs) != count:
        errors.add(
            INVALID_LEGS, f"instrument {instrument_id} has {len(legs)} legs, and NoLegs(555) is {count}"
        )
    else:
        return legs
    return ()


def signed_ratio(fields: dict[int, str], leg: str, errors: DecodeErrors) -> int:
    if tags.LEG_RATIO_QTY not in fields or tags.LEG_SIDE not in fields:
        errors.add(INVALID_ORDER, f"leg {quote(leg)} needs LegRatioQty(623) and LegSide(624)")
    ratio = read_size(fields.get(tags.LEG_RATIO_QTY, "1"), "LegRatioQty(623)", errors, INVALID_LEGS)
    if ratio <= 0:
        errors.add(INVALID_LEGS, f"leg {quote(leg)} has ratio {ratio}, and ratios start at 1")
        ratio = 1
    return -ratio if fields.get(tags.LEG_SIDE) == codes.SELL else ratio


def _order_spelling(fields: dict[int, str]) -> _Spelling:
    return (
        fields.get(tags.SYMBOL, ""),
        fields.get(tags.MATURITY_MONTH_YEAR, ""),
        fields.get(tags.MATURITY_DAY, ""),
        fields.get(tags.MATURITY_DATE, ""),
        fields.get(tags.PUT_OR_CALL, ""),
        fields.get(tags.CFI_CODE, ""),
        fields.get(tags.STRIKE_PRICE, ""),
    )


def _leg_spelling(fields: dict[int, str]) -> _Spelling:
    return (
        fields.get(tags.LEG_SYMBOL, ""),
        fields.get(tags.LEG_MATURITY_MONTH_YEAR, ""),
        "",
        fields.get(tags.LEG_MATURITY_DATE, ""),
        "",
        fields.get(tags.LEG_CFI_CODE, ""),
        fields.get(tags.LEG_STRIKE_PRICE, ""),
    )


def _resolve(
    spelling: _Spelling,
    security_id: str,
    leg: str,
    client: Client,
    directory: Directory,
    errors: DecodeErrors,
) -> Series | None:
    """A Cboe symbol or a SecurityID stands for an OSI symbol, with which the other fields must agree."""
    symbol = spelling[0]
    if len(symbol) == _CBOE_SYMBOL_CHARACTERS and client.dialect is not DialectName.STANDARD:
        series = directory.series_of_symbol(symbol)
        if series is not None:
            return _series(_with_symbol(series.osi, spelling), leg, errors)
        if not any(spelling[1:]) and not security_id and (client.speaks_cboe or not symbol.isalpha()):
            errors.add(UNKNOWN_SERIES, f"{_where(leg)}no listed series has the Cboe symbol {quote(symbol)}")
            return None
    if client.speaks_cboe:
        if len(symbol) > _MAX_ROOT_CHARACTERS and parse_osi(symbol) is not None:
            advice = "608, 611 and 612" if leg else "200, 205, 201 and 202"
            cause = f"Cboe's port takes no OSI symbol; send a Cboe symbol, or the root with {advice}"
            errors.add(INVALID_ORDER, f"{_where(leg)}{'LegSymbol(600)' if leg else 'Symbol(55)'}: {cause}")
    elif security_id:
        # Our own dialect ignores SecurityID where the other fields are enough.
        series = _series(spelling, leg, DecodeErrors()) if client.dialect is DialectName.CURBGATE else None
        return series if series is not None else _by_security_id(spelling, security_id, leg, errors)
    return _series(spelling, leg, errors)


def _by_security_id(spelling: _Spelling, security_id: str, leg: str, errors: DecodeErrors) -> Series | None:
    symbol, named = spelling[0], parse_osi(security_id)
    stated = f"{_where(leg)}{'LegSecurityID(602)' if leg else 'SecurityID(48)'} {quote(security_id)}"
    if named is None:
        errors.add(INVALID_ORDER, f"{stated} is not an OSI symbol, as a source of 8 says")
    elif symbol not in ("", codes.NO_SYMBOL, named.root) and parse_osi(symbol) != named:
        errors.add(
            INVALID_ORDER, f"{stated} contradicts {'LegSymbol(600)' if leg else 'Symbol(55)'} {quote(symbol)}"
        )
    else:
        return _series(_with_symbol(security_id, spelling), leg, errors)
    return None


def _with_symbol(symbol: str, spelling: _Spelling) -> _Spelling:
    _, month, day, date, put_or_call, cfi_code, strike = spelling
    return (symbol, month, day, date, put_or_call, cfi_code, strike)


def _where(leg: str) -> str:
    return f"leg {quote(leg)}: " if leg else ""


def _series(spelling: _Spelling, leg: str, errors: DecodeErrors) -> Series | None:
    series = _by_spelling.get(spelling)
    return series if series is not None else _read_and_cache(spelling, leg, errors)


def _read_and_cache(spelling: _Spelling, leg_reference: str, errors: DecodeErrors) -> Series | None:
    where = _where(leg_reference)
    try:
        series = _interpret(spelling, bool(leg_reference))
    except ValueError as error:
        errors.add(INVALID_ORDER, f"{where}{error}")
        return None
    except LookupError as error:
        errors.add(UNKNOWN_SERIES, f"{where}{error}")
        return None
    known = _interned.get(series)
    series = known if known is not None else remember(_interned, series, series)
    if len("".join(spelling)) <= _MAX_CACHED_CHARACTERS:
        remember(_by_spelling, spelling, series)
    return series


def _interpret(spelling: _Spelling, is_leg: bool) -> Series:
    """Raises ValueError if the fields name no one series, and LookupError if it could never be listed."""
    symbol, month, day, date, put_or_call, cfi_code, strike_text = spelling
    if not symbol:
        raise ValueError(f"no series is named: send {'LegSymbol(600)' if is_leg else 'Symbol(55)'}")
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
