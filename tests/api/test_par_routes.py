import pytest

from tests.api.calls import call, get

FILL = {"quantity": 2, "price": "0", "filled": 0}


def vertical(firm, cl_ord_id, side, quantity, tags):
    fields = [(11, cl_ord_id), (167, "MLEG"), (54, side), (38, quantity), (40, 2), (44, "0"), (47, "F")]
    fields += [*tags.items(), (555, 2)]
    for number, (strike, leg_side) in enumerate([(50, 1), (55, 2)]):
        fields += [(654, number), (600, "XYZ"), (608, "OC"), (611, 20221118), (612, strike)]
        fields += [(623, 1), (624, leg_side), (564, "O")]
    return firm.send("AB", fields)


@pytest.fixture
def floor(rig):
    """Order 1, a zero-priced buy of 5 verticals, is at W001; 2 is at W002; 3 is on the book."""
    a = rig.firm("A")
    assert vertical(a, "zero", 1, 5, {22303: "D", 22100: "W001"})[0][150] == "0"
    a.order("simple", "buy", 1, "1.00", {22303: "D", 22100: "W002"})
    a.order("booked", "buy", 1, "0.01")
    return rig


async def test_orders_are_listed_by_workstation_in_pages(floor):
    pages = {"": [1, 2], "workstation=W002": [2], "limit=1": [1], "after=1": [2], "class=SPX": []}
    for query, order_ids in pages.items():
        assert [order["order_id"] for order in (await get(floor, f"/api/par?{query}"))["orders"]] == order_ids


async def test_a_repeated_fill_or_cancel_changes_nothing_even_after_a_restart(floor):
    assert (await call(floor, "POST", "/api/par/1/fill", FILL))["leaves"] == 3
    floor.restart()
    floor.firm("A").replace("more", "zero", 7, "0")
    assert "has filled 2" in (await call(floor, "POST", "/api/par/1/fill", FILL, status=409))["error"]
    order = await call(floor, "POST", "/api/par/1/cancel")
    assert (order["status"], order["quantity"], order["filled"]) == ("cancelled", 7, 2)
    assert "too_late" in (await call(floor, "POST", "/api/par/1/cancel", status=409))["error"]


async def test_a_coa_survives_a_restart_and_returns_to_par(floor):
    auction_id = (await call(floor, "POST", "/api/par/1/auction"))["last_auction_id"]
    assert vertical(floor.firm("B"), "answer", 2, 2, {9370: auction_id})[0][150] == "0"
    floor.restart()
    floor.move_clock("2022-10-12T10:00:01")
    order = (await get(floor, "/api/par"))["orders"][0]
    assert (order["place"], order["filled"]) == ("par", 2)
    assert auction_id in (await call(floor, "POST", "/api/par/1/auction", status=409))["error"]
    again = await call(floor, "POST", "/api/par/1/auction", {"last_auction_id": auction_id})
    assert again["place"] == "auction" and again["last_auction_id"] != auction_id


@pytest.mark.parametrize(
    ("path", "body", "status", "cause"),
    [
        ("9/fill", FILL, 404, "order 9"),
        ("3/cancel", None, 409, "not sent to PAR"),
        ("1/fill", FILL | {"price": 0.0}, 400, "price"),
        ("1/fill", FILL | {"price": "cheap"}, 400, "not a decimal"),
        ("1/fill", {"quantity": 1, "price": "0"}, 400, "filled"),
        ("1/fill", FILL | {"price": "0.01"}, 409, "beyond the order's limit of 0.00"),
        ("2/auction", None, 409, "simple order"),
    ],
)
async def test_a_bad_request_names_its_cause(floor, path, body, status, cause):
    assert cause in (await call(floor, "POST", f"/api/par/{path}", body, status=status))["error"]


async def test_a_fill_is_held_to_the_price_range_of_an_order(floor):
    floor.firm("A").order("sale", "sell", 5, "1.00", {22303: "D", 22100: "W001"})
    for path, price in (("4/fill", "100000.05"), ("4/fill", "9" * 20), ("1/fill", "-100000.01")):
        answer = await call(floor, "POST", f"/api/par/{path}", FILL | {"price": price}, status=400)
        assert "within 100000.00 of zero" in answer["error"]
    assert (await call(floor, "POST", "/api/par/4/fill", FILL | {"price": "100000"}))["filled"] == 2


async def test_a_fok_order_fills_whole_or_not_at_all(floor):
    floor.firm("A").order("whole", "buy", 5, "1.00", {22303: "D", 22100: "W001", 59: 4})
    part = FILL | {"price": "1.00"}
    assert "FOK, for 5" in (await call(floor, "POST", "/api/par/4/fill", part, status=409))["error"]
    assert (await call(floor, "POST", "/api/par/4/fill", part | {"quantity": 5}))["status"] == "filled"
