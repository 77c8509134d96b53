"""What a client asked for. Journals store these names and values: add to them, never rename."""

from msgspec import Struct

from gateway.model.choices import Capacity as Capacity
from gateway.model.choices import Eligibility
from gateway.model.choices import OrderType as OrderType
from gateway.model.choices import PreventionMode as PreventionMode
from gateway.model.choices import Side as Side
from gateway.model.choices import TimeInForce as TimeInForce
from gateway.model.series import Series
from gateway.model.strategy import Kept, Leg


class Prevention(Struct, frozen=True, array_like=True, gc=False):
    """Match trade prevention: between a whole firm's orders, or only one EFID's."""

    mode: PreventionMode
    firm_wide: bool
    group: str = ""


class Instructions(Struct, frozen=True, omit_defaults=True, gc=False):
    """The rarer instructions. An order with none has no such object, and pays for none of them."""

    all_or_none: bool = False
    minimum_quantity: int | None = None
    max_floor: int | None = None
    display_range: int | None = None
    post_only: bool = False
    price_adjust: bool = False
    prevention: Prevention | None = None
    attributable: bool = False
    compression: bool = False
    direct_to_par: bool = False
    workstation: str = ""
    delta_adjusted: bool = False
    index_combo: bool = False
    coa: bool | None = None  # None leaves it to the rulebook's default
    auction_id: str = ""  # the auction that this order answers
    cross_id: str = ""  # set on both halves of a paired cross
    quote_id: str = ""  # set on a bid or offer of a bulk message
    complex_only: bool = False  # a spread that never legs into the simple books
    drill_through: int | None = None  # how far a spread may trade through the synthetic quote
    custom_group: int | None = None  # for mass cancels and lockouts


class Terms(Struct, frozen=True, omit_defaults=True, gc=False):
    """An order as the client sent it, right or wrong; the rules judge it."""

    side: Side
    quantity: int
    capacity: Capacity
    efid: str
    series: Series | None = None  # None for a spread, or when the fields named no series
    legs: tuple[Leg, ...] | None = None  # None for a simple order
    price: int | None = None
    order_type: OrderType = OrderType.LIMIT
    stop_price: int | None = None
    time_in_force: TimeInForce = TimeInForce.DAY
    expire_ns: int | None = None
    eligibility: Eligibility = Eligibility.RTH_ONLY
    opens: bool | None = None
    instructions: Instructions | None = None
    # Only echoed in reports.
    account: str = ""
    symbol: str = ""  # as sent, where that was more than the series' root
    sender_sub_id: str = ""
    target_sub_id: str = ""
    kept: Kept = ()
    expire_date: int = 0  # the trade date that `expire_ns` was worked out from, if any
    port_defaults: bool = False  # an instruction left unstated means what it does on Cboe's port

    def kept_text(self, tag: int) -> str:
        for each, text in self.kept:
            if each == tag:
                return text
        return ""

    @property
    def custom_group(self) -> int:
        return 0 if self.instructions is None else self.instructions.custom_group or 0
