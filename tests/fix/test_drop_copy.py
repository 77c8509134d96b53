import pytest

from gateway.fix.codes import TRADE_CANCEL, TRADE_CORRECT
from gateway.fix.dialects import dictionary
from gateway.fix.outbound.events import Amendment
from gateway.fix.outbound.reports import about
from sessions.codec.encoder import encode
from sessions.codec.parser import parse
from tests.core.support import client
from tests.market.markets import series
from tests.orders.rig import CALL, brief

READERS = client("ALL", drop_copy="all", efids=["AAAA"]) | client(
    "FILLS", drop_copy="fills", efids=["AAAA", "BBBB", "AAAA"], fix_version="4.4"
)
OWN_TAGS = (8, 9, 10, 34, 56, 109)


@pytest.fixture
def rig(make_rig):
    return make_rig(READERS)


def fields(report):
    return [(tag, value) for tag, value in report.fields if tag not in OWN_TAGS]


def assert_valid(reports, version):
    for report in reports:
        frame = encode(report[8], "".join(f"{tag}={value}\x01" for tag, value in report.fields[2:-1]))
        assert parse(frame, dictionary(version)).problem is None


def spread(firm, cl_ord_id, side):
    legs = [(654, "low"), (600, series(CALL).osi), (623, 1), (624, 1), (564, "O")]
    legs += [(654, "high"), (600, series("XYZ221118C55").osi), (623, 1), (624, 2), (564, "O")]
    terms = [(11, cl_ord_id), (54, side), (38, 2), (40, 2), (44, "1.00"), (47, "F"), (9303, "BL")]
    return firm.send("AB", [*terms, (555, 2), *legs])


def test_all_is_every_report_of_the_efid_and_no_other(rig):
    reader, a = rig.firm("ALL"), rig.firm("A")
    own = a.order("1", "buy", 5, "1.00") + a.replace("2", "1", 6, "1.00")
    rig.firm("B").order("b", "sell", 2, "1.00")
    own += a.read() + a.cancel("3", "2") + a.cancel("4", "2") + a.cancel("5", "none")
    own += a.order("6", "buy", 1, "1.001")
    copies = reader.read()
    assert [kind for _, kind, _ in brief(copies)] == ["0", "5", "1", "4", "9", "9", "8"]
    assert {(copy[109], copy[128]) for copy in copies} == {("A", "AAAA")}
    assert [fields(copy) for copy in copies if copy.get(17)] == [fields(each) for each in own if each.get(17)]
    assert_valid(copies, "4.2")


def test_fills_come_once_in_the_readers_version(rig):
    reader = rig.firm("FILLS")
    rig.firm("A").order("a", "buy", 5, "1.00")
    _, sold = rig.firm("B").order("b", "sell", 2, "1.00")
    (bought,) = rig.firm("A").read()
    copies = reader.read()
    assert sorted((copy[109], copy[17], copy[150], copy[39], copy.get(20)) for copy in copies) == [
        ("A", bought[17], "F", "1", None),
        ("B", sold[17], "F", "2", None),
    ]
    assert_valid(copies, "4.4")


@pytest.mark.parametrize(("owner", "reader", "status"), [("4.2", "4.4", "0"), ("4.4", "4.2", "5")])
def test_a_replaced_order_has_the_status_of_the_readers_version(make_rig, owner, reader, status):
    rig = make_rig(READERS | {"clients.A.fix_version": owner, "clients.ALL.fix_version": reader})
    rig.firm("ALL")
    rig.firm("A").order("150=5", "buy", 5, "1.00")
    rig.firm("A").replace("20=0", "150=5", 6, "1.00")
    copy = rig.firm("ALL").read()[-1]
    assert (copy[11], copy[41], copy[150], copy[39]) == ("20=0", "150=5", "5", status)
    assert_valid([copy], reader)


