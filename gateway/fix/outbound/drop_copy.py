"""Copies of an EFID's reports, for the clients that watch it."""

from typing import Final

from gateway.fix.outbound.report_codes import TRADE, TRADE_CANCEL, TRADE_CORRECT, kind_text
from gateway.model.client import Client
from gateway.model.order import Order
from sessions.session import Session

_ABOUT_FILLS: Final = (TRADE, TRADE_CANCEL, TRADE_CORRECT)


class DropCopies:
    """A copy is sent like any report, so it is numbered and stored whether or not its reader is there."""

    __slots__ = ("_clients", "_of_all", "_of_fills", "readers")

    def __init__(self, clients: dict[str, Client]) -> None:
        self._clients = clients
        self.readers: set[str] = set()
        self._of_fills: dict[str, list[Session]] = {}  # by EFID
        self._of_all: dict[str, list[Session]] = {}

    def watch(self, reader: Session, efids: tuple[str, ...], fills_only: bool) -> None:
        self.readers.add(reader.name)
        for efid in dict.fromkeys(efids):
            self._of_fills.setdefault(efid, []).append(reader)
            if not fills_only:
                self._of_all.setdefault(efid, []).append(reader)

    def copy_execution(self, owner: Session, order: Order, exec_type: str, status: str, body: str) -> None:
        """`body` is the ExecutionReport as spelled for `owner`."""
        efid = self._efid(order.client, order)
        readers = (self._of_fills if exec_type in _ABOUT_FILLS else self._of_all).get(efid)
        if readers is None:
            return
        before, _, after = body.partition("\x01" + kind_text(owner, exec_type, status))
        for reader in readers:
            _send(
                reader, "8", f"{before}\x01{kind_text(reader, exec_type, status)}{after}", order.client, efid
            )

    def copy_cancel_reject(self, client: str, order: Order | None, body: str) -> None:
        efid = self._efid(client, order)
        for reader in self._of_all.get(efid, ()):
            _send(reader, "9", body, client, efid)

    def _efid(self, name: str, order: Order | None) -> str:
        """A refused order may claim another firm's EFID, and must not reach that firm's readers."""
        if order is not None and order.id != 0:
            return order.terms.efid
        client = self._clients[name]
        if order is not None and client.may_use(order.terms.efid):
            return order.terms.efid
        return client.default_efid


def _send(reader: Session, msg_type: str, body: str, client: str, efid: str) -> None:
    reader.send(msg_type, f"{body}109={client}\x01", f"128={efid}\x01{reader.route}")
