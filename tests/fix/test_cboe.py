"""Cboe's dialect, as a firm on the embedded book meets it."""

import pytest

from tests.fix.firms import NOW, SPX, XYZ, expect, firm, legs, refused, speaking
from tests.market.markets import series
from tests.orders.rig import CALL

BY_SYMBOL = "55=0a0001|200=|205=|201=|202="
AFTERWARDS = "2022-10-12T10:00:01"


@pytest.fixture
def rig(make_rig):
    rig = make_rig(speaking("A", "cboe", status_messages=True, auction_notices=True) | speaking("C", "cboe"))
    rig.core.market.catalog.add(series(CALL), cboe_symbol="0a0001")
    return rig


@pytest.fixture
def a(rig):
    return firm(rig, "A")


@pytest.fixture
def b(rig):
    return firm(rig, "B")


def test_a_real_order_and_its_fill(a, b):
    usual = "50=0001|57=TEST|115=AAAA|116=DESK|47=M|77=N|9303=RS|9479=V"
    usual += "|439=123|440=MM1|9324=memo|7699=5|7933=RF|18=f"
    echoed = "57=0001|50=TEST|128=AAAA|129=DESK|77=N|439=123|440=MM1|7933=RF|18=f|22017=R|442=1|9324=|9303="
    expect(a.limit("a", usual), f"150=0|9730=A|{echoed}")
    expect(b.limit("b", "54=2|38=4|439=777"), "150=0|439=", "150=2|439=|382=|442=|880=1")
    expect(a.read(), f"150=1|32=4|382=1|375=777|337=BBBB|9730=A|336=|880=|424=|{echoed}")


def test_an_order_that_will_trade_says_so_in_its_acknowledgement(a, b):
    b.limit("b", "54=2")
    expect(a.limit("a"), "150=0|9730=R", "150=2|9730=R|375=BBBB|337=BBBB")


def test_a_cboe_symbol_names_a_series_and_comes_back(a):
    expect(a.limit("a", BY_SYMBOL), "150=0|55=0a0001|202=50")
    refused(a.limit("b", BY_SYMBOL.replace("0a", "0A")), "unknown_series", "0A0001")
    refused(a.limit("c", "55=0a0001|202=55"), "invalid_order", "disagree on the strike")


def test_changes_by_order_id(a):
    (accepted,) = a.limit("a")
    ignored = "1=OTHER|18=G|55=ABC|77=C|202=99"
    expect(a.say("G", f"11=b|37={accepted[37]}|{NOW}|38=8|44=1.01|{ignored}"), "150=5|11=b|41=a|38=8|77=O|1=")
    refused(a.say("F", f"11=c|37={accepted[37]}|{NOW}|38=10"), "invalid_order", "OrderQty(38)")
    expect(a.say("F", f"11=c|37={accepted[37]}|{NOW}|38=8"), "150=4|11=c|41=b")
    expect(a.say("F", f"11=d|37=99|{NOW}"), "35=9|102=1|41=NONE")


def test_an_order_id_of_another_client_names_nothing(a, b):
    (accepted,) = b.limit("b")
    refused(a.say("F", f"11=c|37={accepted[37]}|{NOW}"), "unknown_order", "OrderID")


def test_a_replace_that_leaves_nothing_is_a_replace(a, b):
    a.limit("a")
    b.limit("b", "54=2|38=4")
    a.read()
    expect(a.say("G", f"11=b|41=a|{NOW}|38=4|44=1.00"), "150=5|151=0|14=4|39=4")


@pytest.mark.parametrize(("change", "code"), [("44=3.01", "price_increment"), ("44=1.50", "post_only")])
def test_a_refused_replace_can_cancel_its_order(a, b, change, code):
    b.limit("b", "54=2|44=1.50")
    a.limit("a", "9303=P|9479=R")
    refused(a.say("G", f"11=b|41=a|{NOW}|38=10|{change}|9619=N"), code)
    reject, cancel = a.say("G", f"11=b|41=a|{NOW}|38=10|{change}|9619=Y")
    assert (reject.reason, cancel[150], cancel[11], cancel.reason) == (code, "4", "a", "user")