def test_leg_reports_are_copied(rig):
    reader = rig.firm("FILLS")
    spread(rig.firm("A"), "a", 1)
    spread(rig.firm("C"), "c", 2)
    copies = reader.read()
    assert [copy[442] for copy in copies] == ["3", "2", "2"]
    assert [copy[17] for copy in copies] == [report[17] for report in rig.firm("A").read()]
    assert_valid(copies, "4.4")


@pytest.mark.parametrize(("exec_type", "transaction"), [(TRADE_CANCEL, "1"), (TRADE_CORRECT, "2")])
def test_busts_and_corrections_count_as_fills(rig, exec_type, transaction):
    fills, everything = rig.firm("FILLS"), rig.firm("ALL")
    rig.firm("A").order("a", "buy", 5, "1.00")
    order = rig.core.clients["A"].orders["a"]
    report = about(order, exec_type)
    report.amendment = Amendment(7, 1, "1.00", "", False)
    rig.batch(lambda: rig.core.reports.send(report))
    (new,), old = fills.read(), everything.read()[-1]
    assert (new[150], new[19], old[20], old[19], old[17]) == (exec_type, "7", transaction, "7", new[17])
    assert_valid([new], "4.4")
    assert_valid([old], "4.2")


def test_status_answers_are_not_copied(rig):
    rig.firm("A").order("a", "buy", 5, "1.00")
    numbered = rig.core.sessions["ALL"].next_out
    assert [rig.firm("A").status(name)[39] for name in ("a", "none")] == ["0", "8"]
    assert rig.core.sessions["ALL"].next_out == numbered


def test_an_order_that_claims_anothers_efid_is_not_shown_to_that_firm(rig):
    reader = rig.firm("ALL")
    assert rig.firm("B").order("b", "buy", 1, "1.00", header=[(115, "AAAA")])[0].refused
    assert reader.read() == []


def test_a_summarised_mass_cancel_is_copied_order_by_order(rig):
    reader = rig.firm("ALL")
    rig.firm("A").order("a", "buy", 1, "1.00")
    assert [report[150] for report in rig.firm("A").send("F", {11: "m", 7700: "ASN", 7695: "m"})] == ["M"]
    assert brief(reader.read()) == [("a", "0", None), ("a", "4", "user")]


def test_copies_made_while_away_are_resent_after_a_restart(rig):
    rig.firm("FILLS").drop()
    rig.firm("A").order("a", "buy", 5, "1.00")
    _, fill = rig.firm("C").order("c", "sell", 2, "1.00")
    rig.restart()
    resent = [each for each in rig.firm("FILLS").send("2", {7: 2, 16: 0}) if each.msg_type == "8"]
    assert [(copy[34], copy[43], copy[11], copy[880]) for copy in resent] == [("2", "Y", "a", fill[880])]


def test_a_reader_cannot_trade(rig):
    rig.firm("A").order("a", "buy", 5, "1.00")
    reader, core = rig.firm("ALL"), rig.core
    before = (core.store.next_order_id, core.reports.next_exec_id)
    answers = reader.order("r", "sell", 5, "1.00") + spread(reader, "s", 1) + reader.cancel("c", "a")
    answers += reader.replace("g", "a", 1, "1.00") + reader.send("F", {11: "m", 7700: "FML"})
    answers += reader.send("Z", {117: "q", 298: 4}) + reader.send("H", {11: "a"})
    assert [(answer.msg_type, answer.reason) for answer in answers] == [("j", "drop_copy_only")] * 7
    assert (core.store.next_order_id, core.reports.next_exec_id) == before
    assert rig.firm("A").status("a")[151] == "5"
    assert core.monitor.rejects == {("drop_copy_only", "unknown", "rth"): 7}


def test_a_reader_must_name_its_efids(make_rig):
    with pytest.raises(ValueError, match=r"clients\.D\.efids: a drop copy needs"):
        make_rig(client("D", drop_copy="all"))
