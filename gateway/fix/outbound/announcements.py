"""An auction's announcement: a QuoteRequest, which gives away nothing that only the order's firm may see."""

from typing import Final

from gateway.fix.codes import SIDE_CODES
from gateway.fix.outbound.report_text import legs_text, price_text, series_text
from gateway.model.auction import Auction, AuctionKind
from gateway.model.strategy import Leg
from gateway.model.terms import Terms
from sessions.timestamps import format_timestamp

# AuctionType(1803) leaves the values from 100 to the parties.
_KINDS: Final = {AuctionKind.COA: "100", AuctionKind.AIM: "101"}


def announcement_text(auction: Auction, time_text: str) -> str:
    terms = auction.terms
    price = "" if terms.price is None else f"44={price_text(terms.price)}\x01"
    attributable = terms.instructions is not None and terms.instructions.attributable
    firm = f"76={terms.efid}\x01" if attributable else ""
    return (
        f"131={auction.id}\x019370={auction.id}\x011803={_KINDS[auction.kind]}\x01{firm}"
        f"146=1\x01{_instrument_text(terms)}54={SIDE_CODES[terms.side]}\x0138={terms.quantity}\x01{price}"
        f"47={terms.capacity.value}\x01126={format_timestamp(auction.ends_ns)}\x0160={time_text}\x01"
    )


def _instrument_text(terms: Terms) -> str:
    if terms.series is not None:
        return series_text(terms.series, "")
    legs = tuple([Leg(leg.series, leg.ratio, "", None) for leg in terms.legs or ()])
    return f"55={legs[0].series.root}\x01167=MLEG\x01{legs_text(legs)}"
