"""asyncfix trades with its own connection and order class, which know nothing of options."""

import asyncio
import logging

import pytest
from asyncfix import AsyncFIXClient, ConnectionState, FIXMessage, FMsg, FTag, Journaler
from asyncfix.protocol import FIXNewOrderSingle, FIXProtocol44, FOrdSide, FOrdStatus

from tests.process import PASSWORD, Gateway

pytestmark = pytest.mark.filterwarnings("ignore:datetime.datetime.utcnow:DeprecationWarning")

WAIT_S = 20
OSI = "SPXW  221118C04000000"
SETTINGS = {
    "clients.A.dialect": "standard",
    "clients.A.fix_version": "4.4",
    "clients.A.default_capacity": "C",
    "clients.A.default_open_close": "O",
}


class Trader(AsyncFIXClient):
    """Only the callbacks that asyncfix leaves to every application."""

    def __init__(self, port):
        super().__init__(FIXProtocol44(), "A", "CURBGATE", Journaler(), "127.0.0.1", port)
        self.logged_on = asyncio.Event()
        self.orders = {}
        self._received = asyncio.Queue()

    async def on_connect(self):
        fields = {FTag.EncryptMethod: 0, FTag.HeartBtInt: self.heartbeat_period, FTag.Password: PASSWORD}
        await self.send_msg(FIXMessage(FMsg.LOGON, fields))

    async def on_logon(self, is_healthy):
        if is_healthy:
            self.logged_on.set()

    async def on_message(self, msg):
        self._received.put_nowait(msg)

    async def place(self, name, side, price, quantity):
        order = self.orders[name] = FIXNewOrderSingle(name, OSI, side, price, quantity)
        await self.ask(order.new_req())
        return order

    async def ask(self, request):
        await self.send_msg(request)
        await self.take_report()

    async def take_report(self):
        report = await asyncio.wait_for(self._received.get(), WAIT_S)
        self.orders[FIXNewOrderSingle.clord_root(report[FTag.ClOrdID])].process_execution_report(report)


async def test_an_order_is_filled_replaced_and_cancelled(tmp_path, caplog):
    with Gateway(tmp_path, SETTINGS) as gateway:
        trader = Trader(gateway.fix_port)
        await trader.connect()
        await asyncio.wait_for(trader.logged_on.wait(), WAIT_S)

        buy = await trader.place("buy", FOrdSide.BUY, 12.5, 10.0)
        assert (buy.status, buy.leaves_qty) == (FOrdStatus.NEW, 10)
        await trader.ask(buy.replace_req(price=12.6))
        assert (buy.status, buy.price) == (FOrdStatus.NEW, 12.6)

        sell = await trader.place("sell", FOrdSide.SELL, 12.5, 4.0)
        await trader.take_report()
        await trader.take_report()
        assert (sell.status, sell.avg_px) == (FOrdStatus.FILLED, 12.6)
        assert (buy.status, buy.cum_qty, buy.leaves_qty) == (FOrdStatus.PARTIALLY_FILLED, 4, 6)

        await trader.ask(buy.replace_req(price=12.4, qty=8.0))
        assert (buy.status, buy.price, buy.leaves_qty) == (FOrdStatus.PARTIALLY_FILLED, 12.4, 4)
        await trader.ask(buy.cancel_req())
        assert (buy.status, buy.cum_qty, buy.leaves_qty) == (FOrdStatus.CANCELED, 4, 0)
        assert (await trader.place("off-tick", FOrdSide.BUY, 12.51, 1.0)).status == FOrdStatus.REJECTED

        await trader.disconnect(ConnectionState.DISCONNECTED_WCONN_TODAY, logout_message="")
    assert [record.message for record in caplog.records if record.levelno >= logging.WARNING] == []
