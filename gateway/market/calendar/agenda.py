"""A trading day's sessions and deadlines, in words."""

# Not compiled: no order runs through it.

from collections.abc import Iterator, Mapping
from datetime import date

from gateway.market.calendar.calendar import Calendar
from gateway.market.calendar.days import DayKind
from gateway.market.calendar.trading_day import TradingDay
from gateway.market.classes.class_config import ClassConfig, resolve_settings, roots_with_tables
from gateway.market.classes.class_settings import Settlement
from gateway.market.classes.membership import Membership
from gateway.market.names import SESSION_NAMES, check_class_name
from gateway.market.series.catalog import Catalog
from gateway.model.choices import TradingSession
from gateway.model.times import to_eastern


def agenda(calendar: Calendar, classes: Mapping[str, ClassConfig], name: str, day: date) -> list[str]:
    """Lines for the first trading day from `day` on, for a class or root. Raises ValueError."""
    check_class_name(name)
    membership = Membership(classes, Catalog())
    class_name = membership.successor(membership.claimed.get(name, name))
    trading_day = calendar.trading_day(class_name, day)
    trade_date = trading_day.trade_date

    lines = []
    if trade_date != day:
        lines += [f"{day:%A %Y-%m-%d} is not a trading day: {calendar.day(day).name}. The next one:", ""]
    half = ", a half day" if calendar.day(trade_date).kind is DayKind.HALF else ""
    lines += [f"{class_name} on {trade_date:%A %Y-%m-%d}{half} (Eastern time)", ""]

    settlements = {
        root: resolve_settings(class_name, classes, root, TradingSession.RTH).settlement
        for root in sorted(roots_with_tables(class_name, classes))
        if root == class_name or membership.class_name(root) == class_name
    }
    events = [*_sessions(trading_day), *_deadlines(calendar, class_name, trade_date, settlements)]
    events.sort(key=lambda event: event[0])
    return lines + [f"  {to_eastern(time_ns):%a %Y-%m-%d %H:%M}  {text}" for time_ns, text in events]


def _sessions(day: TradingDay) -> Iterator[tuple[int, str]]:
    """Events with equal times are printed in the order that they are yielded."""
    for window in day.windows:
        yield window.start_ns, "Order entry opens"
    for span in day.spans:
        how = "opens with a rotation" if span.opens_with_rotation else "begins, with no rotation"
        yield span.start_ns, f"{SESSION_NAMES[span.session]} {how}"
        yield span.end_ns, f"{SESSION_NAMES[span.session]} ends"
    for window in day.windows:
        yield window.orders_end_ns, "Order entry closes"
        any_order = window.cancels_end_ns == window.standing_cancels_end_ns
        yield window.standing_cancels_end_ns, "Cancels end" if any_order else "GTC and GTD cancels end"


def _deadlines(
    calendar: Calendar, class_name: str, day: date, settlements: dict[str, Settlement]
) -> Iterator[tuple[int, str]]:
    next_day = calendar.trade_date_after(day)
    for settlement in Settlement:
        if roots := " and ".join(root for root, each in settlements.items() if each is settlement):
            expiry = next_day if settlement is Settlement.AM else day
            stops_at_ns = calendar.stops_at_ns(class_name, expiry, settlement)
            yield stops_at_ns, f"Any {roots} series expiring {expiry} stops trading"
    if set(settlements.values()) != {Settlement.AM}:
        due_ns = calendar.catastrophic_error_deadline_ns(class_name, day, expiry=day)
        yield due_ns, f"Catastrophic-error notices due for series expiring {day}"
    yield calendar.catastrophic_error_deadline_ns(class_name, day), "Catastrophic-error notices due"