def test_the_ports_default_is_price_adjust(a, b):
    b.limit("b", "54=2")
    expect(a.limit("a", "9303=P"), "150=0", "150=D|378=3|9690=0.99")
    refused(a.limit("c", "9303=P|9479=R"), "post_only")
    refused(b.limit("d", "9303=P|44=1.00"), "post_only")


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        (f"{SPX}|111=2", "not_available", "MaxFloor(111) in SPX"),
        ("167=", "invalid_order", "SecurityType(167)"),
        ("60=", "invalid_order", "TransactTime(60)"),
        ("200=|205=|541=20221118", "not_available", "MaturityDate(541)"),
        ("55=XYZ221118C00050000", "invalid_order", "no OSI symbol"),
        ("43=Y|122=20221012-14:00:00", "invalid_order", "PossDupFlag(43)"),
        ("47=|204=1", "not_available", "send Capacity(47)"),
        ("47=", "invalid_order", "Capacity(47)"),
        ("47=C|77=N", "invalid_order", "OpenClose(77)"),
        ("9324=" + "x" * 17, "invalid_order", "9324"),
        ("7699=65536", "invalid_order", "7699"),
        *[
            (f"11={name}", "invalid_order", "ClOrdID(11)")
            for name in ("~a", "a b", "a,b", "a@b", 'a"', "é", "a" * 21)
        ],
    ],
)
def test_what_the_port_refuses(a, changes, code, words):
    refused(a.limit("a", changes), code, words)


@pytest.mark.parametrize("changes", [f"{SPX}|111=2", "167=", "60=", "55=XYZ221118C00050000", "11=~a,b"])
def test_the_default_dialect_takes_what_the_port_refuses(b, changes):
    expect(b.limit("a", changes), "150=0")


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ("54=2", "invalid_order", "Side(54) 2"),
        ("167=", "invalid_order", "SecurityType(167) MLEG"),
        ("7928=SF", "not_available", "N, O or B"),
        ("9303=D", "invalid_order", "capacity M"),
        ("9303=D|47=M|59=1", "invalid_order", "Day and IOC"),
        ("9303=RS", "not_available", "not routed"),
    ],
)
def test_what_the_port_refuses_of_a_spread(a, changes, code, words):
    refused(a.spread("a", changes), code, words)


def test_a_request_without_a_time_is_refused(a):
    a.limit("a")
    for msg_type, text in [("F", "41=a"), ("G", "41=a|38=5|44=1"), ("F", "7700=A")]:
        refused(a.say(msg_type, f"11=x|{text}"), "invalid_order", "TransactTime(60)")


def test_the_port_ignores_a_minimum_on_a_resting_order_and_a_reserve_on_an_ioc(a):
    expect(a.limit("a", "110=5"), "150=0")
    expect(a.limit("b", f"{SPX}|59=3|111=2|8020=1"), "150=0|111=", "150=4")


@pytest.mark.parametrize(
    ("msg_type", "words"), [("H", "ResendRequest"), ("i", "as D"), ("Z", "7700"), ("q", "7700")]
)
def test_messages_that_the_port_lacks(a, msg_type, words):
    (reject,) = expect(a.say(msg_type, "11=x"), "35=j|380=3|379=x")
    assert words in reject[58]


def test_no_session_status_and_no_auction_notice(rig, a, b):
    b.spread("b", "9303=BS")
    rig.move_clock("2022-10-12T16:20")
    assert a.read() == []


def test_a_spread_that_legs_in_names_each_legs_contra(rig, a, b):
    b.limit("b", "54=2|44=3.00|439=777")
    firm(rig, "C").limit("c", "202=55|44=2.00")
    _, package, *_ = reports = a.spread("a", "38=2")
    shared = f"527={package[17]}|382=1|9730=R"
    expect(
        reports[1:],
        f"442=3|6=1.00|{shared}",
        f"442=2|6=0|31=3.00|337=BBBB|375=777|77=O|{shared}",
        f"442=2|6=0|337=CCCC|{shared}",
    )


