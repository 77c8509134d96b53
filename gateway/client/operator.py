"""`Operator`: a small client of the gateway's HTTP API."""

import asyncio
import json
from http.client import HTTPConnection, HTTPException, HTTPSConnection, RemoteDisconnected
from ssl import SSLContext
from typing import Any, Final

from gateway.client.errors import ClientError, ClientTimeout
from gateway.client.network import DEFAULT_HTTP_ADDRESS, describe_failure, split_address, tls_context

MAX_ANSWER_BYTES: Final = 1 << 20


class Operator:
    """Reads a gateway's status, moves its simulated clock and reloads it. It never goes through a proxy."""

    def __init__(
        self,
        address: str = DEFAULT_HTTP_ADDRESS,
        token: str | None = None,
        *,
        timeout_s: float = 30,
        tls: SSLContext | None = None,
    ) -> None:
        self._tls = tls or (tls_context() if address.startswith("https://") else None)
        self._address = address.removeprefix("http://").removeprefix("https://").rstrip("/")
        self._host, self._port = split_address(self._address)
        self._timeout_s = timeout_s
        self._headers = {"Content-Type": b"application/json"}
        if token:
            if not token.isprintable():
                raise ValueError("the token holds a control character")
            self._headers["Authorization"] = f"Bearer {token}".encode()

    async def status(self) -> dict[str, Any]:
        """The market's `time`, `trade_date` and `session`."""
        return await asyncio.to_thread(self._call, "GET", "/api/status", None)

    async def move_clock(self, time: str) -> dict[str, Any]:
        """Move forward to an ISO time, HH:MM, or the next `gth`, `rth` or `curb`; return the status."""
        return await asyncio.to_thread(self._call, "POST", "/api/clock", json.dumps({"time": time}))

    async def reload(self) -> dict[str, Any]:
        """Have the gateway read its files again; return what changed."""
        return await asyncio.to_thread(self._call, "POST", "/api/reload", None, "summary")

    def _call(
        self, method: str, path: str, body: str | None, expected_key: str = "session"
    ) -> dict[str, Any]:
        not_a_gateway = ClientError(f"{self._address} does not answer like a gateway's HTTP API")
        connection = (
            HTTPConnection(self._host, self._port, timeout=self._timeout_s)
            if self._tls is None
            else HTTPSConnection(self._host, self._port, timeout=self._timeout_s, context=self._tls)
        )
        try:
            connection.request(method, path, body, self._headers)
            response = connection.getresponse()
            answer = json.loads(response.read(MAX_ANSWER_BYTES))
        except TimeoutError:
            raise ClientTimeout(f"no answer from {self._address} within {self._timeout_s:g} s") from None
        except RemoteDisconnected:
            raise not_a_gateway from None
        except OSError as error:
            raise ClientError(f"cannot connect to {self._address}: {describe_failure(error)}") from None
        except (HTTPException, ValueError):
            raise not_a_gateway from None
        finally:
            connection.close()
        if isinstance(answer, dict) and "error" in answer:
            raise ClientError(str(answer["error"]))
        if response.status != 200 or not isinstance(answer, dict) or expected_key not in answer:
            raise not_a_gateway
        return answer
