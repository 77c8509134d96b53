"""What option-chain downloads have beyond their symbols: prices, and Cboe's delayed quotes in JSON."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Final, TextIO

from gateway.model.prices import DOLLAR

MAX_JSON_CHARACTERS: Final = 128 << 20
_NO_PRICE: Final = ("", "-", "--", "NAN", "N/A", "#N/A", "NA", "NULL", "NONE")
_PRICE: Final = re.compile(r"([0-9]{1,9}(\.[0-9]{0,40})?|\.[0-9]{1,40})(E[+-]?[0-9]{1,2})?")
_GROUPED: Final = re.compile(r"[0-9]{1,3}(,[0-9]{3})+\.[0-9]+")
# 1,234 may be either a thousand or one, so it matches neither.
_DECIMAL_COMMA: Final = re.compile(r"[0-9]+,(?![0-9]{3}$)[0-9]+|[0-9]{1,3}(\.[0-9]{3})+,[0-9]+")


def read_price(cell: str) -> int | None:
    """None for a blank or zero. A float such as 1.2000000000000002 is rounded. Raises ValueError."""
    text = "".join(cell.upper().replace("$", "").split())
    if text in _NO_PRICE:
        return None
    if _GROUPED.fullmatch(text):
        text = text.replace(",", "")
    elif _DECIMAL_COMMA.fullmatch(text):
        text = text.replace(".", "").replace(",", ".")
    if not _PRICE.fullmatch(text):
        raise ValueError(f"{cell[:40]!r} is not a price such as 1.25")
    return round(Decimal(text) * DOLLAR) or None


def delayed_quotes(file: TextIO) -> Iterator[tuple[str, str, str, str]]:
    """Each option's symbol, bid, ask and last price. Raises ValueError."""
    text = file.read(MAX_JSON_CHARACTERS)
    if file.read(1):
        raise ValueError(f"this seems to be JSON, and is longer than {MAX_JSON_CHARACTERS >> 20} MiB")
    try:
        document = json.loads(text.rstrip("\x1a\0"), parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise ValueError(f"this seems to be JSON, but is damaged or cut short at {where}") from None
    except RecursionError:
        document = None
    data = document.get("data") if isinstance(document, dict) else None
    options = data.get("options") if isinstance(data, dict) else None
    if not isinstance(options, list):
        raise ValueError("this seems to be JSON, but not Cboe's delayed quotes, which list data.options")
    for number, each in enumerate(options, 1):
        if not isinstance(each, dict) or not isinstance(each.get("option"), str):
            raise ValueError(f'item {number} of data.options has no "option" with an OSI symbol')
        yield each["option"], str(each.get("bid")), str(each.get("ask")), str(each.get("last_trade_price"))