def test_a_complex_only_order_never_legs_in_and_holds_up_no_other(rig, a, b):
    a.spread("only", "9303=DL|47=M|44=1.10")
    a.spread("behind")
    b.limit("b", "54=2|44=3.00")
    b.limit("c", "202=55|44=2.00")
    assert {report[11] for report in a.read()} == {"behind"}
    expect(b.spread("d", "54=2|44=1.10")[1:2], "150=2|31=1.10")


def define(a, name="i", group=None):
    (answer,) = a.say("c", f"11={name}|{NOW}|167=MLEG|{group or legs()}")
    assert answer.msg_type == "d"
    return answer


def test_a_complex_instrument_is_traded_by_its_id(rig, a):
    instrument_id = define(a)[55]
    assert len(instrument_id) == 6
    assert define(firm(rig, "C"))[55] == instrument_id
    rig.restart()
    short = legs("654=L{n}|564=O")
    expect(firm(rig, "A").spread("buy", f"55={instrument_id}", short), f"150=0|55={instrument_id}|612=50")
    sold = firm(rig, "C").spread("sell", f"55={instrument_id}|54=2", short)
    expect(sold[1:], "150=2|31=1.00|54=2", "654=L1|202=50|54=2", "654=L2|202=55|54=1")
    refused(firm(rig, "C").spread("x", "55=ZZZZZZ", short), "unknown_series", "35=c")
    refused(firm(rig, "C").spread("x", f"55={instrument_id}", "555=1|654=1"), "invalid_legs", "2 legs")


def test_a_complex_instrument_never_takes_a_series_symbol(rig, a):
    rig.core.market.catalog.add(series("XYZ221118C55"), cboe_symbol="000001")
    assert define(a)[55] == "000002"


def test_a_complex_instrument_needs_sound_legs_and_ends_with_them(rig, a):
    answer = define(a, group=legs().replace("612=55", "612=50"))
    assert (answer[323], answer.reason) == ("5", "invalid_legs")
    define(a)
    rig.move_clock("2022-11-21T10:00")
    rig.restart()
    assert rig.core.store.instruments.legs_by_id == {}


def cross(a, contras=("80=10|11=C1",), extra=""):
    allocations = "|".join(f"{each}|47=F|77=O" for each in contras)
    sides = f"552=2|54=1|78=1|80=10|11=AG|47=C|77=O|439=123|54=2|78={len(contras)}|{allocations}"
    return a.say("s", f"548=X|549=1|550=1|{NOW}|{XYZ}|44=1.00|{extra}|{sides}|38=10")


def test_a_cross_shares_the_contras_part_by_size(rig, a, b):
    accepted = cross(a, ("80=2|11=C1", "80=8|11=C2"))
    expect(accepted, "11=AG|150=0|548=X|549=1|550=1|439=123", "11=C1|38=2|439=", "11=C2|38=8")
    (auction_id,) = rig.core.book.order_index.active_auctions.by_auction_id
    b.limit("b", f"54=2|9370={auction_id}")
    rig.restart()
    a = firm(rig, "A")
    rig.move_clock(AFTERWARDS)
    fills = [(each[11], each[32], each[9730]) for each in a.read() if 32 in each]
    assert fills == [
        ("C1", "1", "Ab"),
        ("AG", "1", "Rb"),
        ("C2", "4", "Ab"),
        ("AG", "4", "Rb"),
        ("AG", "5", "Rb"),
    ]


@pytest.mark.parametrize(
    ("contras", "extra", "code", "words"),
    [
        (["80=9|11=C1"], "", "invalid_order", "one size"),
        ([f"80=1|11=C{n}" for n in range(11)], "", "invalid_order", "10 contras"),
        (["80=5|11=C1", "80=5|11=C1"], "", "invalid_order", "own ClOrdID"),
        (["80=10|11=C1"], "9040=1", "not_available", "AutoMatch(9040)"),
        (["80=10|11=C1"], "9849=Y", "not_available", "LastPriority(9849)"),
    ],
)
def test_a_faulty_cross_refuses_every_order(a, contras, extra, code, words):
    reports = cross(a, contras, extra)
    assert len(reports) == len(contras) + 1
    for report in reports:
        refused([report], code, words)


