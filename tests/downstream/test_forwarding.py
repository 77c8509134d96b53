import pytest

from gateway.config import parse_config
from gateway.downstream.book import MAX_QUEUED_CHANGES
from gateway.downstream.cl_ord_ids import format_cl_ord_id, parse_cl_ord_id
from gateway.errors import StartupError
from tests.downstream.firms import firm
from tests.downstream.venue import book_settings
from tests.orders.rig import brief, nested
from tests.orders.venue_messages import bulk, cross, entry


def test_firms_with_one_cl_ord_id_get_different_ones_at_the_venue(broker):
    first = broker.sent("same")
    firm(broker.rig, "B").order("same", "sell", 1, "2.00")
    second = broker.venue.take("D")
    assert (first[115], second[115]) == ("AAAA", "BBBB")
    assert first[11] != second[11] and "same" not in repr(first)
    broker.venue.report(second, "0")
    assert broker.firm.read() == []
    assert brief(broker.rig.firm("B").read()) == [("same", "0", None)]


def test_cl_ord_ids_fit_and_read_back():
    cl_ord_id = format_cl_ord_id("ABCDEF", 36**8 - 1, 36**5 - 1)
    assert len(cl_ord_id) == 20 and parse_cl_ord_id("ABCDEF", cl_ord_id) == (36**8 - 1, 36**5 - 1)
    assert [parse_cl_ord_id("ABCDEF", bad) for bad in ("ABCDEX1-0", "ABCDEF01-0", "ABCDEF1-", "")] == [
        None
    ] * 4


def test_the_prefix_belongs_to_the_data_folder(make_broker):
    broker = make_broker()
    before = broker.working()[11]
    broker.venue.wait(1)
    broker.restart()
    assert broker.sent("a2")[11][:6] == before[:6] != make_broker().sent()[11][:6]


def test_instructions_are_forwarded(broker):
    tags = {1: "acct", 59: "1", 111: "2", 9303: "P", 9479: "P", 9732: "Y"}
    order = broker.working(tags=tags)
    assert {tag: order[tag] for tag in tags} == tags
    broker.firm.replace("a2", "a1", 10, "1.00", {111: 0})
    assert broker.venue.take("G")[111] == "0"


def test_quotes_and_crosses_go_without_the_firms_ids(broker):
    bulk(broker.firm, "SECRET", entry("SECRET", bid=(5, "0.50")))
    bid = broker.venue.take("D")
    broker.venue.report(bid, "0")
    assert broker.heard(35, 117) == [("8", "SECRET"), ("b", "SECRET")]
    cross(broker.firm, "1.00", tags={548: "SECRET"})
    paired = broker.venue.take("s")
    assert not any("SECRET" in value or value == "AGENCY" for _, value in [*bid.fields, *paired.fields])
    broker.venue.send("3", {45: paired[34], 58: "no crosses"})
    assert sorted(broker.heard(11, 150, 58)) == [("AGENCY", "8", "no crosses"), ("CONTRA", "8", "no crosses")]


def test_a_mass_cancel_goes_as_single_cancels(broker):
    order = broker.working()
    firm(broker.rig, "B").order("b1", "sell", 1, "2.00")
    broker.venue.report(broker.venue.take("D"), "0")
    broker.firm.send("F", {11: "all", 7700: "AM"})
    cancel = broker.venue.take("F")
    assert cancel[41] == order[11] and 7700 not in cancel


@pytest.mark.parametrize("settings", [{"clients.A.efids": ["AAAA", "AAAB"]}, {"clients.B.efids": ["AAAA"]}])
def test_firm_wide_prevention_is_refused_unless_the_efid_is_the_firm(make_broker, settings):
    assert make_broker().sent(tags={7928: "NF1"})[7928] == "NM1"
    broker = make_broker(settings)
    assert brief(broker.firm.order("a1", "buy", 1, "1.00", {7928: "NF"})) == [("a1", "8", "not_available")]
    assert broker.sent(tags={7928: "OM"})[7928] == "OM"


def test_the_venues_refusals_and_cancels_are_relayed_and_counted_apart(broker):
    venue, time = broker.venue, "20221012-14:00:01.123456"
    venue.report(broker.sent(), "8", tags={58: "No such thing", 103: 1, 60: time})
    assert broker.heard(150, 58, 103, 60) == [("8", "No such thing", "1", time)]
    order = broker.working()
    broker.firm.replace("a2", "a1", 5, "1.00")
    venue.refuse(venue.take("G"), {58: "J: in_auction: wait", 102: 2})
    venue.report(order, "4", tags={58: "Admin"})
    assert broker.heard(35, 11, 58) == [("9", "a2", "J: in_auction: wait"), ("8", "a1", "Admin")]
    monitor = broker.rig.core.monitor
    assert monitor.venue_rejects == {("unknown_series", "XYZ"): 1, ("in_auction", "XYZ"): 1}
    assert (monitor.venue_cancels, monitor.rejects, monitor.cancels) == ({"venue": 1}, {}, {})


def test_what_waits_is_bounded(make_broker):
    broker = make_broker({"book.max_unanswered": 1})
    broker.sent()
    assert brief(broker.firm.order("a2", "buy", 1, "1.00")) == [("a2", "8", "book_unavailable")]
    for number in range(MAX_QUEUED_CHANGES):
        assert broker.firm.replace(f"r{number}", "a1", 10, "1.00") == []
    assert brief(broker.firm.replace("more", "a1", 10, "1.00")) == [("more", "9", "book_unavailable")]
    assert broker.firm.cancel("c1", "a1") == []
    broker.venue.take("G")


def test_live_orders_sent_under_other_comp_ids_stop_start_up(broker):
    broker.working()
    broker.rig.settings["book.sender_comp_id"] = "OTHER"
    with pytest.raises(StartupError, match=r"book: the journal holds live orders sent from \w+ to BOOK"):
        broker.rig.restart()


def test_live_orders_at_a_removed_book_stop_start_up(broker):
    broker.working()
    broker.rig.settings |= dict.fromkeys(book_settings())
    with pytest.raises(StartupError, match="book: missing, but the journal holds live orders"):
        broker.rig.restart()


@pytest.mark.parametrize(
    ("name", "comp_id", "fault"),
    [
        ("two", "TWO", "XYZ is in books.one too"),
        ("default", "TWO", "the name of"),
        ("two", "BOOK", "same comp_id"),
    ],
)
def test_books_that_clash_are_refused(tmp_path, name, comp_id, fault):
    settings = book_settings("books.one") | book_settings(f"books.{name}", comp_id)
    settings |= {"books.one.classes": ["XYZ"], f"books.{name}.classes": ["XYZ" if "XYZ" in fault else "SPX"]}
    with pytest.raises(ValueError, match=fault):
        parse_config(nested(settings), tmp_path)
