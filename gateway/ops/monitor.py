"""The core's account of what happens: plain counts and queued log lines, with no I/O."""

from logging import INFO, WARNING
from typing import Final, TypeVar

from gateway.model.reasons import Refusal
from gateway.ops.log_queue import LogQueue

UNKNOWN: Final = "unknown"  # stands for whatever a client made up, so that labels stay bounded

Key = TypeVar("Key")


class Monitor:
    def __init__(self) -> None:
        self.log = LogQueue()
        self.orders = 0
        self.fills = 0
        self.rejects: dict[tuple[str, str, str], int] = {}
        self.cancels: dict[str, int] = {}
        self.auctions: dict[str, int] = {"opening": 0, "coa": 0, "aim": 0}
        self.session_rejects: dict[str, int] = {}
        self.disconnects: dict[str, int] = {}
        self.gaps: dict[str, int] = {}

    def refused(self, client: str, cl_ord_id: str, refusal: Refusal, class_name: str, session: str) -> None:
        code = refusal.reason.code
        _count(self.rejects, (code, class_name or UNKNOWN, session))
        if self.log.admits(client):
            self.log.add(INFO, "reject", client=client, cl_ord_id=cl_ord_id, reason=code, text=refusal.text)

    def cancelled(self, cause: Refusal) -> None:
        _count(self.cancels, cause.reason.code)

    def auction(self, kind: str) -> None:
        _count(self.auctions, kind)

    def malformed(self, client: str, cl_ord_id: str, text: str) -> None:
        _count(self.session_rejects, client)
        if self.log.admits(client):
            self.log.add(
                INFO, "session reject", client=client, cl_ord_id=cl_ord_id, reason="malformed", text=text
            )

    def logged_on(self, client: str) -> None:
        if self.log.admits(client):
            self.log.add(INFO, "logon", client=client)

    def disconnected(self, peer: str, client: str, reason: str, detail: str) -> None:
        _count(self.disconnects, reason)
        if self.log.admits(client or UNKNOWN):
            self.log.add(
                INFO, "disconnect", client=client or UNKNOWN, peer=peer, reason=reason, detail=detail
            )

    def gap(self, client: str) -> None:
        _count(self.gaps, client)
        if self.log.admits(client):
            self.log.add(WARNING, "sequence gap", client=client)


def _count(counts: dict[Key, int], key: Key) -> None:
    counts[key] = counts.get(key, 0) + 1
