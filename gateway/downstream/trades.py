"""Fills, busts and corrections: each is counted once, however often and however late it is reported."""

from typing import Final

from gateway.downstream.link import VenueLink
from gateway.downstream.listener import Listener
from gateway.downstream.rows import TradeRow
from gateway.downstream.trade_memory import Packages, TradeMemory
from gateway.downstream.venue_report import MAX_VALUE, VenueReport
from gateway.fix import fields as tags
from gateway.fix.inbound.errors import DecodeErrors
from gateway.fix.inbound.instruments import read_series
from gateway.fix.outbound.text import price_text
from gateway.model.order import Order
from gateway.model.strategy import Leg

_WORKING: Final = ("0", "1")  # OrdStatus


class Trades:
    def __init__(self, link: VenueLink, memory: TradeMemory, packages: Packages, listener: Listener) -> None:
        self._link = link
        self._memory = memory
        self._packages = packages
        self._listener = listener

    def is_repeat(self, report: VenueReport) -> bool:
        known = self._memory.get(_key(report, tags.EXEC_ID))
        return known is not None and known.exec_id != 0 and known.cum == report.cum

    def fill(self, report: VenueReport) -> None:
        order, route, cum = report.order, report.route, report.cum
        quantity, price = report.size(tags.LAST_QTY), _last_price(report)
        if not quantity or price is None or not _fits(order, quantity, price):
            self._on_unreconciled(report, "unreadable", "a fill has no usable LastQty(32) and LastPx(31)")
        elif is_leg(report):
            self._fill_leg(report, quantity, price)
        elif cum and cum <= route.inferred_to:
            self._remember(
                report, TradeRow(cum, route.inferred_exec_id, route.inferred_exec_id, quantity, price)
            )
        elif not (cum and cum <= order.filled and report.is_flagged_repeat):
            order.recount(quantity, quantity * price, max(order.leaves - quantity, 0))
            self._remember(report, self._listener.filled(order, quantity, price, None, 0, report.fields))
            if order.is_live and (report.status == "2" or (cum is not None and not report.agrees)):
                self._link.mark_unreconciled(order)

    def catch_up(self, report: VenueReport) -> None:
        """Report as one fill whatever the venue's total has that no fill told of."""
        order, cum = report.order, report.cum
        if cum is None or cum <= order.filled or report.agrees:
            return
        if report.route.struck:
            self._on_anomaly(report, "mismatch", f"CumQty(14) is {cum}, not {order.filled}, after a bust")
            return
        quantity, average = cum - order.filled, report.scaled(tags.AVG_PX)
        price = None if average is None else round((average * cum - order.filled_value) / quantity)
        if price is None or not _fits(order, quantity, price):
            self._on_anomaly(report, "mismatch", f"CumQty(14) is {cum}, not {order.filled}, with no AvgPx(6)")
            return
        self._on_anomaly(report, "missed_fill", f"{quantity} traded unreported, and is taken from the total")
        order.recount(quantity, quantity * price, max(order.leaves - quantity, 0))
        route = order.edit_route()
        route.inferred_to = cum
        route.inferred_exec_id = self._listener.filled(order, quantity, price, None, 0, {}).exec_id

    def amend(self, report: VenueReport, is_bust: bool) -> None:
        self._amend(report, _leg_part(report), is_bust)

    def amend_by_ucc(self, report: VenueReport, is_bust: bool) -> None:
        """It amends a spread's legs alone, and does not say that they are legs. The package follows them."""
        parts = [f"/{index}" for index in range(len(report.order.terms.legs or ()))]
        known = [
            part for part in parts if self._memory.get(_key_in(report, part, tags.EXEC_REF_ID)) is not None
        ]
        if len(known) > 1:  # the legs share an ExecID
            known = [f"/{_leg_index(report)}"]
        part = known[0] if known else ""
        earlier = self._memory.get(_key_in(report, part, tags.EXEC_ID))
        if earlier is not None and earlier.amends:
            return  # a repeat
        trade = self._amend(report, part, is_bust)
        if trade is not None and trade.package:
            self._follow_legs(report, trade.package)

    def _amend(self, report: VenueReport, part: str, is_bust: bool) -> TradeRow | None:
        """Returns the fill, if this changed it."""
        key = _key_in(report, part, tags.EXEC_REF_ID)
        trade = self._memory.get(key)
        if trade is not None and trade.amends:
            key = trade.amends
            trade = self._memory.get(key)
        if trade is None or trade.exec_id == 0:
            self._on_unreconciled(
                report, "unknown_trade", f"ExecRefID(19) {report.fields.get(tags.EXEC_REF_ID)!r}"
            )
            return None
        if report.fields.get(tags.MSG_TYPE) == "UCC":
            report.fields = report.fields | _as_corrected(report.fields, trade)
        quantity, price = (0, trade.price) if is_bust else (report.size(tags.LAST_QTY), _last_price(report))
        if quantity is None or price is None or not _fits(report.order, quantity, price):
            self._on_unreconciled(
                report, "unreadable", "a correction has no usable LastQty(32) and LastPx(31)"
            )
            return None
        if not self._change(report, key, trade, quantity, price):
            return None
        own_key = _key_in(report, part, tags.EXEC_ID)
        if own_key and own_key != key:
            self._memory.put(own_key, TradeRow(report.cum, 0, trade.exec_id, 0, 0, amends=key))
        if quantity == 0:
            self._bust_legs(report, trade)
        elif trade.legs:
            self._packages.expect_to_agree(report, key)
        if trade.package:
            self._packages.expect_to_agree(report, trade.package)
        return trade

    def _change(self, report: VenueReport, key: str, trade: TradeRow, quantity: int, price: int) -> bool:
        if trade.quantity == 0 or (quantity, price) == (trade.quantity, trade.price):
            return False
        if trade.leg is None:
            self._recount(report, quantity - trade.quantity, quantity * price - trade.quantity * trade.price)
        trade.exec_id = self._listener.amended(report.order, trade, quantity, price, report.fields)
        trade.quantity, trade.price = quantity, price
        self._memory.put(key, trade)
        return True

    def _bust_legs(self, report: VenueReport, package: TradeRow) -> None:
        """The venue may bust the package alone, and a firm in Cboe's dialect hears only of legs."""
        for key in package.legs:
            if (leg := self._memory.get(key)) is not None:
                self._change(_unspoken(report), key, leg, 0, leg.price)

    def _follow_legs(self, report: VenueReport, key: str) -> None:
        order, package = report.order, self._memory.get(key)
        found = None if package is None else self._packages.by_its_legs(package, order.terms.legs or ())
        if package is not None and found is not None and _fits(order, found[0], found[1]):
            self._change(_unspoken(report), key, package, found[0], found[1])

    def _recount(self, report: VenueReport, quantity: int, value: int) -> None:
        order, stated_leaves = report.order, report.size(tags.LEAVES_QTY)
        if order.is_live:
            leaves = max(order.leaves - max(quantity, 0), 0) if stated_leaves is None else stated_leaves
        else:
            leaves = 0
            if stated_leaves and report.status in _WORKING and not report.route.orphaned:
                self._link.cancel_orphan(order, "a bust or correction reopened it")
        order.recount(quantity, value, leaves)
        route = order.edit_route()
        if report.cum is None:
            route.struck -= quantity
        route.inferred_to = min(route.inferred_to, order.filled)

    def _fill_leg(self, report: VenueReport, quantity: int, price: int) -> None:
        """Legs are relayed as they come, and only the package's report counts towards the order."""
        order, leg, legs = report.order, _leg_index(report), report.order.terms.legs
        if legs is None or leg is None:
            self._on_anomaly(report, "unreadable", "a leg's fill names none of the order's legs")
            return
        package_key = self._package_key(report, legs, leg, quantity)
        package = self._memory.get(package_key) or TradeRow(None, 0, 0, 0, 0)  # its own report may follow
        trade = self._listener.filled(order, quantity, price, leg, package.first_exec_id, report.fields)
        if package_key and (key := _key(report, tags.EXEC_ID)):
            trade.package = package_key
            package.legs += (key,)
            self._memory.put(package_key, package)
        self._remember(report, trade)
        if order.is_live and (report.cum or 0) > order.filled * abs(legs[leg].ratio):
            self._link.expect(order).unreconciled = True  # the package's report may never come

    def _package_key(self, report: VenueReport, legs: tuple[Leg, ...], leg: int, quantity: int) -> str:
        """The one that SecondaryExecID(527) names, or else the latest, if this leg of that has room."""
        named, latest = _key_in(report, "", tags.SECONDARY_EXEC_ID), report.route.last_package
        is_latest = self._memory.get(named) is None and self._packages.has_room(latest, legs, leg, quantity)
        return latest if is_latest else named

    def _remember(self, report: VenueReport, trade: TradeRow) -> None:
        key = _key(report, tags.EXEC_ID)
        if not key:
            return
        trade.cum = report.cum
        if trade.leg is None and report.order.terms.legs is not None:
            report.order.edit_route().last_package = key
            early = self._memory.get(key)
            trade.legs = early.legs if early is not None and early.exec_id == 0 else ()
        self._memory.put(key, trade)

    def _on_unreconciled(self, report: VenueReport, kind: str, detail: str) -> None:
        self._on_anomaly(report, kind, detail)
        self._link.mark_unreconciled(report.order)

    def _on_anomaly(self, report: VenueReport, kind: str, detail: str) -> None:
        self._listener.on_anomaly(self._link.name, kind, report.fields.get(tags.CL_ORD_ID, ""), detail)


