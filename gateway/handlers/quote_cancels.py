"""Cancel a client's bids and offers: by series, by underlying, or all of them."""

from typing import Final

from gateway.fix import fields as tags
from gateway.fix.inbound.flaws import Flaws
from gateway.fix.inbound.instruments import name_series
from gateway.fix.inbound.screen import unserved_field
from gateway.fix.outbound.reports import Reports
from gateway.fix.outbound.writer import QUOTES_REJECTED
from gateway.handlers.directory import MarketDirectory
from gateway.handlers.quotes import start_acknowledgement
from gateway.model import reasons
from gateway.model.client import Client
from gateway.model.reasons import Refusal
from gateway.model.series import Series
from gateway.orders.manager import OrderManager
from gateway.orders.outcomes import Outcomes
from sessions import Message

# QuoteCancelType(298)
_BY_SERIES: Final = "1"
_ALL: Final = "4"
_CANCELLED: Final = Refusal(reasons.USER, "the client cancelled its quotes")


class QuoteCancels:
    def __init__(
        self, manager: OrderManager, outcomes: Outcomes, reports: Reports, directory: MarketDirectory
    ) -> None:
        self._market = manager.market
        self._manager = manager
        self._outcomes = outcomes
        self._reports = reports
        self._directory = directory

    def handle(self, client: Client, message: Message) -> None:
        """Cancels all that it can, even if it must then report a part that it could not."""
        writer = self._reports.writers[client.name]
        acknowledgement = start_acknowledgement(writer, message)
        cancel_type = message.fields[tags.QUOTE_CANCEL_TYPE]
        flaws = Flaws()
        scope: set[Series | str] | None = None
        if (unserved := unserved_field(message, client)) is not None:
            flaws.first, scope = unserved, set()
        elif cancel_type != _ALL:
            scope = self._scope(client, message, cancel_type, flaws)
        efid = message.fields.get(tags.ON_BEHALF_OF_COMP_ID)
        orders = [
            order
            for live in client.quotes.values()
            for order in live
            if efid in (None, order.terms.efid)
            and (scope is None or order.terms.series in scope or order.class_name in scope)
        ]
        refusal = self._manager.withdraw_for_client(sorted(orders, key=lambda order: order.id), _CANCELLED)
        if flaws.first is not None:
            refusal = flaws.first
            self._outcomes.count_refusal(client.name, acknowledgement.quote_id, "", refusal)
        writer.acknowledge_quotes(
            acknowledgement, cancel_type if refusal is None else QUOTES_REJECTED, refusal
        )

    def _scope(self, client: Client, message: Message, cancel_type: str, flaws: Flaws) -> set[Series | str]:
        """The series, or the names of the classes, that the entries name."""
        entries = message.groups.get(tags.NO_QUOTE_ENTRIES, [])
        if not entries:
            flaws.add(reasons.INVALID_ORDER, f"QuoteCancelType(298) {cancel_type} needs NoQuoteEntries(295)")
        read = self._series if cancel_type == _BY_SERIES else self._class_name
        return {named for entry in entries if (named := read(client, entry.fields, flaws)) is not None}

    def _series(self, client: Client, fields: dict[int, str], flaws: Flaws) -> Series | None:
        series = name_series(fields, client, self._directory, flaws)
        if series is None or self._market.listing(series) is not None:
            return series
        if not any(quoted_series == series for _, quoted_series, _ in client.quotes):  # unlisted by a reload
            flaws.add(reasons.UNKNOWN_SERIES, f"{series.osi} is not listed")
        return series

    def _class_name(self, client: Client, fields: dict[int, str], flaws: Flaws) -> str | None:
        named = self._directory.class_named(client, fields.get(tags.UNDERLYING_SYMBOL, fields[tags.SYMBOL]))
        if isinstance(named, Refusal):
            flaws.add(named.reason, named.cause)
            return None
        return named