def test_a_standing_order_reports_the_days_own_totals(rig, a, b):
    expect(a.limit("a", "59=1|44=1.10"), "424=10|425=0|426=0")
    b.limit("b", "54=2|38=4")
    expect(a.read(), "14=4|424=10|425=4|426=1.10")
    rig.move_clock("2022-10-13T10:00")
    expect(a.say("G", f"11=a2|41=a|{NOW}|38=10|44=1.00"), "14=4|424=6|425=0|426=0")
    b.limit("c", "54=2|38=1")
    rig.restart()
    firm(rig, "A").read()
    firm(rig, "B").limit("d", "54=2|38=1")
    expect(firm(rig, "A").read(), "14=6|424=6|425=2|426=1.00")


@pytest.mark.parametrize(
    ("narrowed", "subreason", "left"),
    [("", "A", []), ("55=XYZ", "B", ["spx"]), ("7699=5", "C", ["plain", "spx"])],
)
def test_a_mass_cancel_says_how_wide_it_was(rig, a, narrowed, subreason, left):
    for name, changes in [("plain", ""), ("grouped", "7699=5"), ("spx", SPX)]:
        a.limit(name, changes)
    assert {report[22058] for report in a.say("F", f"11=m|{NOW}|7700=A|{narrowed}")} == {subreason}
    assert sorted(rig.core.clients["A"].orders) == left


def test_a_group_can_be_locked_out_alone(rig, a):
    a.say("F", f"11=m|{NOW}|7700=AML|7699=5")
    rig.restart()
    a = firm(rig, "A")
    assert refused(a.limit("a", "7699=5"), "locked_out", "group 5")[22058] == "f"
    expect(a.limit("b", "7699=6") + a.limit("c") + a.limit("d", "7699=5|7692=F"), "150=0", "150=0", "150=0")


def test_a_summary_needs_an_id_and_repeats_are_limited(rig, a):
    refused(a.say("F", f"11=m|{NOW}|7700=AS"), "invalid_order", "MassCancelID(7695)")
    for _ in range(10):
        expect(a.say("F", f"11=m|{NOW}|7700=AS|7695=id"), "150=M|7695=id|7696=0")
    refused(a.say("F", f"11=m|{NOW}|7700=AS|7695=id"), "rate_limit")
    expect(a.say("F", f"11=m|{NOW}|7700=AS|7695=id|55=XYZ"), "150=M")
    rig.wait(1)
    expect(a.say("F", f"11=m|{NOW}|7700=AS|7695=id"), "150=M")


def test_a_disconnect_and_a_limit_have_their_codes(make_rig):
    rig = make_rig(speaking("A", "cboe", cancel_on_disconnect="all", max_order_size=10))
    a = firm(rig, "A")
    assert refused(a.limit("big", "38=11"), "max_order_size")[103] == "3"
    a.limit("a")
    a.drop()
    expect(firm(rig, "A").say("2", "7=4|16=4"), "150=4|22058=J")


def test_a_decrement_can_leave_the_orders_size(a):
    a.limit("rest", "54=2|7928=NF")
    expect(a.limit("take", "38=4|7928=dF"), "150=0", "11=rest|150=D|38=10|151=6|378=5", "11=take|150=4")


def test_an_opening_fill_is_marked_as_one(make_rig):
    rig = make_rig(speaking("A", "cboe"), start="2022-10-12T09:00")
    firm(rig, "A").limit("a")
    firm(rig, "B").limit("b", "54=2")
    rig.move_clock("2022-10-12T09:30")
    expect(firm(rig, "A").read(), "150=2|9730=C|337=BBBB")


def test_the_dialect_is_fix_4_2_only(make_rig):
    with pytest.raises(Exception, match=r"clients\.A.*FIX 4\.2 only"):
        make_rig(speaking("A", "cboe", "4.4"))
