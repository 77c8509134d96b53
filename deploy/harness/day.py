"""Two firms trade from the overnight session to the close, and the book restarts at midday."""

import asyncio
from collections import Counter
from http.client import HTTPConnection

from deploy.harness.checks import eventually, expect, say
from deploy.harness.stack import Stack
from gateway.client import Client, Operator, Report

CALL, PUT, HIGHER_CALL = "SPXW221118C4000", "SPXW221118P4000", "SPXW221118C4010"
TRADE_DATE = "20221013"


def check(report: Report, wanted: dict[int, str]) -> None:
    expect(f"the report {report.fields}", {tag: report.get(tag) for tag in wanted}, wanted)


def accepted(report: Report) -> None:
    check(report, {150: "0", 39: "0"})


class Day:
    def __init__(self, stack: Stack, buyer: Client, seller: Client) -> None:
        """The buyer speaks FIX 4.2 and the seller 4.4."""
        self.stack, self.buyer, self.seller = stack, buyer, seller
        self.rejects: Counter[tuple[str, str, str]] = Counter()  # by reason, class and session
        self.session = ""

    async def walk(self) -> None:
        for part in (self.gth, self.rth, self.book_restart, self.curb, self.close):
            await part()
            expect("the buyer's unread reports", await self.buyer.drain(), [])
            expect("the seller's unread reports", await self.seller.drain(), [])

    async def gth(self) -> None:
        await self.move_clocks("gth", "gth")
        accepted(await self.buyer.order("buy", 10, CALL, "1.50", tif="gtc", sessions="A", cl_ord_id="GTC"))
        await self.sell_to_the_gtc(4, "GTH", filled=4)
        self.refused(await self.buyer.order("buy", 1, CALL, sessions="A"), "market_order_session")
        accepted(await self.buyer.order("buy", 5, PUT, "2.00", cl_ord_id="EARLY"))
        accepted(await self.seller.order("sell", 5, PUT, "2.00", cl_ord_id="EARLY"))

    async def rth(self) -> None:
        await self.move_clocks("rth", "rth")
        for client in (self.buyer, self.seller):
            check(await client.next_report("EARLY"), {39: "2", 32: "5", 336: "RTH"})
        for price in ("1.52", "10.05"):
            self.refused(await self.buyer.order("buy", 1, CALL, price), "price_increment")
        equity = await self.buyer.order("buy", 1, "XYZ221118C50", "1.00", sessions="A")
        self.refused(equity, "class_not_eligible", "XYZ")
        vertical = [("buy", 1, CALL), ("sell", 1, HIGHER_CALL)]
        self.refused(await self.buyer.spread(vertical, 1, "0"), "zero_price_spread")
        for name, sessions in (("RTH-ONLY", "R"), ("WITH-CURB", "B"), ("UNWANTED", "R")):
            accepted(await self.buyer.order("buy", 1, PUT, "1.00", sessions=sessions, cl_ord_id=name))

    async def book_restart(self) -> None:
        say("Restarting the book")
        await asyncio.to_thread(self.stack.compose, "stop", "book")
        await eventually("/readyz without the book", self.readiness, 503)
        self.refused(await self.buyer.order("buy", 1, CALL, "1.00"), "book_unavailable")
        cancel = asyncio.create_task(self.buyer.cancel("UNWANTED"))
        await self.buyer.drain()
        expect("a cancel answered without the book", cancel.done(), False)
        await asyncio.to_thread(self.stack.compose, "start", "book")
        check(await cancel, {39: "4", 41: "UNWANTED"})
        await eventually("/readyz with the book", self.readiness, 200)
        await self.sell_to_the_gtc(3, "RTH", filled=7)

    async def curb(self) -> None:
        await self.move_clocks("curb", "curb")
        await self.expired("RTH-ONLY")
        await self.sell_to_the_gtc(2, "CURB", filled=9)
        self.refused(await self.buyer.order("buy", 1, CALL), "market_order_session")
        self.refused(
            await self.seller.order("sell", 1, CALL, stop="1.00", sessions="B"), "stop_order_session"
        )

    async def close(self) -> None:
        await self.move_clocks("17:00", "closed")
        await self.expired("WITH-CURB")
        self.refused(await self.buyer.order("buy", 1, CALL, "1.00", sessions="A"), "market_closed")
        check(await self.buyer.cancel("GTC"), {39: "4", 14: "9", 151: "0"})

    async def move_clocks(self, time: str, session: str) -> None:
        say(f"Moving both clocks to {time}")
        await asyncio.to_thread(self.stack.compose, "run", "--rm", "-T", "clock", time)
        for service in ("book", "gateway"):
            operator = Operator(self.stack.address(service, 9879), self.stack.settings["CURBGATE_TOKEN"])
            expect(f"the {service}'s session", (await operator.status())["session"], session)
        self.session = session

    async def sell_to_the_gtc(self, quantity: int, session: str, filled: int) -> None:
        accepted(sale := await self.seller.order("sell", quantity, CALL, "1.50", sessions="A"))
        trade = {32: str(quantity), 31: "1.50", 336: session, 75: TRADE_DATE}
        check(await self.seller.next_report(sale.cl_ord_id), trade | {150: "F", 39: "2"})
        check(await self.buyer.next_report("GTC"), trade | {150: "1", 14: str(filled), 151: str(10 - filled)})

    async def expired(self, cl_ord_id: str) -> None:
        report = await self.buyer.next_report(cl_ord_id)
        expect(f"the end of {cl_ord_id}", (report[39], report.reason), ("4", "expired"))

    def refused(self, report: Report, reason: str, class_name: str = "SPX") -> None:
        expect(f"the answer {report.fields}", (report.refused, report.reason), (True, reason))
        self.rejects[reason, class_name, self.session] += 1

    def readiness(self) -> int:
        connection = HTTPConnection(self.stack.address("gateway", 9879), timeout=10)
        try:
            connection.request("GET", "/readyz")
            return connection.getresponse().status
        finally:
            connection.close()
