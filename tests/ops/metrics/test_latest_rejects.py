from gateway.ops.monitor import REJECTS_KEPT
from tests.downstream.firms import firm
from tests.downstream.venue import ScriptedVenue, book_settings


def test_only_the_latest_are_kept(rig):
    trader = rig.firm("A")
    for number in range(1, REJECTS_KEPT + 3):
        trader.order(f"o{number}", "buy", 1, "1.001")
    oldest, *_, last = rig.core.monitor.latest_rejects
    assert (oldest.number, oldest.cl_ord_id, last.number) == (3, "o3", REJECTS_KEPT + 2)
    assert (last.client, last.class_name, last.session, last.book) == ("A", "XYZ", "rth", "")
    assert (last.refusal.reason.code, last.wall_ns) == ("price_increment", rig.core.wall_ns)


def test_a_book_is_named_only_for_its_own_refusals(make_rig):
    rig = make_rig(book_settings())
    venue, trader = ScriptedVenue(rig), firm(rig, "A")
    venue.connect()
    trader.order("theirs", "buy", 1, "1.00")
    order = venue.take("D")
    trader.replace("ours", "theirs", 1, "1.001")
    venue.report(order, "8")
    books = {each.cl_ord_id: each.book for each in rig.core.monitor.latest_rejects}
    assert books == {"ours": "", "theirs": "default"}
