"""What every dialect does with a field that it knows and does not serve, and with one that nobody defines."""

import pytest

from gateway.fix.dialects import dialect
from tests.fix.firms import NOW, VARIANTS, XYZ, expect, firm, legs, refused, speaking

SPREADING = [each for each in VARIANTS if each != ("standard", "4.2")]


@pytest.fixture(params=VARIANTS, ids="-".join)
def a(request, make_rig):
    return firm(make_rig(speaking("A", *request.param)), "A")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ("211=0.05", ["PegOffsetValue(211)", "Price(44)"]),
        ("38=|152=1000", ["CashOrderQty(152)", "OrderQty(38)"]),
        ("210=5", ["MaxShow(210)", "MaxFloor(111)"]),
        ("63=1", ["SettlType(63)"]),
        ("78=1|79=ACCT|80=10", ["NoAllocs(78)", "Account(1)"]),
        ("40=P|44=", ["OrdType(40) P", "send 1, 2, 3 or 4"]),
        ("54=5", ["Side(54) 5", "OpenClose(77)"]),
        ("59=5", ["TimeInForce(59) 5"]),
        ("167=FUT", ["SecurityType(167) FUT"]),
        ("47=A", ["Capacity(47) A", "send C"]),
        ("7700=A", ["MassCancelInst(7700)", "belongs on F"]),
        ("270=1", ["tag 270"]),
        ("21010=3000", ["FLEXAuctionDuration(21010)", "FLEX"]),
        ("55=4XYZ|21010=3000|44=3.01", ["FLEXAuctionDuration(21010)"]),
        ("423=1", ["PriceType(423)", "FLEX"]),
        ("22023=0.5", ["Delta(22023)"]),
        ("423=D", ["delta-adjusted"]),
    ],
)
def test_a_report_names_the_field_and_what_to_send(a, changes, words):
    refused(a.limit("a", changes), "not_available", *words)


def test_a_short_sale_is_refused_as_a_sale(a):
    expect(a.limit("a", "54=5"), "150=8|54=2")


@pytest.mark.parametrize(
    "changes", ["18=f", "18=1", "21005=N", "63=0|114=N|376=C1|460=12", "711=1|311=XYZ", "9400=RSO|100=X"]
)
def test_what_would_change_nothing_is_taken(a, changes):
    expect(a.limit("a", changes), "150=0")


@pytest.mark.parametrize(
    ("changes", "tag"),
    [("5001=x", "5001"), ("101=x", "101"), ("54=Z", "54"), ("600=XYZ|554=pw", "554"), ("44=x", "44")],
)
def test_malformed_messages_and_undefined_tags_get_a_reject(a, changes, tag):
    expect(a.limit("a", changes), f"35=3|371={tag}")


@pytest.mark.parametrize("tag", [38, 47, 55])
def test_the_default_dialect_still_rejects_an_order_without_its_required_fields(rig, tag):
    expect(firm(rig, "A").limit("a", f"{tag}="), f"35=3|371={tag}|373=1")


@pytest.mark.parametrize("tag", [600, 623, 624])
def test_and_a_leg_without_its_own(rig, tag):
    group = "|".join(field for field in legs().split("|") if not field.startswith(f"{tag}="))
    expect(firm(rig, "A").spread("a", group=group), f"35=3|371={tag}|373=1")


def test_an_unserved_field_refuses_a_replace_and_never_a_cancel(a):
    a.limit("a")
    refused(a.say("G", f"11=b|41=a|{NOW}|38=5|44=1|211=1"), "not_available", "211")
    expect(a.say("F", f"11=c|41=a|{NOW}|211=1|59=5"), "150=4")


def test_unknown_tags_can_be_ignored_and_are_counted(make_rig):
    rig = make_rig({"clients.A.unknown_tags": "ignore"})
    a = firm(rig, "A")
    a.drop()
    expect(a.log_on([(9999, "mine")]), "35=A")
    for name in "ab":  # the second has the shape of the first
        expect(a.limit(name, "5001=mine|5002=too"), "150=0|5001=")
    expect(a.spread("c", group=legs().replace("|623", "|5003=x|623")), "150=0")
    refused(a.limit("d", "211=1"), "not_available", "211")
    assert rig.core.monitor.unknown_tags == {"A": 5}


