"""A little of everything, so that every metric has a sample."""

from gateway.client import Client
from tests.process import LISTED, PASSWORD
from tests.runtime.support import eventually

EFIDS = ["AAAA", "BBBB", "CCCC"]
CALL = "XYZ221118C50"


async def trade(gateway, book):
    """Six requests from A and one from B. It leaves SPX halted at the book, and B's kill switch set."""
    address = f"127.0.0.1:{gateway.fix_port}"
    async with Client("A", PASSWORD, address=address) as a, Client("B", PASSWORD, address=address) as b:
        await b.order("buy", 5, CALL, "1.00")
        await a.order("sell", 1, CALL, "1.00")
        await a.order("sell", 1, CALL, "2.00", tif="ioc")
        await a.order("sell", 1, CALL, "2.00")
        await a.order("buy", 1, CALL, "1.001")
        await a.order("buy", 1, "NOPE221118C50", "1.00")
        await a.order("buy", 1, LISTED[-1], "1.00")
    gateway.api("POST", "/api/kill-switches", {"client": "B"})
    book.api("POST", "/api/halts", {"class": "SPX"})
    eventually(lambda: gateway.metric("curbgate_halted", scope="SPX") == 1)
