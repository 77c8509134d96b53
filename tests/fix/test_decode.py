import pytest
from msgspec.structs import replace

from gateway.fix import caches
from gateway.fix.inbound import instruments, numbers
from gateway.fix.inbound.decode import decode_replace
from gateway.fix.inbound.errors import DecodeErrors
from gateway.model.choices import Eligibility
from gateway.model.series import Series
from gateway.model.strategy import Leg
from gateway.model.terms import (
    Capacity,
    Instructions,
    OrderType,
    Prevention,
    PreventionMode,
    Side,
    Terms,
    TimeInForce,
)
from tests.fix.messages import CLIENT, DIRECTORY, VERTICAL, leg, message, order, spread

CALL = Series("SPXW", 20221118, True, 40_000_000)
NO_SERIES = "200=|205=|201=|202="


def replaced(request, text):
    return decode_replace(message("G", f"11=A2|41=A1|38=5|{text}"), CLIENT, DIRECTORY, request.terms)


def test_a_plain_order():
    request = order()
    assert (request.cl_ord_id, request.decode_error) == ("A1", None)
    assert request.terms == Terms(Side.BUY, 10, Capacity.FIRM, "FRMA", series=CALL, price=12_500, opens=True)


def test_every_field_lands_in_its_own_attribute():
    request = order(
        "54=2|47=C|77=C|40=4|99=2|59=6|22017=B|18=G|1=ACCT|115=FRMB|50=DESK|57=TEST"
        "|55=SPXW221118C04000000|126=20221012-20:00:00.500"
    )
    assert request.decode_error is None
    assert request.terms == Terms(
        side=Side.SELL,
        quantity=10,
        capacity=Capacity.CUSTOMER,
        efid="FRMB",
        series=CALL,
        price=12_500,
        order_type=OrderType.STOP_LIMIT,
        stop_price=20_000,
        time_in_force=TimeInForce.GTD,
        expire_ns=1_665_604_800_500_000_000,
        eligibility=Eligibility.RTH_AND_CURB,
        opens=False,
        instructions=Instructions(all_or_none=True),
        account="ACCT",
        symbol="SPXW221118C04000000",
        sender_sub_id="DESK",
        target_sub_id="TEST",
    )


@pytest.mark.parametrize("size", ["10", "010", "10.", "10.0", "10.0000000"])
def test_sizes_are_exact(size):
    request = order(f"38={size}")
    assert (request.terms.quantity, request.decode_error) == (10, None)


@pytest.mark.parametrize(
    ("text", "price"), [(".25", 2500), ("4.", 40_000), ("004.2500", 42_500), ("-0", 0), ("19.99", 199_900)]
)
def test_prices_are_exact(text, price):
    request = order(f"44={text}")
    assert (request.terms.price, request.decode_error) == (price, None)


@pytest.mark.parametrize(("text", "price"), [("0.00001", 1), ("-.00001", -1), ("1.25001", 12_501)])
def test_a_too_precise_price_keeps_its_sign_for_the_earlier_checks(text, price):
    request = spread(f"44={text}")
    assert (request.terms.price, request.decode_error.reason.code) == (price, "price_increment")


@pytest.mark.parametrize(
    "spelling",
    [
        "200=|205=|541=20221118",
        "541=20221118",
        "205=|541=20221118",
        "202=4000.000",
        "201=|461=OCXXXX",
        "461=OXXXXX",
        f"{NO_SERIES}|55=SPXW  221118C04000000",
        f"{NO_SERIES}|55=SPXW221118C04000000",
        "55=SPXW221118C04000000",
    ],
)
def test_every_spelling_of_a_series_gives_the_same_object(spelling):
    request = order(spelling)
    assert request.decode_error is None
    assert request.terms.series is order().terms.series


def test_a_day_may_have_one_digit():
    assert order("205=4").terms.series.expiry == 20221104


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ("38=10.5", "invalid_order", "10.5"),
        ("38=10.000001", "invalid_order", "OrderQty(38)"),
        ("38=" + "9" * 30, "invalid_order", "OrderQty(38)"),
        ("44=" + "9" * 30, "invalid_order", "out of range"),
        ("44=1.00001", "price_increment", "1.00001"),
        ("40=4|99=1.00001", "price_increment", "StopPx(99)"),
        ("202=4000.00001", "unknown_series", "4000.00001"),
        ("55=TOOLONGROOT", "unknown_series", "TOOLONGROOT"),
        ("205=31", "invalid_order", "'20221131' is not a date"),
        ("205=", "invalid_order", "no expiry"),
        ("200=", "invalid_order", "no expiry"),
        ("201=", "invalid_order", "no put or call"),
        ("202=", "invalid_order", "no strike"),
        (NO_SERIES, "invalid_order", "no expiry"),
        (f"{NO_SERIES}|55=SPXW221131C04000000", "invalid_order", "valid OSI symbol"),
        ("541=20221117", "invalid_order", "disagree on the expiry"),
        ("205=|541=20221218", "invalid_order", "disagree on the expiry"),
        ("461=OP", "invalid_order", "disagree on the put or call"),
        ("461=ESXXXX", "invalid_order", "ESXXXX"),
        ("55=SPXW221118P04000000", "invalid_order", "disagree on the put or call"),
        ("55=SPXW221118C04010000", "invalid_order", "disagree on the strike"),
        ("167=MLEG", "invalid_order", "SecurityType(167)"),
        ("59=6|126=99991231-23:59:59", "invalid_expire_time", "99991231"),
        ("9303=Q", "invalid_order", "9303"),
        ("9303=BX", "invalid_order", "9303"),
        ("9303=BLL", "invalid_order", "9303"),
        ("7928=N", "invalid_order", "7928"),
        ("7928=XF", "invalid_order", "7928"),
        ("18=?", "invalid_order", "ExecInst(18)"),
        ("18=G 6", "not_available", "ExecInst(18) 6"),
        ("110=1.5", "invalid_order", "MinQty(110)"),
        ("44=1.00001|18=6", "not_available", "9303"),
        ("44=1.00001|202=4000.00001|9303=Q", "invalid_order", "9303"),
    ],
)
def test_decode_errors(changes, code, words):
    for _ in range(2):  # the second reading meets whatever the first one cached
        decode_error = order(changes).decode_error
        assert decode_error.reason.code == code
        assert words in decode_error.cause


