"""Writes requests in a venue's dialect, and refuses an order that the dialect cannot express.

No ClOrdID, CrossID, QuoteID or LegRefID of a firm's is sent.
"""

from typing import Final

from msgspec.structs import replace

from gateway.fix import codes, msg_types
from gateway.fix import fields as tags
from gateway.fix.dialects import Dialect
from gateway.fix.instructions import PORT_DEFAULTS, stated_instructions
from gateway.fix.outbound.standard import bare_legs_text, with_party
from gateway.fix.outbound.text import (
    SIDE_TEXTS,
    TIME_IN_FORCE_TEXTS,
    TYPE_TEXTS,
    effect_field,
    expiry_text,
    field,
    legs_text,
    price_field,
    series_text,
)
from gateway.fix.table import Use
from gateway.model.choices import Eligibility
from gateway.model.client_settings import DialectName
from gateway.model.reasons import NOT_AVAILABLE, Refusal
from gateway.model.strategy import Leg
from gateway.model.terms import Capacity, Side, Terms
from gateway.rules.cboe_port import port_fault

_AUTOMATED: Final = f"{tags.HANDL_INST}=1\x01"  # which standard FIX 4.2 requires
# What leaving these out means in our dialect. On Cboe's port it means route, expose and adjust the price.
_OUR_DEFAULTS: Final = {tags.ROUTING_INST: "B", tags.DISPLAY_INDICATOR: "R"}
_FIX42_CAPACITIES: Final = {
    Capacity.CUSTOMER: field(tags.CUSTOMER_OR_FIRM, "0"),
    Capacity.FIRM: field(tags.CUSTOMER_OR_FIRM, "1"),
}
_FIX44_CAPACITIES: Final = {
    Capacity.CUSTOMER: field(tags.ORDER_CAPACITY, "A"),
    Capacity.FIRM: field(tags.ORDER_CAPACITY, "P"),
    Capacity.MARKET_MAKER: field(tags.ORDER_CAPACITY, "P")
    + field(tags.ORDER_RESTRICTIONS, codes.MARKET_MAKING),
}
_CAPACITIES: Final = {capacity: field(tags.CAPACITY, capacity.value) for capacity in Capacity}
_FIRST_USER_DEFINED_TAG: Final = 5000
_WRITTEN_ANEW: Final = (tags.CROSS_TYPE, tags.CROSS_PRIORITIZATION)
_PACKAGE_PRICES: Final = (tags.PRICE, tags.LAST_PX, tags.AVG_PX, tags.WORKING_PRICE, tags.CORRECTED_PRICE)


