"""The console in Chromium, against the real process."""

import asyncio

import pytest
from selenium.common.exceptions import JavascriptException
from selenium.webdriver.common.keys import Keys

from gateway.client import Client
from tests.process import PASSWORD, TOKEN

CALL = "SPXW221118C4000"
VERTICAL = [("buy", 1, CALL), ("sell", 1, "SPXW221118C4010")]
TO_PAR = {22303: "D", 22100: "W1"}
HOSTILE = ("<script>", "<img src=x onerror=alert(1)>")


def connect(gateway, name="A"):
    return Client(name, PASSWORD, address=f"127.0.0.1:{gateway.fix_port}", timeout_s=30)


def polls(page):
    return sum(url.endswith("/api/day") for _, url in page.requests())


def wait_for_refreshes(page):
    before = polls(page)
    page.until(lambda: polls(page) >= before + 2)


def test_the_token_is_asked_for_checked_and_kept_for_the_tab_alone(page, serve):
    page.provoked = ["status of 401"]
    gateway = serve()
    page.open(gateway, token=None)
    page.sign_in("wröng €")
    page.sees("#token-error", "refused that token")
    assert not page.find("main").is_displayed()

    page.sign_in(TOKEN)
    page.sees("#health", "Ready")
    page.driver.refresh()
    page.sees("#clock", "10:00:00")
    assert page.driver.execute_script("return [localStorage.length, document.cookie]") == [0, ""]

    page.find("#sign-out").click()
    page.sees("#sign-in", "token")
    assert page.driver.execute_script("return sessionStorage.length") == 0


def test_without_a_token_there_is_no_prompt_and_the_clock_moves_once_confirmed(page, serve):
    gateway = serve({"http.token": None})
    page.open(gateway, token=None)
    page.sees("#session", "RTH until 16:15")
    assert page.text("#timeline") == "GTH 20:15–09:15 RTH 09:30–16:15 Curb 16:15–17:00"  # noqa: RUF001
    assert not page.find("#sign-out").is_displayed()

    page.keys("t", "11:30", Keys.ENTER)
    page.sees("dialog", "Move the clock to 11:30?")
    page.keys(Keys.ENTER)  # the focus starts on Back
    page.until(lambda: not page.find("dialog").is_displayed())
    page.keys(Keys.ENTER, Keys.ESCAPE)
    assert {method for method, _ in page.requests()} == {"GET"}
    page.keys(Keys.ENTER, Keys.TAB, Keys.ENTER)
    page.sees("#clock", "11:30:00")

    page.press("day", "Curb")
    page.accept("The clock reads 2022-10-12 16:15:00")
    page.sees("#timeline [aria-current]", "Curb")

    page.provoked = ["status of 409"]
    page.type("#clock-time", "09:00" + Keys.ENTER)
    page.is_refused("the clock moves only forward")


async def test_rejects_are_charted_and_explained_and_hostile_text_stays_text(page, serve):
    gateway = serve()
    page.open(gateway)
    async with connect(gateway) as firm:
        for cl_ord_id in HOSTILE:
            await firm.order("buy", 1, CALL, "1.51", cl_ord_id=cl_ord_id)
        refused = await firm.spread(VERTICAL, 1, "0", cl_ord_id="free")
        page.sees("#reject-count", "3")
        for reason in ("price_increment", "invalid_order", "zero_price_spread"):
            assert f"{reason} 1 1" in page.text("#reasons tbody")
        assert [each.text for each in page.all("#rejects .id")] == ["free", *reversed(HOSTILE)]
        assert refused.text.partition("zero_price_spread: ")[2] in page.text("#rejects")
        assert page.all("main script, main img") == []
        bars = page.all("#chart i")
        assert sum(int(bar.get_attribute("title").split()[-1]) for bar in bars) == 3
        assert all(bar.size["height"] > 0 for bar in bars)

        page.find("#reject-hold").click()
        await firm.order("buy", 1, CALL, "1.51", cl_ord_id="later")
        page.sees("#reject-count", "4")
        assert "later" not in page.text("#rejects")
    page.keys("/", "ZERO")
    assert [each.text for each in page.all("#rejects .id")] == ["free"]

    page.provoked = ["TrustedHTML"]
    with pytest.raises(JavascriptException, match="TrustedHTML"):
        page.driver.execute_script("document.body.innerHTML = '<b>'")


