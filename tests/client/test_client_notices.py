import asyncio

import pytest

from gateway.client import Client, ClientTimeout
from tests.process import PASSWORD, Gateway


async def test_notices_wait_apart_from_reports(tmp_path):
    with Gateway(tmp_path, {"clients.A.auction_notices": True}) as gateway:
        gateway.api("POST", "/api/halts", {"class": "XYZ"})
        async with Client("A", PASSWORD, address=f"127.0.0.1:{gateway.fix_port}") as client:
            assert await client.drain() == []
            reader = asyncio.create_task(client.next_report(timeout_s=0.2))
            await client.spread([("buy", 1, "SPXW221118C4000"), ("sell", 1, "SPXW221118C4010")], 1, "4.50")
            with pytest.raises(ClientTimeout):
                await reader
            halt, auction = await client.next_notice(), await client.next_notice()
            assert (halt[55], halt[340], auction.msg_type, len(auction.legs)) == ("XYZ", "1", "R", 2)

            waiting = asyncio.create_task(client.next_notice())
            await asyncio.to_thread(gateway.api, "DELETE", "/api/halts/XYZ")
            assert (await waiting)[340] == "2"
