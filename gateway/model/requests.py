"""What a client can ask of the gateway, once the FIX is taken off."""

from gateway.model.reasons import Refusal
from gateway.model.terms import Terms


class Request:
    """A new order, or the terms an order would have after a replace.

    `decode_error` is a fault that `terms` cannot express, such as a fractional size. The rules report it
    when they reach its reason, so the order of checks holds. `unserved` comes before them all:
    the message has a field that the gateway cannot honour, so `terms` may not be what was meant.
    """

    __slots__ = ("cl_ord_id", "decode_error", "is_flex", "terms", "unserved", "venue_only")

    def __init__(self, cl_ord_id: str, terms: Terms, decode_error: Refusal | None = None) -> None:
        self.cl_ord_id = cl_ord_id
        self.terms = terms
        self.decode_error = decode_error
        self.unserved: Refusal | None = None
        self.venue_only = ""  # a field that only a downstream venue can honour, and what it is for
        self.is_flex = False


class PendingRequest:
    """A cancel or replace of a live order, which the book has yet to answer."""

    __slots__ = ("cancels_if_refused", "cause", "cl_ord_id", "terms")

    def __init__(self, cl_ord_id: str, terms: Terms | None = None, cause: Refusal | None = None) -> None:
        self.cl_ord_id = cl_ord_id  # empty when the gateway itself cancels
        self.terms = terms  # None for a cancel
        self.cause = cause  # why the gateway cancels
        self.cancels_if_refused = False  # a replace whose client would rather have no order than the old one
