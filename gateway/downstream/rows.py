"""What the downstream books store. Rows are positional: add fields at the end, with defaults."""

from msgspec import Struct

from gateway.model.client_settings import DialectName


class LinkRow(Struct, array_like=True, gc=False):
    prefix: str  # of every ClOrdID that this data folder sends to the book
    logon_date: int = 0  # the trade date of the last logon
    reconciling: bool = False  # numbers were reset, and some live order's status is still unknown
    comp_ids: tuple[str, str] | None = None  # ours and the venue's, at the last logon
    dialect: DialectName = DialectName.CURBGATE  # at the last logon


class Original(Struct, frozen=True, array_like=True, gc=False):
    """A fill as it was first reported, which a bust or a correction repeats."""

    quantity: int
    price: int
    trade_date: int
    time_text: str
    cboe_liquidity: str
    cl_ord_id: str = ""


class TradeRow(Struct, array_like=True, gc=False):
    """A fill, bust or correction that the venue reported, keyed by our OrderID and its ExecID."""

    cum_qty: int | None  # as reported, to tell a repeat from an ExecID that is used again on another day
    first_exec_id: int  # ours, of the fill
    exec_id: int  # ours, of the fill or its latest correction; 0 while only a spread's legs are reported
    quantity: int  # as it now stands: 0 after a bust
    price: int
    leg: int | None = None  # the index, for a leg's report
    amends: str = ""  # for a bust or correction, the key of the fill
    original: Original | None = None
    package: str = ""  # for a leg's fill, the key of its spread's
    legs: tuple[str, ...] = ()  # for a spread's fill, the keys of its legs'
