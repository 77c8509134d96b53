"""The kinds of row in the table of fields, and the notation that they are written in.

A *variant* is one dialect in one FIX version. Any cell of a row is either one text, which holds in every
variant that has the field, or a dict of texts by variants, of which all that apply count.

A *place* is a MsgType, `header`, `trailer` or the name of a group. `takes` lists the places where firms may
send a field, and `sends` those where the gateway does. A `!` makes the field required there.
"""

from enum import StrEnum
from typing import Final

CURBGATE_42: Final = 1
CURBGATE_44: Final = 2
CBOE: Final = 4
STANDARD_42: Final = 8
STANDARD_44: Final = 16
CURBGATE: Final = CURBGATE_42 | CURBGATE_44
STANDARD: Final = STANDARD_42 | STANDARD_44
ALL: Final = CURBGATE | CBOE | STANDARD
FIX42: Final = CURBGATE_42 | CBOE | STANDARD_42
FIX44: Final = CURBGATE_44 | STANDARD_44
NOT_CBOE: Final = CURBGATE | STANDARD
NOT_STANDARD: Final = CURBGATE | CBOE

Cell = str | dict[int, str]


class Use(StrEnum):
    """What becomes of a field that a firm sends."""

    ACTED = "acted"  # read into the order's terms, and forwarded from them
    KEPT = "kept"  # held as text, forwarded, and echoed where the dialect's report has it
    ROUTED = "routed"  # held as text, and returned in the header of the order's reports
    LOCAL = "local"  # acted on by the gateway, and never forwarded
    REMARK = "remark"  # accepted and ignored
    PROTOCOL = "protocol"  # not a term of an order: a session's field, or a report's


def words(cell: Cell, variant: int) -> list[str]:
    if isinstance(cell, str):
        return cell.split()
    return [word for variants, text in cell.items() if variants & variant for word in text.split()]


def places(cell: Cell, variant: int) -> dict[str, bool]:
    """Whether the field is required, by place."""
    listed = words(cell, variant)
    return {word.rstrip("!"): f"{word.rstrip('!')}!" in listed for word in listed}


class Field:
    def __init__(
        self,
        tag: int,
        name: str,
        type: Cell = "STRING",
        use: Use = Use.PROTOCOL,
        *,
        takes: Cell = "",
        sends: Cell = "",
        codes: Cell = "",
        others: str = "",
        instead: str = "",
        attribute: str = "",
        on: str = "",
        remark_in: int = 0,
        amendable: bool = False,
        max_characters: int = 256,
        venue_only: str = "",
        unless: str = "",
        stock: int = 0,
        party_role: str = "",
    ) -> None:
        self.tag = tag
        self.name = name
        self.type = type
        self.use = use
        self.takes = takes
        self.sends = sends
        self.codes = codes  # each CODE=MEANING; with any, no other value is well formed
        # The standard's codes that are not served. Such an order is read with a served code in its place,
        # so that the reject can echo it: the first of `codes`, or the one given as CODE>STAND-IN.
        self.others = others
        self.instead = instead  # the advice in a reject, where the field or its value is not served
        self.attribute = attribute  # the attribute of `Instructions` that holds its value, if one does
        self.on = on  # the code that makes such an attribute true
        self.remark_in = remark_in  # the variants in which it is accepted and ignored, whatever `use` says
        self.amendable = amendable  # a replace may change it
        self.max_characters = max_characters  # of text that is kept
        self.venue_only = venue_only  # what it asks for, if the embedded book has no such thing
        self.unless = unless.split()  # the values that ask for nothing
        self.stock = stock  # for a kept field below 5000, the standard variants whose stock orders have it
        self.party_role = party_role  # the PartyRole(452) that took its place in FIX 4.4

    @property
    def label(self) -> str:
        return f"{self.name}({self.tag})"

    def codes_in(self, variant: int) -> dict[str, str]:
        return {
            code: meaning for code, _, meaning in [word.partition("=") for word in words(self.codes, variant)]
        }


class Group:
    """`first` has the tag that starts each entry, and then any other that may."""

    def __init__(self, name: str, count_tag: int, first: Cell, *, takes: Cell = "", sends: Cell = "") -> None:
        self.name = name
        self.count_tag = count_tag
        self.first = first
        self.takes = takes
        self.sends = sends


class MessageType:
    """`takes` and `sends` are variants."""

    def __init__(self, msg_type: str, name: str, takes: int = 0, sends: int = 0, instead: str = "") -> None:
        self.msg_type = msg_type
        self.name = name
        self.takes = takes
        self.sends = sends
        self.instead = instead
