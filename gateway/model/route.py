"""What is known of an order at a downstream book. Journals store it by position: add at the end."""

from msgspec import Struct


class Route(Struct, array_like=True, gc=False):
    """Requests are numbered: the order is 0, and each cancel or replace takes the next number."""

    book: str
    last_request: int = 0
    known_as: int = 0  # the request whose ClOrdID the venue knows the order by
    in_flight: int = 0  # the cancel or replace that the venue has yet to answer, if any
    venue_order_id: str = ""
    inferred_to: int = 0  # fills up to this CumQty were inferred from the venue's totals
    inferred_exec_id: int = 0  # our ExecID for the latest inferred fill
    last_replace: int = 0  # the latest request that was a replace
    cl_ord_id_uncertain: bool = False  # a replace went unanswered, so `known_as` may be out of date
    orphaned: bool = False  # finished for its client but working at the venue, so we keep cancelling it
    last_package: str = ""  # the key of a spread's latest fill, whose legs follow it
    traded_on: int = 0  # the trade date of its latest fill, which the venue may yet bust
    busted_without_total: int = 0  # contracts busted with no new CumQty; the venue's may still count them
    written_off: bool = False  # ended because the venue denied knowing it; a late report may show otherwise