async def test_depth_and_clients(page, serve):
    gateway = serve()
    page.open(gateway)
    page.sees("#depth", "Name a series")
    async with connect(gateway) as firm:
        for side, quantity, price in (("buy", 10, "1.50"), ("buy", 20, "1.45"), ("sell", 5, "1.60")):
            await firm.order(side, quantity, CALL, price)
        await firm.order("sell", 7, "XYZ221118C50", "2.00")
        page.sees("#depth tbody", "10 1.50 1.60 5 20 1.45")
        page.keys("b", "xyz221118c50", Keys.ENTER)
        page.sees("#depth tbody", "2.00 7")

        page.sees("#clients", "A Logged on Trading 4")
        page.press("clients", "Disconnect", "A")
        page.sees("dialog", "Its orders stay live")
        page.decline()
        assert not (await firm.order("buy", 1, CALL, "1.00")).refused
        page.press("clients", "Disconnect", "A")
        page.accept("A is disconnected")
        await asyncio.to_thread(page.sees, "#clients", "A Away")

    page.press("clients", "Disable", "B")
    page.accept("B is disabled")
    assert gateway.api("GET", "/api/clients/B")["state"] == "disabled"
    page.press("clients", "Enable", "B")
    page.sees("#clients", "B Away")

    page.provoked = ["status of 404"]
    page.type("#series", "XYZ221118C51" + Keys.ENTER)
    page.sees("#depth", "is not listed")
    assert page.all("#depth td") == []


async def test_par_fills_auctions_and_cancels(page, serve):
    page.provoked = ["status of 409"]
    gateway = serve()
    page.open(gateway)
    async with connect(gateway) as firm:
        simple = await firm.order("buy", 10, CALL, "1.50", tags=TO_PAR)
        spread = await firm.spread(VERTICAL, 5, "1.00", tags=TO_PAR)
        first, second = (order["order_id"] for order in gateway.api("GET", "/api/par")["orders"])

        page.press("par", "Fill", first)
        page.type("[name=Quantity]", "4")
        page.type("[name=Price]", "1.55")
        page.is_refused("beyond the order's limit")
        page.type("[name=Price]", "1.45")
        page.accept("6 left")
        fill = await firm.next_report(simple.cl_ord_id)
        assert (fill[32], fill[31]) == ("4", "1.45")

        page.sees("#par", "6 of 10")
        page.press("par", "Fill", first)
        gateway.api("POST", f"/api/par/{first}/fill", {"quantity": 1, "price": "1.50", "filled": 4})
        page.sees("#par", "5 of 10")
        page.type("[name=Quantity]", "1")
        page.is_refused("has filled 5, not 4")
        page.decline()

        page.press("par", "Auction", second)
        page.accept("has started")
        page.sees("#par", "In auction")
        gateway.move_clock("10:01")
        page.press("par", "Cancel", second)
        page.accept(f"Order {second} is cancelled")
        assert (await firm.next_report(spread.cl_ord_id))[39] == "4"


async def test_halts_and_the_kill_switch(page, serve):
    gateway = serve()
    page.open(gateway)
    page.keys("h", "spx", Keys.TAB, "10", Keys.ENTER)
    page.accept("SPX is halted")
    page.sees("#halts", "SPX halted 2022-10-12 10:10:00")
    page.press("halts", "Resume")
    page.accept("lifted")
    page.sees("#halts", "Nothing is halted")

    async with connect(gateway) as firm:
        await firm.order("buy", 10, CALL, "1.50")
        page.press("kill", "Kill")
        page.sees("#kill", "Name a client")
        page.type("#kill-client", "A")
        page.type("#kill-class", "spx")
        page.press("kill", "Kill")
        page.decline()
        assert await firm.drain() == []
        page.press("kill", "Kill")
        page.accept("Locked out client A, class SPX. No order is left.")
        assert (await firm.next_report()).reason == "operator"
        assert (await firm.order("buy", 1, CALL, "1.50")).reason == "locked_out"
        page.press("kill", "Lift")
        page.accept("is lifted")
        assert not (await firm.order("buy", 1, CALL, "1.50")).refused

    page.type("#delay-time", "16:30" + Keys.ENTER)
    page.accept("Curb starts at 2022-10-12 16:30:00")
    page.sees("#timeline", "Curb 16:30")
    page.press("halts", "Report decline")
    page.accept("Every class is halted")
    page.sees("#halts", "Level 1 decline 2022-10-12 10:15:00")


def test_typing_survives_refreshes_and_an_outage_in_a_narrow_window(page, serve):
    gateway = serve()
    page.resize(800, 900)
    page.open(gateway)
    assert page.driver.execute_script("return document.documentElement.scrollWidth") <= 800
    page.keys("k", "FIR")
    wait_for_refreshes(page)

    page.provoked = ["net::ERR_"]
    gateway.kill()
    page.sees("#banner", "The gateway is not answering. What you see is out of date.")
    gateway.start()
    page.sees("#health", "Ready")
    assert not page.find("#banner").is_displayed()
    page.keys("M1")
    assert page.find("#kill-client").get_property("value") == "FIRM1"


def test_a_broker_says_what_lives_downstream_and_when_its_book_is_away(page, serve):
    book = serve()
    link = {
        "book.address": f"127.0.0.1:{book.fix_port}",
        "book.comp_id": "CURBGATE",
        "book.sender_comp_id": "A",
        "book.password": PASSWORD,
    }
    page.open(serve(link | {"clock.start": None, "clock.speed": None}))
    page.sees("#clients", "book:default Logged on Book link")
    page.sees("#depth", "Depth is at the downstream book")
    page.sees("#par", "PAR is at the downstream book")
    page.sees("#day", "The clock follows wall time")
    book.kill()
    page.sees("#banner", "not ready: no link to the book: default")
