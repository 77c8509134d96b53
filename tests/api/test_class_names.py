import pytest

from tests.api.calls import call, get
from tests.orders.rig import brief

SPXW, RUT, RUTW = "SPXW221118C4000", "RUT221118C1800", "RUTW221118C1800"
LISTINGS = ["orders", "trades", "books", "par", "series"]


@pytest.fixture
def rig(make_rig):
    rig = make_rig({"clients.C.restricted_class": ["RUT"]}, listed=[SPXW, RUT, RUTW])
    for name in (SPXW, RUT, RUTW):
        rig.firm("A").order(name[:4], "buy", 2, "1.00", name=name)
        rig.firm("B").order("hit", "sell", 1, "1.00", name=name)
        rig.firm("B").order(name[:4], "buy", 1, "1.00", {22303: "D", 22100: "W001"}, name=name)
    return rig


@pytest.mark.parametrize("what", LISTINGS)
async def test_every_listing_reads_a_class_alike(rig, what):
    async def count(name):
        return len((await get(rig, f"/api/{what}?class={name}"))["orders" if what == "par" else what])

    each = 2 if what == "orders" else 1
    assert [await count(name) for name in ("spx", "RUT", "rutw")] == [each, 2 * each, each]
    assert "it is a root of SPX" in (await get(rig, f"/api/{what}?class=SPXW", status=404))["error"]
    assert "'VXI' is not a class" in (await get(rig, f"/api/{what}?class=VXI", status=404))["error"]


@pytest.mark.parametrize("what", ["orders", "trades"])
async def test_a_client_must_exist_and_a_class_may_have_left_the_files(rig, what):
    assert "no client is named 'a'" in (await get(rig, f"/api/{what}?client=a", status=404))["error"]
    rig.listed = [RUT]
    rig.restart()
    assert (await get(rig, f"/api/{what}?class=SPX&client=A"))[what]


@pytest.mark.parametrize("name", ["RUT", "RUTW"])
async def test_halts_and_kill_switches_cover_both_roots_by_either_name(rig, name):
    assert (await call(rig, "POST", "/api/halts", {"class": name}))["halts"][0]["class"] == "RUT"
    await call(rig, "POST", "/api/kill-switches", {"class": name})
    assert list(rig.core.clients["A"].orders) == ["SPXW"]


def test_a_restriction_on_rut_covers_rutw(rig):
    assert brief(rig.firm("C").order("X", "buy", 1, "1.00", name=RUTW)) == [("X", "8", "restricted_class")]
