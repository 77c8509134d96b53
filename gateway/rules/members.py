"""The enum members that every order is compared with, as constants.

Python 3.11 runs a descriptor for each `OrderType.MARKET`, which costs more than the rule around it.
"""

from typing import Final

from gateway.model.choices import Eligibility
from gateway.model.terms import OrderType, TimeInForce

MARKET: Final = OrderType.MARKET
LIMIT: Final = OrderType.LIMIT
STOP: Final = OrderType.STOP
STOP_LIMIT: Final = OrderType.STOP_LIMIT

DAY: Final = TimeInForce.DAY
GTC: Final = TimeInForce.GTC
GTD: Final = TimeInForce.GTD
IOC: Final = TimeInForce.IOC
FOK: Final = TimeInForce.FOK
AT_THE_OPEN: Final = TimeInForce.AT_THE_OPEN
AT_THE_CLOSE: Final = TimeInForce.AT_THE_CLOSE

RTH_ONLY: Final = Eligibility.RTH_ONLY
