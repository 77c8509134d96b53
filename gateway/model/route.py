"""What is known of an order at a downstream book. Journals store it by position: add at the end."""

from msgspec import Struct


class Route(Struct, array_like=True, gc=False):
    """The order is request 0, and each cancel or replace takes the next number."""

    book: str
    last_request: int = 0
    known_as: int = 0  # the request whose ClOrdID the venue knows the order by
    in_flight: int = 0  # the cancel or replace that the venue has yet to answer, if any
    venue_order_id: str = ""
    inferred_to: int = 0  # fills up to this CumQty were reported from a total, without their own reports
    inferred_exec_id: int = 0  # ours, of the last such report
    last_replace: int = 0  # the latest request that was a replace
    name_in_doubt: bool = False  # a replace went unanswered, so only the venue's OrderID is sure to name it
    orphaned: bool = False  # finished for its client and working at the venue, which owes us a cancel
    last_package: str = ""  # the key of a spread's latest fill, whose legs follow it
    traded_on: int = 0  # the trade date of its latest fill, which the venue may yet bust
    struck: int = 0  # contracts busted with no new CumQty, so that the venue's may go on counting them
    written_off: bool = False  # ended because the venue denied knowing it, which it may yet take back
