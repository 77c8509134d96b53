"""One trade date of one class, as instants, and the phases that these divide it into."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from gateway.model.choices import Eligibility, TradingSession, covers
from gateway.model.times import date_number


@dataclass(frozen=True)
class Phase:
    """A stretch of time in which nothing about a class's hours changes.

    It includes its start, but not its end. All that an order needs from the calendar is worked out here,
    once.
    """

    name: str  # gth, rth, curb, queuing or closed
    start_ns: int
    end_ns: int
    session: TradingSession | None  # in progress
    settings_session: TradingSession  # whose settings apply: the one in progress, else the next
    opens_with_rotation: bool
    takes_orders: bool
    takes_cancels: bool
    takes_standing_cancels: bool  # of GTC and GTD orders
    trade_date: int
    rth_close_ns: int
    class_sessions: frozenset[TradingSession]  # on an ordinary day, even if today is a half day
    day_ends_ns: dict[Eligibility, int]  # when Day orders expire; missing if no session is left
    rotations_due: frozenset[Eligibility]  # the orders that have an opening rotation still to come


class SessionSpan(NamedTuple):
    session: TradingSession
    start_ns: int
    end_ns: int
    opens_with_rotation: bool = True


class EntryWindow(NamedTuple):
    start_ns: int
    orders_end_ns: int
    cancels_end_ns: int
    standing_cancels_end_ns: int


@dataclass(frozen=True, slots=True)
class TradingDay:
    """A domestic holiday's GTH belongs to the next trading day, which then has two, each with its window."""

    trade_date: date
    spans: tuple[SessionSpan, ...]
    windows: tuple[EntryWindow, ...]
    class_sessions: frozenset[TradingSession]

    @property
    def rth_close_ns(self) -> int:
        return next(span.end_ns for span in self.spans if span.session is TradingSession.RTH)

    @property
    def last_close_ns(self) -> int:
        return self.spans[-1].end_ns

    @property
    def end_ns(self) -> int:
        """When the trade date rolls over, which is when the last cancels stop being taken."""
        return self.windows[-1].standing_cancels_end_ns

    def with_curb_from(self, start_ns: int) -> "TradingDay":
        """The day with its Curb delayed. An instant outside Curb changes nothing."""
        last = self.spans[-1]
        if last.session is not TradingSession.CURB or not last.start_ns < start_ns < last.end_ns:
            return self
        return replace(self, spans=(*self.spans[:-1], SessionSpan(last.session, start_ns, last.end_ns)))

    def phases(self, start_ns: int, next_session: TradingSession) -> list[Phase]:
        """From `start_ns`, where the day before ended, to this day's end, without a gap."""
        edges = {start_ns}
        edges.update(edge for window in self.windows for edge in window)
        edges.update(edge for span in self.spans for edge in (span.start_ns, span.end_ns))
        return [self._phase(start, end, next_session) for start, end in pairwise(sorted(edges))]

    def _phase(self, start_ns: int, end_ns: int, next_session: TradingSession) -> Phase:
        left = [span for span in self.spans if span.end_ns > start_ns]
        current = left[0] if left and left[0].start_ns <= start_ns else None
        rotations = [span.session for span in left if span is not current and span.opens_with_rotation]
        begun = [window for window in self.windows if window.start_ns <= start_ns]
        takes_orders = any(start_ns < window.orders_end_ns for window in begun)
        between_sessions = "queuing" if takes_orders else "closed"
        return Phase(
            name=current.session.value if current else between_sessions,
            start_ns=start_ns,
            end_ns=end_ns,
            session=current.session if current else None,
            settings_session=left[0].session if left else next_session,
            opens_with_rotation=current is not None and current.opens_with_rotation,
            takes_orders=takes_orders,
            takes_cancels=any(start_ns < window.cancels_end_ns for window in begun),
            takes_standing_cancels=any(start_ns < window.standing_cancels_end_ns for window in begun),
            trade_date=date_number(self.trade_date),
            rth_close_ns=self.rth_close_ns,
            class_sessions=self.class_sessions,
            # The last eligible span overwrites the earlier ones.
            day_ends_ns={e: span.end_ns for span in left for e in Eligibility if covers(e, span.session)},
            rotations_due=frozenset(e for session in rotations for e in Eligibility if covers(e, session)),
        )
