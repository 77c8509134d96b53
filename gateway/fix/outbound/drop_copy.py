"""Copies of an EFID's reports, for the clients that watch it. Each reads them in its own dialect."""

from typing import Final

from gateway.fix import codes
from gateway.fix import fields as tags
from gateway.fix.outbound.events import CancelReject, Execution
from gateway.fix.outbound.writer import Writer
from gateway.model.client import Client
from gateway.model.order import Order

_ABOUT_FILLS: Final = (codes.TRADE, codes.TRADE_CANCEL, codes.TRADE_CORRECT)


class DropCopies:
    """A copy is sent like any report, so it is numbered and stored whether or not its reader is logged on."""

    __slots__ = ("_clients", "_of_all", "_of_fills", "readers")

    def __init__(self, clients: dict[str, Client]) -> None:
        self._clients = clients
        self.readers: set[str] = set()
        self._of_fills: dict[str, list[Writer]] = {}  # by EFID
        self._of_all: dict[str, list[Writer]] = {}

    def watch(self, reader: Writer, efids: tuple[str, ...], fills_only: bool) -> None:
        self.readers.add(reader.session.name)
        for efid in dict.fromkeys(efids):
            self._of_fills.setdefault(efid, []).append(reader)
            if not fills_only:
                self._of_all.setdefault(efid, []).append(reader)

    def copy_execution(self, report: Execution) -> None:
        client = report.order.client
        efid = self._efid(client, report.order)
        for reader in (self._of_fills if report.exec_type in _ABOUT_FILLS else self._of_all).get(efid, ()):
            reader.execution(report, _header(reader, efid), client)

    def copy_cancel_reject(self, client: str, reject: CancelReject, time_text: str) -> None:
        efid = self._efid(client, reject.order)
        for reader in self._of_all.get(efid, ()):
            reader.cancel_reject(reject, time_text, _header(reader, efid), client)

    def _efid(self, name: str, order: Order | None) -> str:
        """A refused order may claim another firm's EFID, and must not reach that firm's readers."""
        if order is not None and order.id != 0:
            return order.terms.efid
        client = self._clients[name]
        if order is not None and client.may_use(order.terms.efid):
            return order.terms.efid
        return client.default_efid


def _header(reader: Writer, efid: str) -> str:
    return f"{tags.DELIVER_TO_COMP_ID}={efid}\x01{reader.session.route}"
