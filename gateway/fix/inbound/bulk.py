"""Reads a bulk message (MassQuote) as its bids and offers."""

from typing import Final

from msgspec.structs import replace

from gateway.fix import fields as tags
from gateway.fix.codes import CAPACITIES, ELIGIBILITIES, OPENS, TIMES_IN_FORCE
from gateway.fix.inbound.decode import read_expire_time
from gateway.fix.inbound.errors import DecodeErrors
from gateway.fix.inbound.instruments import Directory, resolve_series
from gateway.fix.inbound.kept import read_kept
from gateway.fix.inbound.numbers import read_price, read_size
from gateway.fix.inbound.screen import unserved_field
from gateway.fix.instructions import read_instructions
from gateway.model.client import Client
from gateway.model.reasons import INVALID_BULK, INVALID_ORDER, Refusal
from gateway.model.terms import Capacity, Instructions, Side, Terms
from sessions.codec.encoder import quote
from sessions.codec.message import Message

MAX_QUOTES: Final = 20
MAX_ID_CHARACTERS: Final = 20

# The tags of a side's price, its size and the message's default size, then the labels of the first two.
_SIDES: Final = {
    Side.BUY: (tags.BID_PX, tags.BID_SIZE, tags.DEF_BID_SIZE, "BidPx(132)", "BidSize(134)"),
    Side.SELL: (tags.OFFER_PX, tags.OFFER_SIZE, tags.DEF_OFFER_SIZE, "OfferPx(133)", "OfferSize(135)"),
}


class Quote:
    """One bid or offer. The quantity in `terms` is the size to be left open."""

    __slots__ = ("entry_id", "errors", "set_id", "terms")

    def __init__(self, set_id: str, entry_id: str, terms: Terms, errors: DecodeErrors) -> None:
        self.set_id = set_id
        self.entry_id = entry_id
        self.terms = terms
        self.errors = errors


def decode_bulk(message: Message, client: Client, directory: Directory) -> list[Quote] | Refusal:
    """The bids and offers in the order sent, or why the whole message is refused."""
    if (unserved := unserved_field(message, client)) is not None:
        return unserved
    stated = [
        (quote_set.fields[tags.QUOTE_SET_ID], entry.fields, side)
        for quote_set in message.groups.get(tags.NO_QUOTE_SETS, [])
        for entry in quote_set.groups.get(tags.NO_QUOTE_ENTRIES, [])
        for side in _SIDES
        if _SIDES[side][0] in entry.fields or _SIDES[side][1] in entry.fields
    ]
    fault = _fault(message.fields, [entry[tags.QUOTE_ENTRY_ID] for _, entry, _ in stated])
    if fault:
        return Refusal(INVALID_BULK, fault)
    quotes = [_read_quote(message, set_id, entry, side, client, directory) for set_id, entry, side in stated]
    _check_conflicts(quotes)
    return quotes


def _fault(fields: dict[int, str], entry_ids: list[str]) -> str:
    capacity = fields.get(tags.CAPACITY, "M")
    if CAPACITIES[capacity] is not Capacity.MARKET_MAKER:
        return f"bulk messages are for capacity M, and this one has {capacity}"
    if not 1 <= len(entry_ids) <= MAX_QUOTES:
        return f"the message has {len(entry_ids)} bids and offers, and must have 1 to {MAX_QUOTES}"
    for each in (fields[tags.QUOTE_ID], *entry_ids):
        if len(each) > MAX_ID_CHARACTERS:
            return f"the ID {quote(each)} has {len(each)} characters, and may have {MAX_ID_CHARACTERS}"
    if fields.get(tags.POSS_RESEND) == "Y":
        return "a message marked PossResend(97) may already have traded; send fresh prices"
    return ""


def _read_quote(
    message: Message, set_id: str, entry: dict[int, str], side: Side, client: Client, directory: Directory
) -> Quote:
    fields = message.fields
    price_tag, size_tag, default_size_tag, price_label, size_label = _SIDES[side]
    errors = DecodeErrors()
    series = resolve_series(entry, client, directory, errors)
    if entry.get(tags.SECURITY_TYPE, "OPT") != "OPT":
        errors.add(INVALID_ORDER, "SecurityType(167) must be OPT on 35=i")
    size = entry.get(size_tag, fields.get(default_size_tag))
    if size is None:
        errors.add(INVALID_ORDER, f"{price_label} comes without {size_label}")
    symbol = entry[tags.SYMBOL]
    instructions, spelled = read_instructions(fields, False, False, errors)
    terms = Terms(
        side=side,
        quantity=read_size(size or "0", size_label, errors),
        capacity=Capacity.MARKET_MAKER,
        efid=fields.get(tags.ON_BEHALF_OF_COMP_ID, client.default_efid),
        series=series,
        price=read_price(entry.get(price_tag), price_label, errors),
        time_in_force=TIMES_IN_FORCE[fields.get(tags.TIME_IN_FORCE, "0")],
        expire_ns=read_expire_time(fields.get(tags.EXPIRE_TIME), errors),
        eligibility=ELIGIBILITIES[fields.get(tags.SESSION_ELIGIBILITY, "R")],
        opens=OPENS[fields.get(tags.OPEN_CLOSE, "N")],
        instructions=replace(instructions or Instructions(), quote_id=fields[tags.QUOTE_ID]),
        account=fields.get(tags.ACCOUNT, ""),
        symbol="" if series is not None and symbol == series.root else symbol,
        sender_sub_id=fields.get(tags.SENDER_SUB_ID, ""),
        target_sub_id=fields.get(tags.TARGET_SUB_ID, ""),
        kept=spelled + read_kept(message, client, errors),
    )
    return Quote(set_id, entry[tags.QUOTE_ENTRY_ID], terms, errors)


def _check_conflicts(quotes: list[Quote]) -> None:
    """Add an error to each quote that repeats a side, or whose bid is not below its offer."""
    seen: dict[tuple[object, Side], Quote] = {}
    for each in quotes:
        if seen.setdefault((each.terms.series, each.terms.side), each) is not each:
            each.errors.add(INVALID_ORDER, "the message has already quoted this side of the series")
    for (series, side), bid in seen.items():
        offer = seen.get((series, Side.SELL))
        if side is Side.BUY and offer is not None and _locks_or_crosses(bid.terms, offer.terms):
            for each in (bid, offer):
                each.errors.add(INVALID_ORDER, "the message's bid is not below its offer")


def _locks_or_crosses(bid: Terms, offer: Terms) -> bool:
    if bid.price is None or offer.price is None:
        return False
    return bid.quantity > 0 and offer.quantity > 0 and bid.price >= offer.price
