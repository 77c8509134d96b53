"""Every release must open this journal. If a test here fails, mend the gateway and leave the files alone."""

import shutil
from pathlib import Path

import pytest

from gateway.journal import verify
from tests.fix.messages import SPREAD, VERTICAL, pairs
from tests.market.markets import at
from tests.orders.rig import Firm, Rig

SAMPLE = Path(__file__).with_name("format_1")


@pytest.fixture(params=["from the snapshot", "from the records"])
def reopened(request, tmp_path):
    left_out = ["*.snapshot"] if request.param == "from the records" else []
    shutil.copytree(SAMPLE, tmp_path / "var", ignore=shutil.ignore_patterns(*left_out))
    rig = Rig(tmp_path)
    for name, next_out in {"A": 10, "B": 4}.items():
        rig.firms[name] = Firm(rig, name)
        rig.firms[name].next_out = next_out
    yield rig
    rig.close()
    assert verify(tmp_path / "var").torn_bytes == 0


def test_the_sample_is_whole():
    found = verify(SAMPLE)
    assert (found.segments, found.snapshots_compared, found.torn_bytes) == (2, 1, 0)


def test_the_orders_and_the_clock(reopened):
    assert reopened.core.market.now_ns == at("2022-10-13T11:30")
    firm = reopened.firm("A")
    firm.read()
    expected = {  # OrderID, OrdStatus, price, filled, leaves
        "THIRD": ("1", "0", 1.0, "0", "5"),
        "PARTIAL": ("2", "1", 1.0, "5", "5"),
        "SECOND": ("3", "0", 1.0, "0", "3"),
        "DAY": ("4", "4", 0.5, "0", "0"),
        "S1": ("5", "0", 1.25, "0", "10"),
        "PAR": ("6", "0", 2.0, "0", "7"),
        "FOURTH": ("8", "0", 1.0, "0", "2"),
    }
    for name, facts in expected.items():
        report = firm.status(name)
        assert (report[37], report[39], float(report[44]), report[14], report[151]) == facts


def test_the_queue_keeps_its_order_and_numbers_go_on(reopened):
    a = reopened.firm("A")
    a.read()
    accepted, *_ = reopened.firm("B").order("SWEEP", "sell", 15, "1.00")
    assert (accepted[37], accepted[17]) == ("10", "16")
    fills = [(report.cl_ord_id, report[32]) for report in a.read()]
    assert fills == [("PARTIAL", "5"), ("SECOND", "3"), ("THIRD", "5"), ("FOURTH", "2")]


def test_the_spread_trades_and_the_par_order_does_not(reopened):
    firm = reopened.firm("B")
    reports = firm.send(
        "AB", pairs("|".join([SPREAD.replace("-1.25", "1.25"), "54=2|9303=BL|555=2", *VERTICAL]))
    )
    assert [report.get(442) for report in reports if 32 in report] == ["3", "2", "2"]
    assert [report[150] for report in firm.order("P", "sell", 7, "2.00", name="SPXW221118P4000")] == ["0"]


def test_sequence_numbers_go_on_and_a_resend_spans_both_segments(reopened):
    firm = reopened.firms["A"]
    assert [(report.msg_type, report[34]) for report in firm.log_on()] == [("A", "13")]
    resent = [report for report in firm.send("2", {7: 1, 16: 0}) if report.msg_type == "8"]
    assert [(int(report[34]), report[43]) for report in resent] == [(number, "Y") for number in range(2, 13)]
    names = "MOVED PARTIAL SECOND THIRD DAY S1 PAR PARTIAL DAY FOURTH PARTIAL"
    assert " ".join(report.cl_ord_id for report in resent) == names


def test_an_unsent_report_survives_a_reset(reopened):
    firm = reopened.firms["A"]
    firm.next_out = 1
    _, fill = firm.log_on([(141, "Y")])
    assert (fill.cl_ord_id, fill[97], fill[32], fill[14]) == ("PARTIAL", "Y", "1", "5")
