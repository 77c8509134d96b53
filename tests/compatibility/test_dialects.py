"""Every release must open this journal. If a test here fails, mend the gateway and leave the files alone."""

import shutil
from pathlib import Path

import pytest

from tests.compatibility.make_dialects import SETTINGS
from tests.fix.firms import DialectFirm, expect, legs, refused
from tests.orders.rig import Rig

SAMPLE = Path(__file__).with_name("dialects")


@pytest.fixture(params=["from the snapshot", "from the records"])
def firms(request, tmp_path):
    left_out = ["*.snapshot"] if request.param == "from the records" else []
    shutil.copytree(SAMPLE, tmp_path / "var", ignore=shutil.ignore_patterns(*left_out))
    rig = Rig(tmp_path, SETTINGS)
    for name, next_out in {"A": 7, "B": 3}.items():
        rig.firms[name] = DialectFirm(rig, name)
        rig.firms[name].next_out = next_out
    yield rig.firm("A"), rig.firm("B")
    rig.close()


def test_orders_keep_their_fields(firms):
    a, b = firms
    expect(b.limit("sell", "54=2|38=1")[1:], "150=F|31=1.02")
    expect(a.read(), "11=THIRD|150=1|439=123|440=MM1")
    a.limit("buy", "38=1|44=2.00")
    expect(b.read(), "11=OFFER|150=F|526=SECONDARY")


def test_an_order_is_known_by_a_former_cl_ord_id(firms):
    a, _ = firms
    assert a.rig.core.store.history.order_id("A", "SECOND") == 1


def test_the_instrument_and_the_lockout_stand(firms):
    a, _ = firms
    expect(a.spread("spread", "55=000002", legs("654=L{n}|564=O")), "150=0|612=50")
    refused(a.limit("locked", "7699=5"), "locked_out", "group 5")
