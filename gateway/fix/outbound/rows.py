"""A bulk message's acknowledgement, as the journal stores it. Rows are positional: add fields at the end."""

from msgspec import Struct


class QuoteLine(Struct, array_like=True, gc=False):
    set_id: str
    entry_id: str
    side: str
    awaited: str = ""  # its ClOrdID, until it is answered
    refusal: str = ""


class Acknowledgement(Struct, array_like=True):
    client: str
    quote_id: str
    route: str
    lines: list[QuoteLine]
    key: str = ""  # its key in the journal; empty if the book answered at once, and it was never stored
