"""An auction, as those who may answer it are told of it."""

from enum import StrEnum

from gateway.model.terms import Terms


class AuctionKind(StrEnum):
    COA = "coa"
    AIM = "aim"  # of a simple order or, as C-AIM, of a spread


class Auction:
    """`terms` has the exposed order's instrument, side, size, capacity and starting price."""

    __slots__ = ("ends_ns", "id", "kind", "terms")

    def __init__(self, id: str, kind: AuctionKind, terms: Terms, ends_ns: int) -> None:
        self.id = id
        self.kind = kind
        self.terms = terms
        self.ends_ns = ends_ns
