import asyncio
import re
from decimal import Decimal

import pytest

from gateway.client import Client, ClientError, Operator
from tests.checkout import ROOT
from tests.process import PASSWORD, TOKEN, Gateway

CALL, HIGHER_CALL = "SPXW221118C4000", "SPXW221118C4010"


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    settings = {"clients.C.fix_version": "4.4", "clients.FIRM1.password": "demo"}
    listed = (CALL, HIGHER_CALL, "SPXW221118C4100", "XYZ221118C50", "XYZ221118P50")
    with Gateway(tmp_path_factory.mktemp("gateway"), settings, listed=listed) as gateway:
        yield gateway


def firm(gateway, name, password=PASSWORD):
    return Client(
        name, password, address=f"127.0.0.1:{gateway.fix_port}", fix="4.4" if name == "C" else "4.2"
    )


@pytest.mark.parametrize(("name", "fill_type"), [("A", "1"), ("C", "F")])
async def test_an_order_through_its_life(gateway, name, fill_type):
    async with firm(gateway, name) as buyer, firm(gateway, "B") as seller:
        accepted = await buyer.order("buy", 10, CALL, Decimal("1.5"), tags={1: "account"})
        assert (accepted[150], accepted[44], accepted[1]) == ("0", "1.50", "account")
        await seller.order("sell", 4, CALL)
        fill = await buyer.next_report(accepted.cl_ord_id)
        assert (fill[150], fill[32], fill[31]) == (fill_type, "4", "1.50")
        replaced = await buyer.replace(accepted.cl_ord_id, 8, 2)
        assert (replaced[150], replaced[44]) == ("5", "2.00")
        assert (await buyer.status(replaced.cl_ord_id))[151] == "4"
        assert (await buyer.cancel(replaced.cl_ord_id))[150] == "4"
        assert (await buyer.cancel("never sent")).reason == "unknown_order"
        assert (await buyer.status("never sent")).reason == "unknown_order"
        assert await buyer.drain() == []


@pytest.mark.parametrize("name", ["A", "C"])
async def test_a_spread_comes_back_with_its_legs(gateway, name):
    legs = [("buy", 1, CALL), ("sell", 1, HIGHER_CALL)]
    async with firm(gateway, name) as client:
        assert (await client.spread(legs, 1, 0)).reason == "zero_price_spread"
        accepted = await client.spread(legs, 1, "0.50", tags={564: "C"})
        assert [(leg[612], leg[624]) for leg in accepted.legs] == [("4000", "1"), ("4010", "2")]


async def test_a_malformed_order_is_answered_by_its_reject(gateway):
    async with firm(gateway, "A") as client:
        reject = await client.order("buy", 1, CALL, "1", cl_ord_id="x", tags={54: None})
        assert (reject.msg_type, reject.refused, reject[371], reject.cl_ord_id) == ("3", True, "54", "x")


async def test_orders_in_flight_together_each_get_their_own_answer(gateway):
    async with firm(gateway, "A") as client:
        answers = await asyncio.gather(
            *(client.order("buy", size, "XYZ221118P50", 1) for size in range(1, 51))
        )
        assert [int(answer[38]) for answer in answers] == list(range(1, 51))


async def test_both_sides_recover_after_a_crash(gateway, monkeypatch):
    buyer = firm(gateway, "A")
    await buyer.connect()
    await buyer.order("buy", 1, "XYZ221118C50", "1", cl_ord_id="rests")
    with monkeypatch.context() as patch:
        patch.setattr("gateway.client.connection.Connection.write", lambda self, frame: None)
        buyer.send("H", {11: "rests"})
    buyer.abort()
    async with firm(gateway, "B") as seller:
        await seller.order("sell", 1, "XYZ221118C50", "1")
    async with buyer:
        fill, status = await buyer.drain()
        assert (fill[150], fill[43], status[20], status[39]) == ("2", "Y", "3", "2")
    async with buyer:
        assert await buyer.drain() == []


async def test_a_wrong_password_is_an_error_that_does_not_show_it(gateway):
    with pytest.raises(ClientError, match=r"A cannot log on .* password") as caught:
        await firm(gateway, "A", "guess").connect()
    assert "guess" not in str(caught.value)


async def test_the_operator_ignores_proxies_and_passes_errors_on(gateway, monkeypatch):
    monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{gateway.fix_port}")
    monkeypatch.setenv("no_proxy", "")
    address = f"127.0.0.1:{gateway.http_port}"
    assert (await Operator(address, TOKEN).move_clock("10:30"))["time"].startswith("2022-10-12T10:30")
    assert (await Operator(address, TOKEN).status())["session"] == "rth"
    with pytest.raises(ClientError, match="is not a time"):
        await Operator(address, TOKEN).move_clock("teatime")
    with pytest.raises(ClientError, match="token"):
        await Operator(address).status()


def test_the_manuals_example_runs(gateway, capsys):
    page = (ROOT / "docs/reference/python.md").read_text()
    example = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    exec(example.replace(":9878", f":{gateway.fix_port}"), {})
    assert capsys.readouterr().out == "zero_price_spread\n"
