"""The bodies of requests to a venue. No ClOrdID, CrossID, QuoteID or LegRefID of a firm's is in them."""

from typing import Final

from gateway.fix.codes import CAPACITIES, ORDER_TYPE_CODES, SIDE_CODES, TIME_IN_FORCE_CODES
from gateway.fix.outbound.report_text import account_text, legs_text, price_text, series_text
from gateway.model.strategy import Leg
from gateway.model.terms import Instructions, Terms
from gateway.model.trading_session import Eligibility
from sessions.timestamps import format_timestamp

_AUTOMATED: Final = "21=1\x01"  # HandlInst, which standard FIX 4.2 requires
_CAPACITY_CODES: Final = {capacity: code for code, capacity in CAPACITIES.items()}
_OPEN_CLOSE: Final = {True: "77=O\x01", False: "77=C\x01", None: ""}


def order_text(terms: Terms) -> str:
    return f"{_AUTOMATED}{_instrument_text(terms, terms.legs)}{_side_text(terms, '')}{_shared_text(terms)}"


def replace_text(old: Terms, new: Terms) -> str:
    """The whole order again, as the standard asks."""
    ends_reserve = _max_floor(old) is not None and _max_floor(new) is None
    return order_text(new) + ("111=0\x01" if ends_reserve else "")


def reference_text(terms: Terms) -> str:
    """What a cancel or a status request repeats of its order."""
    return f"{_instrument_text(terms, None)}54={SIDE_CODES[terms.side]}\x01"


def cross_text(agency: Terms, agency_name: str, contra: Terms, contra_name: str) -> str:
    # The halves share the legs. A half whose legs all open, or all close, says so on its own side.
    legs = agency.legs
    if legs is not None:
        mixed = [half.legs for half in (agency, contra) if half.legs and _opens(half) is None]
        legs = mixed[0] if mixed else tuple([Leg(leg.series, leg.ratio) for leg in legs])
    return (
        f"548={agency_name}\x01549=1\x01550={SIDE_CODES[agency.side]}\x01552=2\x01"
        f"{_side_text(agency, agency_name)}{_side_text(contra, contra_name)}"
        f"{_instrument_text(agency, legs)}{_shared_text(agency)}"
    )


def _instrument_text(terms: Terms, legs: tuple[Leg, ...] | None) -> str:
    if terms.series is not None:
        return series_text(terms.series, "")
    assert terms.legs is not None
    head = f"55={terms.legs[0].series.root}\x01167=MLEG\x01"
    if legs is None:
        return head
    return head + legs_text(tuple([Leg(leg.series, leg.ratio, "", leg.opens) for leg in legs]))


def _side_text(terms: Terms, cross_half_name: str) -> str:
    name = f"11={cross_half_name}\x01" if cross_half_name else ""
    opens = _opens(terms) if cross_half_name else terms.opens
    return (
        f"54={SIDE_CODES[terms.side]}\x01{name}{account_text(terms)}38={terms.quantity}\x01"
        f"47={_CAPACITY_CODES[terms.capacity]}\x01{_OPEN_CLOSE[opens]}"
    )


def _opens(terms: Terms) -> bool | None:
    effects = {terms.opens} if terms.legs is None else {leg.opens for leg in terms.legs}
    return effects.pop() if len(effects) == 1 else None


def _shared_text(terms: Terms) -> str:
    text = f"40={ORDER_TYPE_CODES[terms.order_type]}\x0159={TIME_IN_FORCE_CODES[terms.time_in_force]}\x01"
    if terms.price is not None:
        text += f"44={price_text(terms.price)}\x01"
    if terms.stop_price is not None:
        text += f"99={price_text(terms.stop_price)}\x01"
    if terms.expire_ns is not None:
        text += f"126={format_timestamp(terms.expire_ns)}\x01"
    if terms.eligibility is not Eligibility.RTH_ONLY:
        text += f"22017={terms.eligibility.value}\x01"
    return text if terms.instructions is None else text + _instructions_text(terms.instructions)


def _instructions_text(asked: Instructions) -> str:
    auction = "" if asked.coa is None else "S" if asked.coa else "L"
    prevention = asked.prevention
    values: dict[int, str | int | None] = {
        18: asked.all_or_none and "G",
        110: asked.minimum_quantity,
        111: asked.max_floor,
        8020: asked.display_range,
        9303: f"P{auction}" if asked.post_only else auction and f"B{auction}",
        9479: asked.price_adjust and "P",
        # Always by EFID: to the venue, all our clients are one firm.
        7928: None if prevention is None else f"{prevention.mode.value}M{prevention.group}",
        9732: asked.attributable and "Y",
        22006: asked.compression and "Y",
        22303: asked.direct_to_par and "D",
        22100: asked.workstation,
        423: asked.delta_adjusted and "D",
        22005: asked.index_combo and "Y",
        9370: asked.auction_id,
    }
    return "".join([f"{tag}={value}\x01" for tag, value in values.items() if value])


def _max_floor(terms: Terms) -> int | None:
    return None if terms.instructions is None else terms.instructions.max_floor
