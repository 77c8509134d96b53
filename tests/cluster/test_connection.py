"""A server whose name hangs in the resolver."""

import asyncio
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

from msgspec.structs import replace

from gateway.cluster.connection import NatsConnection


async def test_a_name_that_hangs_does_not_keep_a_gateway_from_the_other_servers(
    nats_server, stream_config, monkeypatch
):
    resolve, mended, asked = socket.getaddrinfo, threading.Event(), []

    def resolver(host, *arguments, **options):
        if host == "down.invalid":
            asked.append(host)
            mended.wait(30)
            raise socket.gaierror("no answer")
        return resolve("127.0.0.1", *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", resolver)
    asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(2))  # as many as uvloop resolves on
    urls = tuple(f"nats://{host}:{nats_server.port}" for host in ("down.invalid", "up.invalid"))
    connection = NatsConnection(replace(stream_config, url=urls, lease_s=3))
    try:
        for _ in range(3):
            async with connection.client() as client:
                assert client.connected_url.hostname == "up.invalid"
            await connection.close()
    finally:
        mended.set()
    assert len(asked) == 1
