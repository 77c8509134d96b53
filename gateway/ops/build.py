"""Whether this install runs the order path compiled. This module is compiled along with it."""

from typing import Final

PLAIN_NOTICE: Final = "running as plain Python, which is slower; install with a C compiler to compile it"


def is_compiled() -> bool:
    return type(is_compiled).__name__ == "builtin_function_or_method"
