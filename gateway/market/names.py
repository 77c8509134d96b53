"""How sessions, classes and roots are spelled. A name in the wrong case would silently match nothing."""

import re
from typing import Final

from gateway.model.choices import TradingSession

SESSION_NAMES: Final = {TradingSession.GTH: "GTH", TradingSession.RTH: "RTH", TradingSession.CURB: "Curb"}

_CLASS_NAME: Final = re.compile(r"[A-Z0-9][A-Z0-9./ -]{0,15}")
_ROOT: Final = re.compile(r"[A-Z0-9]{1,6}")


def check_class_name(name: str) -> None:
    if not _CLASS_NAME.fullmatch(name):
        raise ValueError(f"{name[:40]!r} is not a class name: write it in capitals, like SPX or BRK.B")


def check_root(root: str) -> None:
    if not _ROOT.fullmatch(root):
        raise ValueError(f"{root[:40]!r} is not a root: write up to six capitals and digits, like SPXW")
