"""MsgType(35) of the application messages. `fields.MESSAGE_TYPES` says which dialects have each."""

from typing import Final

# Requests.
NEW_ORDER_SINGLE: Final = "D"
NEW_ORDER_MULTILEG: Final = "AB"
NEW_ORDER_CROSS: Final = "s"
NEW_ORDER_CROSS_MULTILEG: Final = "As"  # Cboe's
ORDER_CANCEL_REQUEST: Final = "F"
ORDER_REPLACE_REQUEST: Final = "G"
MULTILEG_REPLACE: Final = "AC"
MASS_CANCEL_REQUEST: Final = "q"
MASS_QUOTE: Final = "i"  # a bulk message, in Cboe's rules
QUOTE_CANCEL: Final = "Z"
ORDER_STATUS_REQUEST: Final = "H"
MASS_STATUS_REQUEST: Final = "AF"
TRADING_SESSION_STATUS_REQUEST: Final = "g"
SECURITY_DEFINITION_REQUEST: Final = "c"

# Answers and notices.
EXECUTION_REPORT: Final = "8"
ORDER_CANCEL_REJECT: Final = "9"
TRADE_CANCEL_OR_CORRECT: Final = "UCC"  # Cboe's
MASS_CANCEL_REPORT: Final = "r"
MASS_QUOTE_ACKNOWLEDGEMENT: Final = "b"
SECURITY_DEFINITION: Final = "d"
QUOTE_REQUEST: Final = "R"  # an auction notice
TRADING_SESSION_STATUS: Final = "h"
SECURITY_STATUS: Final = "f"