class RequestWriter:
    """It writes a request's MsgType and body. `VenueLink` adds the ClOrdIDs and TransactTime(60)."""

    def __init__(self, dialect: Dialect, omit_tags: frozenset[int]) -> None:
        self.dialect = dialect
        self._omit_tags = omit_tags
        self._is_cboe = dialect.name is DialectName.CBOE
        self._is_standard = dialect.name is DialectName.STANDARD
        self._no_effect = "N" if self._is_cboe else ""
        standard = _FIX42_CAPACITIES if dialect.is_fix42 else _FIX44_CAPACITIES
        self._capacities = standard if self._is_standard else _CAPACITIES

    def refusal(self, terms: Terms, class_name: str) -> Refusal | None:
        cause = port_fault(terms, class_name) if self._is_cboe else None
        if cause is None and (lacking := self._inexpressible(terms)):
            cause = f"the book speaks {self.dialect}, which has no {lacking}"
        return None if cause is None else Refusal(NOT_AVAILABLE, cause)

    def cross_refusal(self, contra_count: int) -> Refusal | None:
        if contra_count == 1 or self.dialect.has("side", tags.NO_ALLOCS):
            return None
        return Refusal(
            NOT_AVAILABLE, f"the book speaks {self.dialect}, which has no NoAllocs(78) for several contras"
        )

    def header(self, terms: Terms) -> str:
        sub_id = terms.kept_text(tags.ON_BEHALF_OF_SUB_ID) if self._is_cboe else ""
        return f"{tags.ON_BEHALF_OF_COMP_ID}={terms.efid}\x01{field(tags.ON_BEHALF_OF_SUB_ID, sub_id)}"

    def order(self, terms: Terms) -> tuple[str, str]:
        body = self._whole_order(self._as_sent(terms))
        if self._is_standard and terms.instructions is not None:
            body += field(tags.QUOTE_REQ_ID, terms.instructions.auction_id)
        return msg_types.NEW_ORDER_SINGLE if terms.legs is None else msg_types.NEW_ORDER_MULTILEG, body

    def replace(self, old: Terms, new: Terms, cancels_if_refused: bool) -> tuple[str, str]:
        """Cboe's port takes only what may change. Others get the whole order again, as the standard asks."""
        max_floor = _max_floor(new)
        ends_reserve = field(tags.MAX_FLOOR, "0" if _max_floor(old) and not max_floor else "")
        if not self._is_cboe:
            is_multileg = self._is_standard and new.legs is not None
            msg_type = msg_types.MULTILEG_REPLACE if is_multileg else msg_types.ORDER_REPLACE_REQUEST
            return msg_type, self._whole_order(new) + ends_reserve
        new = self._as_sent(new)
        amended = [field(tag, text) for tag, text in self._forwarded(new) if tags.FIELDS[tag].amendable]
        return msg_types.ORDER_REPLACE_REQUEST, (
            f"{tags.ORDER_QTY}={new.quantity}\x01{TYPE_TEXTS[new.order_type]}"
            f"{price_field(tags.PRICE, new.price)}"
            f"{price_field(tags.STOP_PX, new.stop_price)}"
            f"{field(tags.MAX_FLOOR, str(max_floor or ''))}{ends_reserve}"
            f"{field(tags.CANCEL_ORIG_ON_REJECT, 'Y' if cancels_if_refused else '')}{''.join(amended)}"
        )

    def cancel(self, terms: Terms) -> str:
        """Cboe's port needs nothing, and would refuse a size that it has just restated."""
        return "" if self._is_cboe else f"{self.reference(terms)}{tags.ORDER_QTY}={terms.quantity}\x01"

    def reference(self, terms: Terms) -> str:
        """What a cancel or a status request repeats of its order."""
        return self._instrument(terms, None) + SIDE_TEXTS[terms.side]

    def cross(self, orders: list[tuple[str, Terms]]) -> tuple[str, str]:
        """Each order with its ClOrdID, the agency's first. The sides go last, to end their group."""
        cross_id, agency = orders[0]
        # The orders share the legs. One whose legs all open, or all close, says so on its own side.
        legs = agency.legs
        if legs is not None:
            mixed = [terms.legs for _, terms in orders if terms.legs and _opens(terms) is None]
            legs = mixed[0] if mixed else tuple([replace(leg, opens=None) for leg in legs])
        in_allocations = self._is_cboe or len(orders) > 2
        place = "allocation" if in_allocations else "side"
        body = (
            f"{tags.CROSS_ID}={cross_id}\x01{tags.CROSS_TYPE}={agency.kept_text(tags.CROSS_TYPE) or '1'}\x01"
            f"{tags.CROSS_PRIORITIZATION}={codes.SIDE_CODES[agency.side]}\x01"
            f"{self._instrument(agency, legs, True)}"
            f"{field(tags.ORDER_QTY, str(agency.quantity) if in_allocations else '')}"
            f"{self._shared_terms(agency, False)}{self._kept(agency, place, False)}{tags.NO_SIDES}=2\x01"
        )
        for side in (orders[:1], orders[1:]):
            body += SIDE_TEXTS[side[0][1].side] + field(
                tags.NO_ALLOCS, str(len(side)) if in_allocations else ""
            )
            body += "".join([self._cross_order(cl_ord_id, terms, place) for cl_ord_id, terms in side])
        is_multileg = legs is not None and not self._is_standard
        return msg_types.NEW_ORDER_CROSS_MULTILEG if is_multileg else msg_types.NEW_ORDER_CROSS, body

    def as_ordered(self, terms: Terms, fields: dict[int, str]) -> dict[int, str]:
        """A venue's report, with a reversed spread's prices given the sign that its client sent."""
        if not self._is_reversed(terms) or fields.get(tags.MULTI_LEG_REPORTING_TYPE) == codes.LEG_REPORT:
            return fields
        is_ucc = fields.get(tags.MSG_TYPE) == msg_types.TRADE_CANCEL_OR_CORRECT
        if is_ucc and fields.get(tags.SECURITY_TYPE) != "MLEG":
            return fields
        return fields | {tag: _negated(fields[tag]) for tag in _PACKAGE_PRICES if tag in fields}

    def _is_reversed(self, terms: Terms) -> bool:
        """Cboe's port reads whole legs as they are written, so a sale goes as the purchase of the reverse."""
        if not self._is_cboe or terms.legs is None or terms.side is Side.BUY:
            return False
        return terms.instructions is None or not terms.instructions.cross_id

    def _as_sent(self, terms: Terms) -> Terms:
        if not self._is_reversed(terms):
            return terms
        legs = tuple([replace(leg, ratio=-leg.ratio) for leg in terms.legs or ()])
        return replace(terms, side=Side.BUY, legs=legs, price=None if terms.price is None else -terms.price)

    def _inexpressible(self, terms: Terms) -> str:
        """The first of the order's fields or codes that the dialect lacks, as a refusal words it."""
        if self._is_standard and (lacking := self._beyond_the_standard(terms)):
            return lacking
        for tag, _ in self._forwarded(terms) if terms.kept else ():
            if not self._has_field(tag):
                return f"{tags.label(tag)}; leave it out, or have the book's omit_tags drop it"
        cross_type = terms.kept_text(tags.CROSS_TYPE)
        if cross_type and not self.dialect.has_code(tags.CROSS_TYPE, cross_type):
            return f"CrossType(549) {cross_type}"
        return ""

    def _has_field(self, tag: int) -> bool:
        if self._is_standard and tag < _FIRST_USER_DEFINED_TAG:
            return bool(tags.FIELDS[tag].stock & self.dialect.variant)
        return self.dialect.has_anywhere(msg_types.NEW_ORDER_CROSS, tag)

    def _beyond_the_standard(self, terms: Terms) -> str:
        is_fix42 = self.dialect.is_fix42
        is_crossed = terms.instructions is not None and terms.instructions.cross_id
        if is_fix42 and terms.legs is not None:
            return "spreads, NoLegs(555)"
        if is_fix42 and is_crossed:
            return "crosses, CrossID(548)"
        if is_crossed and any(leg.kept for leg in terms.legs or ()):
            return "LegPrice(566) or LegDelta(22024) in a cross"
        if is_crossed and len({leg.opens for leg in terms.legs or ()}) > 1:
            return "LegPositionEffect(564) in a cross, for legs that do not all open or all close"
        if not self.dialect.has_code(
            tags.TIME_IN_FORCE, code := codes.TIME_IN_FORCE_CODES[terms.time_in_force]
        ):
            return f"TimeInForce(59) {code}"
        if terms.capacity not in self._capacities:
            return f"Capacity(47) {terms.capacity.value}"
        stated = stated_instructions(terms)
        if "f" in stated.get(tags.EXEC_INST, ""):
            return "ExecInst(18) f"
        price_type = stated.get(tags.PRICE_TYPE, "")
        return f"PriceType(423) {price_type}" if price_type == "D" or (price_type and is_fix42) else ""

    def _whole_order(self, terms: Terms) -> str:
        return (
            f"{'' if self._is_cboe else _AUTOMATED}{self._instrument(terms, terms.legs)}"
            f"{SIDE_TEXTS[terms.side]}"
            f"{self._own_terms(terms, tags.ORDER_QTY, terms.opens, terms.legs is None)}"
            f"{self._shared_terms(terms, True)}"
            f"{self._kept(terms, '', False)}"
        )

    def _instrument(self, terms: Terms, legs: tuple[Leg, ...] | None, in_cross: bool = False) -> str:
        if terms.series is not None:
            as_fix44 = self._is_standard and not self.dialect.is_fix42
            return f"{tags.SYMBOL}={terms.series.root}\x01{series_text(terms.series, as_fix44)}"
        assert terms.legs is not None
        # To Cboe's port, a Symbol here would be a complex instrument's ID.
        head = (
            f"{field(tags.SYMBOL, '' if self._is_cboe else terms.legs[0].series.root)}"
            f"{tags.SECURITY_TYPE}=MLEG\x01"
        )
        if legs is None:
            return head
        if self._is_standard and in_cross:
            return head + bare_legs_text(legs)
        numbered = tuple([replace(leg, reference="") for leg in legs])
        return head + legs_text(numbered, self._is_standard, "" if in_cross else self._no_effect, True)

    def _cross_order(self, cl_ord_id: str, terms: Terms, place: str) -> str:
        """One order of a cross, as an entry of the group `place`."""
        cl_ord_id_text, opens = field(tags.CL_ORD_ID, cl_ord_id), _opens(terms)
        states_effect = opens is not None or all(leg.opens is None for leg in terms.legs or ())
        if place == "side":
            own = cl_ord_id_text + self._own_terms(terms, tags.ORDER_QTY, opens, states_effect)
        else:
            own = (
                f"{tags.ALLOC_QTY}={terms.quantity}\x01{cl_ord_id_text}"
                f"{self._own_terms(terms, 0, opens, states_effect)}"
            )
        return own + self._kept(terms, place, True)

    def _own_terms(self, terms: Terms, quantity_tag: int, opens: bool | None, states_effect: bool) -> str:
        """What differs between the orders of a cross."""
        quantity = field(quantity_tag, str(terms.quantity) if quantity_tag else "")
        effect = effect_field(tags.OPEN_CLOSE, opens, self._no_effect) if states_effect else ""
        return f"{field(tags.ACCOUNT, terms.account)}{quantity}{self._capacities[terms.capacity]}{effect}"

    def _shared_terms(self, terms: Terms, can_rest: bool) -> str:
        text = TYPE_TEXTS[terms.order_type]
        if can_rest or not self._is_cboe:
            text += TIME_IN_FORCE_TEXTS[terms.time_in_force]
        text += price_field(tags.PRICE, terms.price) + price_field(tags.STOP_PX, terms.stop_price)
        text += expiry_text(terms, self._is_standard) + self._eligibility(terms.eligibility)
        if terms.instructions is None and not terms.kept and not self._is_cboe:
            return text
        stated = stated_instructions(terms)
        if tags.PREVENT_MATCH in stated:  # always by EFID: to the venue, all our clients are one firm
            stated[tags.PREVENT_MATCH] = f"{stated[tags.PREVENT_MATCH][0]}M{stated[tags.PREVENT_MATCH][2:]}"
        if self._is_cboe and can_rest:
            stated = _made_explicit(stated, terms)
        elif self._is_standard:
            stated.pop(tags.AUCTION_ID, None)  # a new order has it in QuoteReqID(131)
        return text + "".join([field(tag, value) for tag, value in stated.items()])

    def _eligibility(self, eligibility: Eligibility) -> str:
        if eligibility is Eligibility.RTH_ONLY:
            return ""
        if not self._is_standard:
            return field(tags.SESSION_ELIGIBILITY, eligibility.value)
        sessions = [field(tags.TRADING_SESSION_ID, session) for session in codes.SESSIONS_OF[eligibility]]
        return f"{tags.NO_TRADING_SESSIONS}={len(sessions)}\x01{''.join(sessions)}"

    def _kept(self, terms: Terms, place: str, is_inside: bool) -> str:
        """The kept fields that belong inside a cross's side or allocation, or else all the others."""
        if not terms.kept:
            return ""
        pairs = self._forwarded(terms)
        return "".join([field(tag, text) for tag, text in pairs if self.dialect.has(place, tag) == is_inside])

    def _forwarded(self, terms: Terms) -> list[tuple[int, str]]:
        """The kept fields that nothing else here writes. Standard FIX 4.4 has some of them as parties."""
        kept = {
            tag: text
            for tag, text in terms.kept
            if tags.FIELDS[tag].use is Use.KEPT and tag not in self._omit_tags and tag not in _WRITTEN_ANEW
        }
        if self._is_standard and not self.dialect.is_fix42:
            for tag in [tag for tag in kept if tags.FIELDS[tag].party_role]:
                kept[tags.NO_PARTY_IDS] = with_party(kept.get(tags.NO_PARTY_IDS, "0"), tag, kept.pop(tag))
        return list(kept.items())


def _made_explicit(stated: dict[int, str], terms: Terms) -> dict[int, str]:
    """State what the firm's own dialect only implies, so that the defaults of Cboe's port never apply."""
    if terms.legs is not None:
        return {tags.ROUTING_INST: "B"} | stated
    if terms.port_defaults:
        return PORT_DEFAULTS | stated
    stated = _OUR_DEFAULTS | stated
    if stated[tags.ROUTING_INST] in ("B", "P"):
        stated[tags.ROUTING_INST] += "L"
    return stated


def _opens(terms: Terms) -> bool | None:
    effects = {terms.opens} if terms.legs is None else {leg.opens for leg in terms.legs}
    return effects.pop() if len(effects) == 1 else None


def _max_floor(terms: Terms) -> int | None:
    return None if terms.instructions is None else terms.instructions.max_floor


def _negated(price: str) -> str:
    return price[1:] if price.startswith("-") else f"-{price}" if price.strip("0.") else price
