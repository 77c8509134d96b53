"""What a client can ask of the gateway, once the FIX is taken off."""

from gateway.model.reasons import Refusal
from gateway.model.terms import Terms


class Request:
    """A new order, or the terms an order would have after a replace.

    `flaw` is a fault that `terms` cannot express, such as a fractional size. The rules report it
    when they reach its reason, so the order of checks holds.
    """

    __slots__ = ("cl_ord_id", "flaw", "terms")

    def __init__(self, cl_ord_id: str, terms: Terms, flaw: Refusal | None = None) -> None:
        self.cl_ord_id = cl_ord_id
        self.terms = terms
        self.flaw = flaw


class Change:
    """A cancel or replace of a live order, which the book has yet to answer."""

    __slots__ = ("cause", "cl_ord_id", "terms")

    def __init__(self, cl_ord_id: str, terms: Terms | None = None, cause: Refusal | None = None) -> None:
        self.cl_ord_id = cl_ord_id  # empty when the gateway itself cancels
        self.terms = terms  # None for a cancel
        self.cause = cause  # why the gateway cancels
