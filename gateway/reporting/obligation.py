"""A market maker's quoting obligation: seconds quoted over seconds open (Rule 5.52(d))."""

# Not compiled: no order runs through it.

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Final, NamedTuple

from gateway.market.market import Market
from gateway.market.series.listing import Listing
from gateway.model.choices import TradingSession
from gateway.model.times import number_date
from gateway.reporting.rows import ClassDay

REQUIRED_PERCENT: Final = 60
_LONGEST_LIFE: Final = timedelta(days=270)


class Line(NamedTuple):
    """One line of the report. Times are summed over the series of the class."""

    class_name: str
    session: TradingSession
    series: int
    quoted_ns: int
    open_ns: int


def is_counted(market: Market, listing: Listing, trade_date: int) -> bool:
    """Adjusted series, those added that day, quarterlies and far expiries are left out."""
    series = listing.series
    expiry = number_date(series.expiry)
    return (
        not series.root[-1].isdigit()
        and listing.listed_on < trade_date
        and timedelta(0) <= expiry - number_date(trade_date) <= _LONGEST_LIFE
        and not _ends_quarter(market, expiry)
    )


def lines(market: Market, day: ClassDay, client: str) -> Iterator[Line]:
    """A line for each session in which the client quoted at all; the others do not count."""
    quoted_ns = day.quoted_ns.get(client, {})
    stops = [listing.stops_at_ns for listing in _counted(market, day)] if quoted_ns else []
    for session in TradingSession:
        if quoted_ns.get(session):
            open_ns = sum(
                max(0, min(span.end_ns, day.as_of_ns, stop_ns) - span.start_ns)
                for span in day.spans
                if span.session is session
                for stop_ns in stops
            )
            yield Line(day.class_name, session, len(stops), quoted_ns[session], open_ns)


def is_met(quoted_ns: int, open_ns: int) -> bool:
    return quoted_ns * 100 >= open_ns * REQUIRED_PERCENT


def _counted(market: Market, day: ClassDay) -> Iterator[Listing]:
    for root in market.catalog.roots():
        if market.class_name(root) == day.class_name:
            for series in market.catalog.series_of(root):
                listing = market.listing(series)
                if listing is not None and is_counted(market, listing, day.trade_date):
                    yield listing


def _ends_quarter(market: Market, expiry: date) -> bool:
    """Assumed to mark a quarterly series, since no series file says which they are."""
    return expiry.month % 3 == 0 and market.calendar.trade_date_after(expiry).month != expiry.month
