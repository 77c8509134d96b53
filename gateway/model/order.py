"""An order from its arrival to its end."""

from mypy_extensions import mypyc_attr

from gateway.model.fill import Fill, Liquidity
from gateway.model.lifecycle import Place, Status
from gateway.model.requests import PendingRequest
from gateway.model.route import Route
from gateway.model.terms import Terms
from gateway.model.times import NEVER


@mypyc_attr(acyclic=True)  # nothing it holds leads back to it, so the garbage collector need not look
class Order:
    """The order manager owns the names and `pending`. The book owns the rest, and says when it moves."""

    __slots__ = (
        "adjusted_price",
        "auction_ends_ns",
        "cl_ord_id",
        "class_name",
        "client",
        "day_start",
        "display_quantity",
        "entered_on",
        "entry_liquidity",
        "expires_ns",
        "filled",
        "filled_value",
        "finish_number",
        "first_cl_ord_id",
        "id",
        "is_quote",
        "is_unsaved",
        "leaves",
        "partner_id",
        "pending",
        "place",
        "priority",
        "reserved",
        "route",
        "status",
        "terms",
    )

    def __init__(self, id: int, client: str, cl_ord_id: str, class_name: str, terms: Terms) -> None:
        self.id = id
        self.client = client
        self.cl_ord_id = cl_ord_id
        self.first_cl_ord_id = ""  # set once a replace has renamed it
        self.class_name = class_name
        instructions = terms.instructions
        self.is_quote = instructions is not None and instructions.quote_id != ""  # from a bulk message
        self.pending: list[PendingRequest] | None = None  # unanswered, oldest first
        self.entered_on = 0  # the trade date
        self.finish_number = 0  # counts finished orders, so that the oldest is forgotten first
        self.is_unsaved = False  # changed since the journal last took its row
        self.reserved: int | None = None  # its part of its client's open exposure, while it is live

        self.terms = terms
        self.status = Status.PENDING_NEW
        self.leaves = terms.quantity
        self.filled = 0
        self.filled_value = 0  # the sum of price times quantity
        # For GTC and GTD: its latest fill's trade date, and `filled` and `filled_value` as that day began.
        self.day_start: tuple[int, int, int] | None = None
        self.entry_liquidity = Liquidity.ADDED  # whether, as it is accepted, it looks set to rest or to trade

        self.place = Place.BOOK
        self.priority = 0  # time priority: the lower goes first
        self.expires_ns = NEVER
        self.display_quantity = 0  # what is left of a reserve order's displayed part
        self.adjusted_price: int | None = None  # where Price Adjust has it rest instead of at its limit
        self.auction_ends_ns = 0
        self.partner_id = 0  # a contra's or a response's exposed order
        self.route: Route | None = None  # None on the embedded book

    @property
    def is_live(self) -> bool:
        return self.leaves > 0

    @property
    def latest_terms(self) -> Terms:
        """The terms once every pending replace is done."""
        if self.pending is not None:
            for change in reversed(self.pending):
                if change.terms is not None:
                    return change.terms
        return self.terms

    def totals_before(self, trade_date: int) -> tuple[int, int]:
        """`filled` and `filled_value` as the present trading day began."""
        start = self.day_start
        return start[1:] if start is not None and start[0] == trade_date else (self.filled, self.filled_value)

    def accept(self) -> None:
        self.status = Status.OPEN

    def reject(self) -> None:
        self.status = Status.REJECTED
        self.leaves = 0

    def cancel(self) -> None:
        self.status = Status.CANCELLED
        self.leaves = 0

    def fill(self, fill: Fill) -> None:
        self.filled += fill.quantity
        self.filled_value += fill.quantity * fill.price
        self.leaves -= fill.quantity
        if self.leaves == 0:
            self.status = Status.FILLED

    def leaves_after(self, terms: Terms) -> int:
        """A replace's change in size applies to the leaves; zero or less means a cancel."""
        return self.leaves + terms.quantity - self.terms.quantity

    def replace(self, terms: Terms) -> None:
        self.leaves = self.leaves_after(terms)
        self.terms = terms