@pytest.mark.parametrize(("allowed", "code"), [("0.20", None), ("0.10", "not_available")])
def test_a_drill_through_amount_is_refused_only_where_the_limit_goes_further(rig, allowed, code):
    a, b = firm(rig, "A"), firm(rig, "B")
    expect(a.spread("quiet", "6253=0|44=0.10"), "150=0")
    b.limit("b", "54=2|44=3.00")
    b.limit("c", "202=55|44=2.00")
    assert a.spread("a", f"44=1.20|6253={allowed}")[0].reason == code


@pytest.mark.parametrize("msg_type", "GF")
@pytest.mark.parametrize(
    "changes",
    [
        "59=6|126=20221013-15:00:00.123456",
        "59=1|111=5|8020=1|1=ACCT|439=1|7933=R",
        "9732=Z|22006=Y|18=f|9303=RS|9479=m",
    ],
)
def test_any_report_field_can_be_sent_back(a, msg_type, changes):
    a.limit("a", changes)
    firm(a.rig, "B").limit("b", "54=2|38=1")
    (fill,) = a.read()
    header = dialect(a.dialect, fill[8][4:]).dictionary().header_tags
    body = [(tag, value) for tag, value in fill.fields if tag not in header and tag not in (10, 11)]
    expect(a.send(msg_type, [(11, "a2"), (41, "a"), *body]), f"150={5 if msg_type == 'G' else 4}")


@pytest.mark.parametrize(("name", "version"), SPREADING)
def test_a_spreads_report_can_be_sent_back(make_rig, name, version):
    a = firm(make_rig(speaking("A", name, version)), "A")
    (accepted,) = a.spread("a")
    body = [(tag, value) for tag, value in accepted.fields[8:] if tag not in (10, 11)]
    expect(a.send("G", [(11, "a2"), (41, "a"), *body]), "150=5")


@pytest.mark.parametrize("change", ["9303=R", "18=f", "9479=m", "9732=Z", "7699=1"])
def test_a_replace_cannot_slip_in_what_only_a_venue_acts_on(rig, change):
    a = firm(rig, "A")
    a.limit("a", "9479=P|9732=Y")
    refused(a.say("G", f"11=b|41=a|38=5|44=1|{change}"), "invalid_order", "cannot change")


def test_an_unserved_field_refuses_a_bulk_message_and_its_cancel(rig):
    a = firm(rig, "A")
    quotes = f"296=1|302=1|295=1|299=E|{XYZ}|132=1|134=1"
    for msg_type, text in [("i", f"{quotes}|62=20221012-15:00:00"), ("Z", "298=2")]:
        (answer,) = expect(a.say(msg_type, f"117=Q|{text}"), "35=b|297=5")
        assert answer.reason == "not_available"


@pytest.mark.parametrize("complaint", [("3", "45=2|371=880|372=8|58=no"), ("j", "45=2|372=8|380=0|58=no")])
def test_a_firms_complaint_is_counted_and_logged_and_not_answered(rig, complaint):
    assert firm(rig, "A").say(*complaint) == []
    assert rig.core.monitor.peer_rejects == {"A": 1}
    line = rig.core.monitor.log.take()[-1]
    assert (line.event, line.values["client"], line.values["text"]) == ("peer reject", "A", "no")


@pytest.mark.parametrize("reader", VARIANTS, ids="-".join)
def test_a_drop_copy_reads_every_dialects_orders_in_its_own(make_rig, reader):
    settings = speaking("A", "cboe") | speaking("B", "standard", "4.4")
    rig = make_rig(settings | speaking("C", *reader, drop_copy="all", efids=["AAAA", "BBBB"]))
    copies, a, b = firm(rig, "C"), firm(rig, "A"), firm(rig, "B")
    a.limit("a", "439=123|59=1|109=MINE")
    b.limit("b", "54=2|453=1|448=DESK|452=1|109=MINE")
    a.spread("s")
    b.spread("t", "54=2")
    b.limit("close", "59=7")
    a.say("F", f"11=x|41=none|{NOW}")
    seen = copies.read()
    assert len(seen) == 14
    assert [copy.get(109) or copy[448] for copy in seen[:2]] == ["A", "B"]
