"""Give one logged request to the gateway's decoder and rules, with what the log shows of its order."""

from collections.abc import Iterator
from itertools import count
from typing import Final

from gateway.fix import tags
from gateway.fix.inbound.bulk import decode_bulk
from gateway.fix.inbound.crosses import decode_cross
from gateway.fix.inbound.decode import decode_order, decode_replace
from gateway.fix.inbound.mass_cancels import decode_mass_cancel
from gateway.logcheck.blotter import Attempt, Blotter, Firm
from gateway.logcheck.markets import Markets
from gateway.market.market import Market
from gateway.model import reasons
from gateway.model.commands import Request
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.terms import Side
from gateway.model.times import NEVER
from gateway.orders.manager import unknown_order
from gateway.rules.controls import NO_CONTROLS
from gateway.rules.entry import Entry
from gateway.rules.rulebook import check_cancel, check_cross, check_entry
from gateway.rules.time_in_force import is_standing
from sessions.message import Message

# A refusal, None for a pass, or why the log cannot tell.
Verdict = Refusal | str | None

UNSEEN_ORDER: Final = "the log does not show the order that it names to be live"
REUSED_ID: Final = "its ClOrdID is reused, and no report says whether the first order is live"
MASS_CANCEL: Final = "it cancels whatever was live, which the log may not show"
UNKNOWN_UNDERLYING: Final = "only a series file can say whether its legs' roots share an underlying"


class Judge:
    def __init__(self, markets: Markets, blotter: Blotter) -> None:
        self._markets = markets
        self._blotter = blotter
        self._order_ids = count(1)

    def verdicts(
        self, market: Market, firm: Firm, message: Message, line: int
    ) -> Iterator[tuple[str, Verdict]]:
        """Each request in the message, by name."""
        fields, msg_type, efid = message.fields, message.msg_type, firm.client.default_efid
        if msg_type == "i":
            yield from self._bulk(market, firm, message)
        elif msg_type == "Z":
            yield fields.get(tags.QUOTE_ID, ""), MASS_CANCEL
        elif msg_type in ("s", "As"):
            yield fields[tags.CROSS_ID], self._enter(market, firm, decode_cross(message, efid), line)
        elif msg_type in ("D", "AB"):
            yield fields[tags.CL_ORD_ID], self._enter(market, firm, (decode_order(message, efid),), line)
        elif msg_type == "F" and tags.MASS_CANCEL_INST in fields:
            request = decode_mass_cancel(fields[tags.MASS_CANCEL_INST])
            yield fields[tags.CL_ORD_ID], request if isinstance(request, Refusal) else MASS_CANCEL
        else:
            yield fields[tags.CL_ORD_ID], self._change(market, firm, message, line)

    def _enter(
        self,
        market: Market,
        firm: Firm,
        requests: tuple[Request, ...],
        line: int,
        replacing: Order | None = None,
    ) -> Verdict:
        """An order, a replace, or the two halves of a cross."""
        names = [self._blotter.name(firm, request.cl_ord_id) for request in requests]
        holders = [live for name in names if (live := name.surely_live(firm, market.now_ns))]
        firm.client.orders = {each.order.cl_ord_id: each.order for each in holders}
        # Credit is measured from what the old terms reserve, so it needs them to be counted.
        is_counted = replacing is None or replacing.reserved is not None
        controls = firm.controls if is_counted else NO_CONTROLS
        if replacing is not None:
            firm.client.orders[replacing.cl_ord_id] = replacing
        for request in requests:
            self._markets.meet(request.terms)
        entries = [Entry(market, firm.client, request, replacing, controls) for request in requests]

        refusal = check_entry(entries[0]) if len(entries) == 1 else check_cross(*entries)
        verdict: Verdict = refusal
        if refusal is None:
            if any(name.possibly_live(firm, market.now_ns) for name in names):
                verdict = REUSED_ID
        elif refusal.reason is reasons.DUPLICATE_ORDER_ID and holders:
            holder = holders[0]  # its OrderID here is our own count, which would mean nothing to the reader
            cause = refusal.cause.replace(
                f"live order {holder.order.id}", f"the live order on line {holder.line}"
            )
            verdict = Refusal(refusal.reason, cause)
        elif (
            refusal.reason is reasons.INVALID_LEGS and self._markets.lists_all and _spans_classes(entries[0])
        ):
            verdict = UNKNOWN_UNDERLYING

        for name, entry in zip(names, entries, strict=True):
            class_name = "" if entry.option_class is None else entry.option_class.name
            order = Order(
                next(self._order_ids), entry.client.name, entry.request.cl_ord_id, class_name, entry.terms
            )
            order.entered_on = firm.trade_date
            replaces = None if replacing is None else replacing.cl_ord_id
            name.add(
                Attempt(order, line, _ends_ns(entry), not isinstance(verdict, Refusal), replaces),
                market.now_ns,
            )
        return verdict

    def _change(self, market: Market, firm: Firm, message: Message, line: int) -> Verdict:
        orig_cl_ord_id = message.fields[tags.ORIG_CL_ORD_ID]
        name = self._blotter.name(firm, orig_cl_ord_id)
        candidates = name.possibly_live(firm, market.now_ns)
        if not candidates and name.live is not None:
            candidates = [name.live]  # past its time, but no report has ended it
        if not candidates and not name.unanswered and not name.unfollowed_line:
            if name.ended is not None:
                return Refusal(reasons.TOO_LATE, f"the log has reported the order {name.ended}")
            if name.is_vacant:
                return unknown_order(orig_cl_ord_id)

        verdict: Verdict
        if len(candidates) != 1 or not candidates[0].order.class_name:
            verdict = REUSED_ID if len(candidates) > 1 else UNSEEN_ORDER
            if message.msg_type == "G":
                self._blotter.name(firm, message.fields[tags.CL_ORD_ID]).forget_end()
        elif message.msg_type == "F":
            verdict = check_cancel(market, candidates[0].order)
        else:
            order = candidates[0].order
            verdict = self._enter(market, firm, (decode_replace(message, order.terms),), line, order)
        for each in candidates:
            each.changes_sent += 1
            firm.release(each.order)
        return verdict

    def _bulk(self, market: Market, firm: Firm, message: Message) -> Iterator[tuple[str, Verdict]]:
        quote_id = message.fields[tags.QUOTE_ID]
        quotes = decode_bulk(message, firm.client.default_efid)
        if isinstance(quotes, Refusal):
            yield quote_id, quotes
            return
        firm.client.orders = {}
        for quote in quotes:
            terms = quote.terms
            name = f"{quote_id}:{quote.entry_id}:{'B' if terms.side is Side.BUY else 'S'}"
            if terms.quantity == 0 and quote.flaws.first is None:
                yield name, MASS_CANCEL
            else:
                self._markets.meet(terms)
                yield name, check_entry(Entry(market, firm.client, Request(name, terms, quote.flaws.first)))


def _spans_classes(entry: Entry) -> bool:
    return len({listing.option_class.name for listing in entry.listings}) > 1


def _ends_ns(entry: Entry) -> int:
    terms = entry.terms
    ends_ns = min([listing.stops_at_ns for listing in entry.listings], default=NEVER)
    if is_standing(terms.time_in_force):
        return min(ends_ns, terms.expire_ns or NEVER)
    day_ends_ns = None if entry.option_class is None else entry.option_class.day_ends_ns(terms.eligibility)
    return min(ends_ns, day_ends_ns or entry.market.next_change_ns)
