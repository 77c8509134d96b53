"""Standard FIX, as a firm on the embedded book meets it. tests/interop has QuickFIX judge the reports."""

import pytest

from tests.fix.firms import NOW, SPX, expect, firm, legs, refused, speaking
from tests.market.markets import at

NO_SERIES = "200=|205=|201=|202="
OSI = "48=XYZ   221118C00050000|22=8"
STANDARD_LEGS = legs("600=XYZ|608=OC|610=20221118|612={strike}|623=1|624={n}|564=O")
PARTIES = "453=1|448=DESK|452=1|447=D|802=1|523=x|803=1"


@pytest.fixture
def rig(make_rig):
    return make_rig(speaking("A", "standard", "4.4") | speaking("C", "standard", "4.2"))


@pytest.fixture
def a(rig):
    return firm(rig, "A")


@pytest.fixture
def old(rig):
    """On FIX 4.2."""
    return firm(rig, "C")


def terms(rig, name):
    return rig.core.clients["A"].orders[name].terms


@pytest.mark.parametrize(
    ("stated", "capacity"),
    [
        ("204=0", "C"),
        ("204=1", "F"),
        ("528=A", "C"),
        ("528=P", "F"),
        ("528=G", "F"),
        ("528=G|529=5", "M"),
        ("204=0|528=A", "C"),
        ("204=0|47=U", "U"),
    ],
)
def test_capacity(rig, a, stated, capacity):
    a.limit("a", f"204=|{stated}")
    assert terms(rig, "a").capacity == capacity


def test_capacities_that_disagree(a):
    refused(a.limit("a", "204=0|528=P"), "invalid_order", "204", "528")


def test_defaults_fill_in_what_an_order_lacks(make_rig, a):
    refused(
        a.limit("a", "204=|77="),
        "invalid_order",
        "204",
        "528",
        "default_capacity",
        "77",
        "default_open_close",
    )
    rig = make_rig(speaking("A", "standard", "4.4", default_capacity="C", default_open_close="C"))
    a = firm(rig, "A")
    a.limit("a", "204=|77=")
    a.limit("b")
    a.spread("c", "47=", STANDARD_LEGS.replace("|564=O", "", 1))
    assert [(terms(rig, name).capacity, terms(rig, name).opens) for name in "ab"] == [
        ("C", False),
        ("F", True),
    ]
    assert [leg.opens for leg in terms(rig, "c").legs] == [False, True]


@pytest.mark.parametrize(
    ("changes", "ends"),
    [
        ("432=20221013", "2022-10-13T16:00"),
        (f"{SPX}|432=20221013", "2022-10-13T16:15"),
        (f"{SPX}|432=20221013|22017=B", "2022-10-13T17:00"),
        ("432=20221016", "2022-10-14T16:00"),
        ("432=20221013|59=", "2022-10-13T16:00"),
        ("432=20221013|126=20221012-15:00:00", "2022-10-12T11:00"),
    ],
)
def test_expire_date(rig, a, changes, ends):
    expect(a.limit("a", f"59=6|{changes}"), "150=0|59=6")
    assert rig.core.clients["A"].orders["a"].expires_ns == at(ends)


def test_an_expire_date_is_echoed_and_checked(a):
    expect(a.limit("a", "59=6|432=20221013"), "432=20221013|126=")
    refused(a.say("G", "11=b|41=a|38=5|44=1|432=20221014"), "invalid_order", "ExpireDate(432)")
    refused(a.limit("c", "59=6|432=20221011"), "invalid_expire_time", "ExpireDate(432)")
    refused(a.limit("d", "59=0|432=20221013"), "invalid_order", "ExpireDate(432) is for GTD")
    refused(a.limit("e", "59=6|432=29991013"), "invalid_expire_time", "outside the calendar")


@pytest.mark.parametrize("symbol", ["55=XYZ", "55=", "55=[N/A]", "55=XYZ221118C00050000"])
def test_a_security_id_names_the_series(a, symbol):
    expect(a.limit("a", f"{NO_SERIES}|{symbol}|{OSI}"), f"150=0|541=20221118|461=OCXXXX|205=|{OSI}")


@pytest.mark.parametrize("changes", [f"{NO_SERIES}|55=SPXW", f"{NO_SERIES}|55=XYZ221118C00055000", "202=55"])
def test_a_security_id_may_contradict_nothing_but_in_the_default_dialect(rig, a, changes):
    refused(a.limit("a", f"{changes}|{OSI}"), "invalid_order")
    expect(firm(rig, "B").limit("b", f"202=55|{OSI}"), "150=0|202=55")


@pytest.mark.parametrize(
    ("sessions", "eligibility"),
    [("336=RTH", "R"), ("386=2|336=CURB|336=RTH", "B"), ("386=3|336=GTH|336=RTH|336=CURB", "A")],
)
def test_trading_sessions(rig, a, sessions, eligibility):
    a.say("D", f"11=a|{SPX}|54=1|38=1|40=2|44=1|204=1|77=O|{sessions}")
    assert terms(rig, "a").eligibility == eligibility


def test_sessions_that_no_eligibility_has(a):
    refused(a.limit("a", f"{SPX}|336=CURB"), "invalid_order", "RTH and CURB")
    refused(a.limit("a", f"{SPX}|336=RTH|22017=A"), "invalid_order", "disagree")


def test_kept_fields_are_echoed_where_the_version_has_them(a, old):
    kept = f"1=ACCT|439=123|440=MM|526=second|581=1|100=XCBO|116=DESK|142=NY|143=CHI|{PARTIES}"
    routed = "1=ACCT|129=DESK|143=NY|142=CHI|100="
    (report,) = expect(a.limit("a", kept), f"{routed}|526=second|581=1|439=")
    assert "|453=1|448=DESK|447=D|452=1|802=1|523=x|803=1|" in "|".join(
        f"{tag}={value}" for tag, value in report.fields
    )
    expect(old.limit("a", kept), f"{routed}|439=123|440=MM|526=|453=")


