"""Which orders start an auction, and which may answer one (Rules 5.33, 5.37, 5.38)."""

from gateway.book.exposures import Exposures
from gateway.book.leg_quotes import leg_pricer
from gateway.book.matching import trades_on_arrival
from gateway.book.ticket import Ticket
from gateway.market.market import Market
from gateway.market.shapes import Shape, recognise
from gateway.model.prices import format_price
from gateway.model.reasons import CROSS_PRICE, NO_AUCTION, NOT_OPEN, Refusal
from gateway.model.terms import Side, Terms
from gateway.model.trading_session import covers


def starts_coa(ticket: Ticket, market: Market) -> bool:
    """For a spread that has just been accepted."""
    terms = ticket.order.terms
    instructions = terms.instructions
    asked = None if instructions is None else instructions.coa
    if asked is False or (asked is None and ticket.is_immediate) or not trades_on_arrival(ticket):
        return False
    if ticket.is_post_only or not offers_coa(ticket):
        return False
    best = ticket.book.own_side(ticket).quote
    betters = best is None or ticket.is_market or ticket.rank < best.rank
    return betters and not _is_zero_priced_buy(terms, market)


def offers_coa(ticket: Ticket) -> bool:
    return "coa" not in ticket.book.settings.disabled


def in_session(ticket: Ticket) -> bool:
    """Whether its class trades now in a session that the order is marked for, wherever it is kept."""
    session = ticket.book.owner.session
    return session is not None and covers(ticket.order.terms.eligibility, session)


def check_cross(agency: Ticket, contra: Ticket) -> Refusal | None:
    if not (in_session(agency) and in_session(contra)):
        return Refusal(NOT_OPEN, "a cross needs an open book, in a session that both halves are marked for")
    fault = cross_price_fault(agency, contra)
    if fault is not None:
        return Refusal(CROSS_PRICE, fault)
    own = agency.book.own_side(agency).quote
    if own is not None and own.price == cross_price(agency, contra) and own.customer_shown > 0:
        return Refusal(CROSS_PRICE, "a customer already rests at that price on the agency order's side")
    return None


def cross_price(agency: Ticket, contra: Ticket) -> int:
    """The price that the contra guarantees, in the book's frame."""
    return agency.price if contra.is_market else contra.price


def cross_price_fault(agency: Ticket, contra: Ticket) -> str | None:
    """Why the pair cannot trade with each other as the books stand."""
    book, price = agency.book, cross_price(agency, contra)
    bid, offer = book.bids.quote, book.offers.quote
    shown = format_price(price * agency.frame)
    for level in (bid, offer):
        if level is not None and (price < level.price if level is bid else price > level.price):
            return f"{shown} is through an order resting at {format_price(level.price * agency.frame)}"
    pricer = leg_pricer(book)
    if pricer is not None and pricer.split(price) is None:
        return no_leg_prices(price * agency.frame)
    return None


def no_leg_prices(price: int) -> str:
    return f"no leg prices make {format_price(price)} within the legs' quotes, short of any customer there"


def check_response(ticket: Ticket, terms: Terms, exposures: Exposures) -> Refusal | None:
    """Judge a new response's terms, or those a replace would give it."""
    exposed = exposures.by_order_id.get(ticket.order.partner_id)
    if exposed is None:
        return Refusal(NO_AUCTION, "no auction in progress has that id")
    if exposed.book is not ticket.book:
        return Refusal(NO_AUCTION, "the auction is in another series or strategy")
    if exposed.is_buy == ticket.is_buy:
        return Refusal(NO_AUCTION, "the response is on the same side as the auctioned order")
    if terms.price is None or terms.stop_price is not None or _has_size_condition(terms):
        return Refusal(NO_AUCTION, "a response is a limit order, without all-or-none or a minimum quantity")
    if not exposed.accepts(terms.price * ticket.frame):
        start = format_price(exposed.price * ticket.frame)
        return Refusal(NO_AUCTION, f"{format_price(terms.price)} is worse than the starting price, {start}")
    if not in_session(ticket):
        return Refusal(NOT_OPEN, "the response is not marked for the session in progress")
    return None


def _has_size_condition(terms: Terms) -> bool:
    """Such an order takes no part in an auction, which fills piece by piece."""
    instructions = terms.instructions
    return instructions is not None and (
        instructions.all_or_none or instructions.minimum_quantity is not None
    )


def _is_zero_priced_buy(terms: Terms, market: Market) -> bool:
    """A buy vertical or butterfly (SR-CBOE-2022-041)."""
    if terms.price != 0 or terms.legs is None:
        return False
    listings = [listing for leg in terms.legs if (listing := market.listing(leg.series)) is not None]
    spread = recognise(terms.legs, listings, 1 if terms.side is Side.BUY else -1)
    return spread is not None and spread.is_buy and spread.shape is not Shape.BOX
