"""What a client is told when it logs on."""

from gateway.fix.outbound.reports import Reports
from gateway.market.market import Market
from gateway.model.client import Client
from gateway.model.lifecycle import Status
from gateway.orders.statuses import notice_of, tell
from gateway.rules.time_in_force import is_standing


def greet(client: Client, is_first_today: bool, market: Market, reports: Reports) -> None:
    reports.writers[client.name].subscribed = None
    tell(
        client,
        [notice_of(scope, status) for scope, status in market.statuses().items() if status.halted],
        reports,
    )
    if is_first_today and client.settings.restate_carried_orders:
        for order in client.live_orders():
            is_carried = is_standing(order.terms.time_in_force) and order.entered_on < market.phase.trade_date
            if is_carried and order.status is not Status.PENDING_NEW:
                reports.restated(order, None)
