import asyncio

import pytest

from gateway.client import Client, ClientError, ClientTimeout
from tests.client.peer import listening, logged_on

CALL = "SPXW221118C4000"


async def test_a_gap_is_requested_once_and_reports_come_once_in_order():
    async with logged_on() as (client, peer):
        peer.send("8", {11: "five"}, number=5)
        peer.send("8", {11: "six"}, number=6)
        request = await peer.read()
        assert (request.msg_type, request[7], request[16]) == ("2", "3", "0")
        peer.send("4", {43: "Y", 123: "Y", 36: 4}, number=3)
        for number, name in ((4, "four"), (5, "five"), (6, "six")):
            peer.send("8", {43: "Y", 11: name}, number=number)
        peer.next_out = 7
        reports, _ = await asyncio.gather(client.drain(), peer.answer_test_request())
        assert [report.cl_ord_id for report in reports] == ["four", "five", "six"]


async def test_a_resend_repeats_orders_and_fills_over_the_rest():
    async with logged_on() as (client, peer):
        client.send("D", {11: "x", 115: "FIRM"})
        client.send("0")
        original, _ = await peer.read(), await peer.read()
        peer.send("2", {7: 1, 16: 0})
        before, again, after = [await peer.read() for _ in range(3)]
        assert (before[34], before[123], before[36]) == ("1", "Y", "3")
        assert (again[34], again[43], again[122], again[11]) == ("3", "Y", original[52], "x")
        assert (after[34], after[36]) == ("4", "5")
        assert client.send("0") == 5


async def test_a_resend_request_past_a_gap_is_served_before_ours_is_sent():
    async with logged_on() as (_, peer):
        peer.send("2", {7: 2, 16: 2}, number=9)
        assert [(await peer.read()).msg_type for _ in range(2)] == ["4", "2"]


async def test_a_number_used_twice_ends_the_session():
    async with logged_on() as (client, peer):
        peer.send("8", {11: "x"}, number=2)
        with pytest.raises(ClientError, match="MsgSeqNum 2 when 3 was due"):
            await client.next_report()


async def test_a_test_request_is_answered_with_its_id():
    async with logged_on() as (_, peer):
        peer.send("1", {112: "there?"})
        answer = await peer.read()
        assert (answer.msg_type, answer[112]) == ("0", "there?")


async def test_a_silent_gateway_gets_a_test_request_and_is_then_dropped():
    async with logged_on(heartbeat_s=1) as (client, peer):
        with pytest.raises(ClientError, match="silent"):
            await client.next_report(timeout_s=30)
        assert {(await peer.read()).msg_type for _ in range(2)} == {"0", "1"}


async def test_a_logout_is_confirmed_and_earlier_reports_stay_readable():
    async with logged_on() as (client, peer):
        peer.send("8", {11: "x"})
        peer.send("5", {58: "going down"})
        assert (await peer.read()).msg_type == "5"
        assert (await client.next_report()).cl_ord_id == "x"
        with pytest.raises(ClientError, match="going down"):
            await client.next_report()


async def test_an_answer_is_not_confused_with_a_fill_or_taken_by_another_reader():
    async with logged_on() as (client, peer):
        readers = asyncio.gather(client.next_report(), client.next_report())
        ordering = asyncio.create_task(client.order("buy", 1, CALL, "1", cl_ord_id="x"))
        await peer.read()
        for exec_type in "182":
            peer.send("8", {11: "x", 150: exec_type})
        assert (await ordering).refused
        assert [report[150] for report in await readers] == ["1", "2"]


async def test_a_report_that_comes_after_a_timeout_is_kept():
    async with logged_on() as (client, peer):
        with pytest.raises(ClientTimeout, match="no report for x within 0 s"):
            await client.next_report("x", timeout_s=0)
        peer.send("8", {11: "other"})
        peer.send("8", {11: "x"})
        assert (await client.next_report("x")).cl_ord_id == "x"
        assert (await client.next_report()).cl_ord_id == "other"


async def test_an_answer_that_is_not_fix_is_named():
    async with listening() as (address, peers):
        connecting = asyncio.create_task(Client("A", address=address).connect())
        (await peers.get()).writer.write(
            b"HTTP/1.1 400 Bad Request\r\nContent-Type: text/plain; charset=utf-8"
        )
        with pytest.raises(ClientError, match="not FIX"):
            await connecting


async def test_a_reset_that_was_refused_is_asked_for_again():
    async with logged_on() as (client, _), listening() as (client.address, peers):
        client.abort()
        for reset in (True, False):
            connecting = asyncio.create_task(client.connect(reset=reset))
            peer = await peers.get()
            logon = await peer.read()
            assert (logon[34], logon[141]) == ("1", "Y")
            peer.send("5", {58: "not now"})
            with pytest.raises(ClientError, match="not now"):
                await connecting


async def test_catching_up_may_outlast_the_timeout_while_reports_keep_coming():
    async with logged_on(timeout_s=0.5) as (client, peer):
        draining = asyncio.create_task(client.drain())
        for _ in range(12):
            peer.send("8", {11: "x"})
            await asyncio.sleep(0.05)
        await peer.answer_test_request()
        assert len(await draining) == 12