def is_leg(report: VenueReport) -> bool:
    return report.order.terms.legs is not None and report.fields.get(tags.MULTI_LEG_REPORTING_TYPE) == "2"


def _unspoken(report: VenueReport) -> VenueReport:
    """For a change that follows from the report, whose own words are about another fill."""
    return VenueReport({}, report.order, report.route, report.request)


def _as_corrected(fields: dict[int, str], trade: TradeRow) -> dict[int, str]:
    """A UCC's LastQty and LastPx are the first report's. What it does not correct stays as it stands."""
    return {
        tags.LAST_QTY: fields.get(tags.CORRECTED_SIZE, str(trade.quantity)),
        tags.LAST_PX: fields.get(tags.CORRECTED_PRICE, price_text(trade.price)),
    }


def _key(report: VenueReport, tag: int) -> str:
    return _key_in(report, _leg_part(report), tag)


def _leg_part(report: VenueReport) -> str:
    """Some venues give a package and its legs one ExecID, so a leg's key has its index."""
    return f"/{_leg_index(report)}" if is_leg(report) else ""


def _key_in(report: VenueReport, leg_part: str, tag: int) -> str:
    exec_id = report.fields.get(tag)
    return f"{report.order.id}{leg_part} {exec_id}" if exec_id else ""


def _leg_index(report: VenueReport) -> int | None:
    legs = report.order.terms.legs or ()
    reference = report.fields.get(tags.LEG_REF_ID)
    for index in range(len(legs)):
        if reference == str(index + 1):
            return index
    try:
        series = read_series(report.fields, DecodeErrors())
    except (KeyError, ValueError):  # it expects fields that a dictionary has checked
        return None
    return next((index for index, leg in enumerate(legs) if leg.series == series), None)


def _last_price(report: VenueReport) -> int | None:
    """A fill priced more finely than money is kept still counts; its own text is what is relayed."""
    price = report.price(tags.LAST_PX)
    if price is not None:
        return price
    scaled = report.scaled(tags.LAST_PX)
    return None if scaled is None else round(scaled)


def _fits(order: Order, quantity: int, price: int) -> bool:
    return abs(order.filled_value) + abs(price) * max(quantity, 1) < MAX_VALUE
