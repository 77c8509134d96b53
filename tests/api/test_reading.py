import pytest

from tests.api.calls import get
from tests.orders.rig import CALL

SPX = "SPXW221118C4000"


async def test_orders_are_listed_newest_first_in_pages(rig):
    for name in "pqr":
        rig.firm("A").order(name, "buy", 5, "1.00")
    rig.firm("B").order("<hit>", "sell", 7, "1.00")

    async def names(query):
        return [order["cl_ord_id"] for order in (await get(rig, f"/api/orders?{query}"))["orders"]]

    assert await names("") == ["r", "q"]
    assert await names("status=finished") == ["<hit>", "p"]
    assert await names("status=all&client=A&limit=1&before=3") == ["q"]
    assert await names("class=SPX") == []
    order = await get(rig, "/api/orders/2")
    assert [order[key] for key in ("filled", "leaves", "price", "place")] == [2, 3, "1.00", "book"]
    assert order["expires"] == "2022-10-12T16:00:00-04:00"


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("/api/orders/9", 404, "order 9 is neither"),
        ("/api/orders?limit=1001", 400, "limit"),
        ("/api/orders?clients=A", 400, "clients"),
        ("/api/books/XYZ221118C51", 404, "XYZ 2022-11-18 51 call is not listed"),
        ("/api/books/XYZ", 400, "is not a series"),
        ("/api/quoting?trade_date=2020-01-02", 404, "2020-01-02"),
    ],
)
async def test_a_bad_request_names_its_cause(rig, path, status, cause):
    assert cause in (await get(rig, path, status=status))["error"]


async def test_a_book_shows_no_reserve_and_no_all_or_none(rig):
    a = rig.firm("A")
    a.order("iceberg", "buy", 50, "1.00", {111: 5})
    a.order("plain", "buy", 2, "1.00")
    a.order("hidden", "buy", 9, "1.05", {18: "G"})
    a.order("deep", "buy", 1, "0.90")
    book = await get(rig, f"/api/books/{CALL}")
    assert book["bids"] == [{"price": "1.00", "quantity": 7}, {"price": "0.90", "quantity": 1}]
    assert (await get(rig, "/api/books"))["books"] == [book | {"bids": book["bids"][:1]}]
    assert (await get(rig, f"/api/books/{SPX}"))["offers"] == []


@pytest.mark.parametrize(
    ("start", "session", "deadline"),
    [
        ("2022-10-12T16:30", "curb", "2022-10-13T08:30:00-04:00"),
        ("2022-10-13T21:00", "gth", "2022-10-17T08:30:00-04:00"),
        ("2022-11-18T10:00", "rth", "2022-11-18T17:00:00-05:00"),
    ],
)
async def test_a_trade_shows_its_session_and_deadline_after_a_restart(make_rig, start, session, deadline):
    rig = make_rig(start=start)
    rig.firm("A").order("s1", "sell", 1, "1.00", {22017: "A"}, name=SPX)
    rig.firm("A").order("s2", "sell", 1, "1.05", {22017: "A"}, name=SPX)
    _, first_fill, _ = rig.firm("B").order("b", "buy", 2, "1.05", {22017: "A"}, name=SPX)
    rig.restart()
    newer, older = (await get(rig, "/api/trades"))["trades"]
    assert (older["session"], older["catastrophic_error_deadline"]) == (session, deadline)
    assert [(fill["cl_ord_id"], fill["price"]) for fill in newer["fills"]] == [("s2", "1.05"), ("b", "1.05")]
    assert str(older["fills"][1]["exec_id"]) == first_fill[17]
    assert (await get(rig, f"/api/trades?before={newer['fills'][0]['exec_id']}"))["trades"] == [older]
    assert (await get(rig, "/api/trades?client=C"))["trades"] == []
