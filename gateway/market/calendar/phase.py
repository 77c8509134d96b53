"""A stretch of time during which nothing about a class's hours changes."""

from dataclasses import dataclass

from gateway.model.choices import Eligibility, TradingSession


@dataclass(frozen=True)
class Phase:
    """Includes its start and excludes its end. All an order asks of the calendar is worked out here, once."""

    name: str  # gth, rth, curb, queuing or closed
    start_ns: int
    end_ns: int
    session: TradingSession | None  # in progress
    settings_session: TradingSession  # in progress, else the next
    opens_with_rotation: bool
    takes_orders: bool
    takes_cancels: bool
    takes_standing_cancels: bool  # of GTC and GTD orders
    trade_date: int
    rth_close_ns: int
    class_sessions: frozenset[TradingSession]  # those the class has, even if a half day drops one
    day_ends_ns: dict[Eligibility, int]  # no entry once the last eligible session is over
    rotations_due: frozenset[Eligibility]