def test_instructions_at_their_defaults_leave_no_object():
    request = order("9303=B|9479=R|22303=E|9732=N|22006=N|22005=N|423=2|110=0|111=0|21=1|207=W|58=hello")
    assert (request.terms.instructions, request.decode_error) == (None, None)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ("18=G", Instructions(all_or_none=True)),
        ("110=2|111=5.0|8020=1", Instructions(minimum_quantity=2, max_floor=5, display_range=1)),
        ("9303=P|9479=P", Instructions(post_only=True, price_adjust=True)),
        ("9303=BS", Instructions(coa=True)),
        ("9303=BL", Instructions(coa=False)),
        ("7928=OF", Instructions(prevention=Prevention(PreventionMode.CANCEL_OLDEST, True))),
        ("7928=DM7", Instructions(prevention=Prevention(PreventionMode.DECREMENT, False, "7"))),
        ("9732=Y", Instructions(attributable=True)),
        ("22006=Y", Instructions(compression=True)),
        ("22005=Y", Instructions(index_combo=True)),
        ("22303=D|22100=W001", Instructions(direct_to_par=True, workstation="W001")),
        ("423=D|9370=X1", Instructions(delta_adjusted=True, auction_id="X1")),
    ],
)
def test_instructions(changes, expected):
    request = spread(changes)
    assert (request.terms.instructions, request.decode_error) == (expected, None)


@pytest.mark.parametrize(("changes", "side"), [("", Side.BUY), ("54=2", Side.SELL)])
def test_a_spread_stays_as_its_client_framed_it(changes, side):
    terms = spread(changes, [leg("a"), leg("b", "4010", "2.0", "2", "OP")]).terms
    put = Series("SPXW", 20221118, False, 40_100_000)
    assert terms.legs == (Leg(CALL, 1, "a", True), Leg(put, -2, "b", True))
    assert (terms.side, terms.price, terms.series) == (side, -12_500, None)
    assert terms.legs[0].series is order().terms.series


@pytest.mark.parametrize(
    ("second", "code"),
    [
        (leg("b", "4010", "0"), "invalid_legs"),
        (leg("b", "4010", "-1"), "invalid_legs"),
        (leg("b", "4010", "1.5"), "invalid_legs"),
        (leg("b", "4010.00001"), "unknown_series"),
        (leg("b", cfi_code="FX"), "invalid_order"),
        ("654=b|600=SPXW|623=1|624=1", "invalid_order"),
    ],
)
def test_a_bad_leg(second, code):
    request = spread(legs=[leg("a"), second])
    assert request.decode_error.reason.code == code
    assert all(held.ratio != 0 for held in request.terms.legs)


def test_a_replace_keeps_what_it_does_not_name():
    original = order("40=4|99=2|111=3|59=1|1=ACCT")
    request = replaced(original, "44=1.30|54=2|55=OTHER")
    assert (request.cl_ord_id, request.decode_error) == ("A2", None)
    assert request.terms == replace(original.terms, quantity=5, price=13_000)


def test_a_replace_changes_type_stop_price_and_max_floor():
    original = order("40=4|99=2|111=3")
    assert replaced(original, "44=1|99=3").terms.stop_price == 30_000
    assert replaced(original, "44=1|111=2").terms.instructions == Instructions(max_floor=2)
    limit = replaced(original, "44=1|40=2|111=0").terms
    assert (limit.order_type, limit.stop_price, limit.instructions) == (OrderType.LIMIT, None, None)


def test_a_replace_may_repeat_the_whole_order():
    repeated = "59=6|126=20221012-20:00:00|22017=B|47=F|1=ACCT|9303=BL|22303=E|115=FRMA"
    original = spread(repeated)
    request = replaced(original, "|".join(["44=-1.25", repeated, "555=2", *VERTICAL]))
    assert (request.terms, request.decode_error) == (replace(original.terms, quantity=5), None)


@pytest.mark.parametrize(
    "change",
    ["59=1", "126=20221012-20:00:00", "22017=A", "47=C", "77=C", "1=OTHER", "115=FRMB", "18=G", "22303=E"],
)
def test_a_replace_may_not_alter_a_fixed_term(change):
    decode_error = replaced(order("22303=D|22100=W001"), f"44=1|{change}").decode_error
    assert decode_error.reason.code == "invalid_order"
    assert "a replace cannot change" in decode_error.cause


def test_the_caches_are_bounded():
    for number in range(caches.MAX_ENTRIES + 10):
        instruments.read_series({55: "XYZ", 541: "20221118", 201: "1", 202: str(number)}, DecodeErrors())
    for cache in (instruments._by_spelling, instruments._interned, numbers._scaled_numbers):
        assert 0 < len(cache) < caches.MAX_ENTRIES