def test_a_code_that_a_stock_engine_would_refuse_is_not_echoed(a):
    expect(a.limit("a", "453=1|448=X|452=83|581=5"), "150=0|453=|581=")


def test_a_replace_may_change_a_reference_and_not_the_clearing_firm(a):
    a.limit("a", "526=one|439=123")
    expect(a.say("G", "11=b|41=a|38=5|44=1|526=two|439=123"), "150=5|526=two")
    refused(a.say("G", "11=c|41=b|38=5|44=1|439=124"), "invalid_order", "ClearingFirm(439)")


def test_a_cl_ord_id_may_have_64_characters(rig, a):
    expect(a.limit("x" * 64), "150=0")
    refused(a.limit("x" * 65), "invalid_order", "64")
    refused(firm(rig, "B").limit("x" * 21), "invalid_order", "20")


@pytest.mark.parametrize("msg_type", "FG")
@pytest.mark.parametrize(
    "other", ["54=2", "55=SPXW", "202=55", "201=0", "200=202212", "55=XYZ221118P00050000", STANDARD_LEGS]
)
def test_a_change_that_contradicts_its_order(rig, a, msg_type, other):
    a.limit("a")
    refused(a.say(msg_type, f"11=b|41=a|38=5|44=1|{other}"), "invalid_order")
    assert terms(rig, "a").quantity == 10


def test_a_spread_in_the_standards_order_and_its_replace(rig, a):
    expect(
        a.spread("a", "47=|204=1|167=|77=O", STANDARD_LEGS.replace("|564=O", "")), "150=0|442=3|600=XYZ|564=O"
    )
    other_legs = STANDARD_LEGS.replace("612=55", "612=60")
    refused(a.say("AC", f"11=b|41=a|38=5|44=1|{other_legs}"), "invalid_order", "NoLegs(555)")
    expect(a.say("AC", f"11=b|41=a|54=1|55=XYZ|38=5|44=1.10|{STANDARD_LEGS}"), "150=5|38=5")
    firm(rig, "B").spread("c", "54=2", STANDARD_LEGS)
    expect(a.read(), "150=F|442=3|851=1|880=", "442=2|202=50|555=", "442=2|202=55")


def test_what_stock_fix_4_2_cannot_answer(old):
    expect([refused(old.spread("a"), "not_available", "FIX 4.2", "555")], "555=|167=")
    expect([refused(old.limit("b", "59=7"), "not_available", "TimeInForce(59) 7")], "59=0")
    refused(old.say("F", "11=m|7700=AB"), "not_available", "7700", "summary")
    expect(old.say("q", "11=m|530=7"), "35=j|380=3")


@pytest.mark.parametrize(
    ("request_", "cancelled"),
    [
        ("530=7", ["buy", "sell", "put", "spx"]),
        ("530=7|54=2", ["sell"]),
        ("530=2|311=XYZ", ["buy", "sell", "put"]),
        ("530=2|55=SPX", ["spx"]),
        ("530=1|55=XYZ221118C00050000", ["buy", "sell"]),
    ],
)
def test_mass_cancel_and_mass_status_select_alike(a, request_, cancelled):
    for name, changes in [("buy", ""), ("sell", "54=2|44=2"), ("put", "201=0"), ("spx", SPX)]:
        a.limit(name, changes)
    count = len(cancelled)
    statuses = [f"11={name}|150=I|584=s|911={count}|912={'NY'[name == cancelled[-1]]}" for name in cancelled]
    expect(a.say("AF", f"584=s|{request_.replace('530', '585')}"), *statuses)
    reports = [f"11={name}|150=4" for name in cancelled]
    expect(a.say("q", f"11=m|{NOW}|{request_}"), *reports, f"35=r|11=m|531={request_[4]}|533={count}")


@pytest.mark.parametrize(
    ("request_", "why"),
    [
        ("530=3", "0"),
        ("530=7|336=RTH", "0"),
        ("530=2|311=NONE", "1"),
        ("530=1|55=XYZ", ""),
        ("530=2", ""),
    ],
)
def test_a_mass_cancel_that_is_not_understood_cancels_nothing(a, request_, why):
    a.limit("a")
    expect(a.say("q", f"11=m|{request_}"), f"35=r|531=0|532={why}")


def test_a_mass_status_with_no_orders_is_answered(a):
    expect(a.say("AF", "584=s|585=7"), "150=I|39=8|911=0|912=Y")


def test_session_status_on_request_and_by_subscription(rig, a):
    (status,) = expect(a.say("g", "335=t|263=1"), "35=h|335=t|336=RTH|340=2|325=N|625=all_sessions|75=")
    assert "20221012-14:00:00" in status[58]
    expect(a.say("g", "335=u|263=0|336=CURB"), "336=CURB|340=3")
    rig.move_clock("2022-10-12T16:20")
    assert ("CURB", "all_sessions") in [(each[336], each.get(625)) for each in a.read()]
    expect(a.say("g", "335=v|263=2|625=regular"), "625=regular|336=QUEUING|340=4")
    rig.move_clock("2022-10-12T17:20")
    assert a.read() == []


def test_a_logon_without_heartbeats_that_lists_its_message_types(rig):
    a = firm(rig, "A")
    a.drop()
    a.link = rig.batch(lambda: rig.core.engine.connect("127.0.0.1:1"))
    expect(a.say("A", "98=0|108=0|384=2|372=D|385=S|372=8|385=R|554=secret"), "35=A|108=0")
