"""`Client`: log on, send orders and read their reports."""

import asyncio
import secrets
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from ssl import SSLContext
from typing import Self

from gateway.client.connection import Connection
from gateway.client.errors import ClientError, ClientTimeout
from gateway.client.inbox import Inbox, Match
from gateway.client.network import DEFAULT_FIX_ADDRESS, describe_failure, split_address
from gateway.client.report import Report
from gateway.client.session import ADMIN_TYPES, HEARTBEAT, LOGON, LOGOUT, TEST_REQUEST, Session
from gateway.client.terms import SIDES, Leg, Pairs, choose, common_terms, leg_group
from gateway.client.wire import Value, timestamp_now, to_fields
from gateway.model.series import parse_series

Tags = Mapping[int, Value | None]


class Client:
    """One firm's FIX session. `async with` logs on and out; a later `connect` resumes where it stopped.

    Each request returns the gateway's first answer to it. Whatever follows waits for `next_report`.
    `tags` adds fields to a request or overrides them, and a value of None leaves one out.
    """

    def __init__(
        self,
        name: str,
        password: str | None = None,
        *,
        address: str = DEFAULT_FIX_ADDRESS,
        target: str = "CURBGATE",
        fix: str = "4.2",
        heartbeat_s: int = 30,
        timeout_s: float = 5,
        tls: SSLContext | None = None,
    ) -> None:
        if fix not in ("4.2", "4.4"):
            raise ValueError(f"{fix!r} is not a FIX version served here: use 4.2 or 4.4")
        self.address = address
        self._name = name
        self._tls = tls
        self._logon = to_fields([(98, 0), (108, heartbeat_s), (554, password)])
        self._heartbeat_s = heartbeat_s
        self._timeout_s = timeout_s
        self._session = Session(f"FIX.{fix}", name, target, self._write, self._deliver)
        self._inbox = Inbox()
        self._connection: Connection | None = None
        self._numbers_agreed = False
        self._logout_sent = False
        # The random part keeps ClOrdIDs apart from those of orders that an earlier run left resting.
        self._id_prefix = secrets.token_hex(4)
        self._id_numbers = count(1)

    async def __aenter__(self) -> Self:
        await self.connect()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def connect(self, *, reset: bool = False) -> None:
        """Log on and recover any gap. The first logon, and one with `reset`, restarts both numbers at 1."""
        if self._connection is not None:
            raise ClientError(f"{self._name} is already connected")
        self._connection = await self._open()
        self._inbox.closed_because = None
        self._logout_sent = False
        if reset:
            self._numbers_agreed = False  # so that a refused reset is asked for again next time
        try:
            self._session.log_on(self._logon, reset=not self._numbers_agreed)
            await self._inbox.answer_behind_reports(
                lambda reply: reply.msg_type == LOGON, self._timeout_s, "answer"
            )
            self._numbers_agreed = True
            await self._round_trip()
        except ClientError as error:
            self.abort()
            raise type(error)(f"{self._name} cannot log on at {self.address}: {error}") from None
        except asyncio.CancelledError:
            self.abort()
            raise

    async def close(self) -> None:
        """Log out, reading on until the gateway confirms. Harmless when not connected."""
        if self._connection is None:
            return
        self._logout_sent = True
        self._session.send(LOGOUT, [])
        try:
            with suppress(ClientError):
                await self._inbox.answer(lambda reply: reply.msg_type == LOGOUT, self._timeout_s, "Logout")
        finally:
            self.abort()

    def abort(self) -> None:
        """Drop the connection without a Logout, as a crash would."""
        if self._connection is not None:
            self._connection.end("not connected")

    async def order(
        self,
        side: str,
        quantity: int,
        series: str,
        price: Value | None = None,
        *,
        stop: Value | None = None,
        tif: str = "day",
        sessions: str = "R",
        capacity: str = "C",
        cl_ord_id: str | None = None,
        tags: Tags | None = None,
    ) -> Report:
        """Send an opening order: a limit order with a price, a market order without."""
        terms = common_terms(quantity, price, stop, tif, sessions, capacity)
        terms |= {55: parse_series(series).osi, 54: choose("side", side, SIDES), 77: "O"}
        return await self._request("D", cl_ord_id, {**terms, 60: timestamp_now(), **(tags or {})})

    async def spread(
        self,
        legs: Iterable[Leg],
        quantity: int,
        price: Value | None = None,
        *,
        tif: str = "day",
        sessions: str = "R",
        capacity: str = "C",
        cl_ord_id: str | None = None,
        tags: Tags | None = None,
    ) -> Report:
        """Send a spread of (side, ratio, series) legs. A positive price is a debit, a negative a credit."""
        terms = common_terms(quantity, price, None, tif, sessions, capacity)
        terms |= {167: "MLEG", 60: timestamp_now(), **(tags or {})}
        group = leg_group(legs, terms.pop(564, "O"))
        return await self._request("AB", cl_ord_id, terms, group)

    async def cancel(
        self, orig_cl_ord_id: str, *, cl_ord_id: str | None = None, tags: Tags | None = None
    ) -> Report:
        return await self._request("F", cl_ord_id, {41: orig_cl_ord_id, **(tags or {})})

    async def replace(
        self,
        orig_cl_ord_id: str,
        quantity: int,
        price: Value | None,
        *,
        cl_ord_id: str | None = None,
        tags: Tags | None = None,
    ) -> Report:
        """Change an order's total size and price. From then on it goes by the answer's ClOrdID."""
        terms: Tags = {41: orig_cl_ord_id, 38: quantity, 44: price, **(tags or {})}
        return await self._request("G", cl_ord_id, terms)

    async def status(self, cl_ord_id: str, *, tags: Tags | None = None) -> Report:
        return await self._request("H", cl_ord_id, tags or {})

    def send(self, msg_type: str, fields: Tags | Iterable[tuple[int, Value | None]] = ()) -> int:
        """Send any message as given, without waiting, and return its MsgSeqNum. Pairs may repeat a tag."""
        if self._connection is None:
            raise ClientError(self._inbox.closed_because)
        pairs = fields.items() if isinstance(fields, Mapping) else fields
        return self._session.send(msg_type, to_fields(pairs))

    async def next_report(self, cl_ord_id: str | None = None, *, timeout_s: float | None = None) -> Report:
        """Take the oldest unread report, of any order or of one, waiting for it if need be."""
        return await self._inbox.take(
            lambda report: report.msg_type not in ADMIN_TYPES and cl_ord_id in (None, report.cl_ord_id),
            self._timeout_s if timeout_s is None else timeout_s,
            "report" if cl_ord_id is None else f"report for {cl_ord_id}",
        )

    async def next_notice(self, *, timeout_s: float | None = None) -> Report:
        """Take the oldest unread status message or auction announcement, waiting for it if need be."""
        return await self._inbox.take_notice(self._timeout_s if timeout_s is None else timeout_s)

    async def drain(self) -> list[Report]:
        """Take every unread report, once the gateway has caught up with all that this client sent."""
        if self._connection is not None:
            await self._round_trip()
        return self._inbox.take_all()

    async def _open(self) -> Connection:
        host, port = split_address(self.address)
        try:
            async with asyncio.timeout(self._timeout_s):
                _, connection = await asyncio.get_running_loop().create_connection(
                    lambda: Connection(self._session, self._heartbeat_s, self._on_end),
                    host,
                    port,
                    ssl=self._tls,
                )
        except TimeoutError:
            raise ClientTimeout(f"cannot connect to {self.address} within {self._timeout_s:g} s") from None
        except OSError as error:
            raise ClientError(f"cannot connect to {self.address}: {describe_failure(error)}") from None
        return connection

    async def _request(
        self, msg_type: str, cl_ord_id: str | None, terms: Tags, group: Pairs | None = None
    ) -> Report:
        fields = {11: self._new_id() if cl_ord_id is None else cl_ord_id, **terms}
        number = self.send(msg_type, [*fields.items(), *(group or ())])
        matches = _answer_to(msg_type, number, str(fields[11]))
        return await self._inbox.answer(matches, self._timeout_s, f"answer to {fields[11]}")

    async def _round_trip(self) -> None:
        test_id = self._new_id()
        self.send(TEST_REQUEST, {112: test_id})
        self._session.open_test_requests.add(test_id)
        try:
            await self._inbox.answer_behind_reports(
                lambda reply: reply.msg_type == HEARTBEAT and reply.get(112) == test_id,
                self._timeout_s,
                "answer to a TestRequest",
            )
        finally:
            self._session.open_test_requests.discard(test_id)

    def _new_id(self) -> str:
        return f"{self._id_prefix}-{next(self._id_numbers)}"

    def _write(self, frame: bytes) -> None:
        if self._connection is not None:
            self._connection.write(frame)

    def _deliver(self, message: Report) -> None:
        self._inbox.put(message)
        if message.msg_type == LOGOUT and self._connection is not None:
            if self._logout_sent:
                self.abort()
                return
            if self._numbers_agreed:
                self._session.send(LOGOUT, [])
            raise ClientError(message.text or "the gateway logged out")

    def _on_end(self, cause: str) -> None:
        self._connection = None
        self._inbox.close(cause)


def _answer_to(msg_type: str, number: int, cl_ord_id: str) -> Match:
    """Tell a request's answer from a fill or cancel of a live order that has the same ClOrdID."""

    def matches(report: Report) -> bool:
        if report.msg_type in ("3", "j"):
            return report.get(45) == str(number)
        if report.cl_ord_id != cl_ord_id:
            return False
        is_status = report.get(20) == "3" or report.get(150) == "I"
        if msg_type == "H":
            return is_status or report.refused
        if msg_type in ("F", "G"):
            return report.refused or 41 in report or report.get(150) == "M"
        return not is_status and report.get(150) in ("0", "8", "A")

    return matches
