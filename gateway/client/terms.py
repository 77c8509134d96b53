"""An order's terms, from the words a person uses to the dialect's tags."""

from collections.abc import Iterable, Mapping
from typing import Final

from gateway.client.wire import Value
from gateway.model.prices import format_strike
from gateway.model.series import parse_series

Leg = tuple[str, int, str]  # side, ratio, series
Pairs = list[tuple[int, Value | None]]

SIDES: Final = {"buy": "1", "sell": "2"}
TIMES_IN_FORCE: Final = {"day": "0", "gtc": "1", "opg": "2", "ioc": "3", "fok": "4", "gtd": "6", "cls": "7"}


def choose(what: str, word: str, codes: Mapping[str, str]) -> str:
    if word.lower() not in codes:
        raise ValueError(f"{word!r} is not a {what}: use one of {', '.join(codes)}")
    return codes[word.lower()]


def common_terms(
    quantity: int, price: Value | None, stop: Value | None, tif: str, sessions: str, capacity: str
) -> dict[int, Value | None]:
    market_type, limit_type = ("1", "2") if stop is None else ("3", "4")
    return {
        38: quantity,
        40: market_type if price is None else limit_type,
        44: price,
        99: stop,
        59: choose("time in force", tif, TIMES_IN_FORCE),
        47: capacity,
        22017: sessions,
    }


def leg_group(legs: Iterable[Leg], position_effect: Value | None) -> Pairs:
    entries = list(legs)
    pairs: Pairs = [(555, len(entries))]
    for number, (side, ratio, symbol) in enumerate(entries, start=1):
        series = parse_series(symbol)
        pairs += [
            (654, number),
            (600, series.root),
            (608, "OC" if series.is_call else "OP"),
            (611, series.expiry),
            (612, format_strike(series.strike)),
            (623, ratio),
            (624, choose("side", side, SIDES)),
            (564, position_effect),
        ]
    return pairs
