import pytest

from gateway.model.series import Series
from tests.rules.entries import CALL, EQUITY, VERTICAL, entry, refusal, terms, verdict

COMBO = "+1:SPXW221118C4000 -1:SPXW221118P4000"


def strip(count):
    return " ".join(f"+1:XYZ221118C{strike}" for strike in range(50, 50 + count))


def test_an_unlisted_series_or_leg_is_named():
    assert (
        refusal(terms(), listed=[EQUITY]).text == "Y: unknown_series: SPXW 2022-11-18 4000 call is not listed"
    )
    assert refusal(terms(VERTICAL), listed=[CALL]).cause == "SPXW 2022-11-18 4010 call is not listed"


@pytest.mark.parametrize(
    "odd",
    [
        None,
        Series("\xc9\t", 20221118, True, 1),
        Series("X" * 9000, 20221118, True, 1),
        Series("XYZ", 20221340, True, 1),
    ],
)
def test_a_series_that_could_never_be_listed(odd):
    found = refusal(terms(series=odd), listed=[CALL])
    assert found.reason.code == "unknown_series"
    assert len(found.cause) < 100


def test_the_class_is_known_whenever_a_leg_or_a_root_tells_it():
    assert entry(terms()).option_class.name == "SPX"
    assert entry(terms(VERTICAL), listed=["SPXW221118C4010"]).option_class.name == "SPX"
    assert entry(terms("SPXW221118C4001"), listed=[CALL]).option_class.name == "SPX"
    assert entry(terms("XYZ221118C51"), listed=[EQUITY]).option_class.name == "XYZ"
    assert entry(terms("NOPE221118C51"), listed=[EQUITY]).option_class is None


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        (terms(strip(2), legs=()), "2 to 16 legs, and this one has 0"),
        (terms(strip(1)), "this one has 1"),
        (terms(strip(17)), "this one has 17"),
        (terms("+1:XYZ221118C55 +1:XYZ221118C50 -1:XYZ221118C50"), "50 call is in more than one leg"),
        (terms("+1:XYZ221118C50 -1:SPXW221118C4000"), "have XYZ and SPX"),
        (terms("+4:XYZ221118C50 -6:XYZ221118C55"), "are 4:6, and must be in lowest terms, 2:3"),
    ],
)
def test_invalid_legs(order, cause):
    found = refusal(order)
    assert found.reason.code == "invalid_legs"
    assert cause in found.cause


@pytest.mark.parametrize(
    "legs",
    [
        strip(2),
        strip(16),
        "-1:SPX221118C4000 +1:SPXW221118C4000",
        "+1:XYZ221118C50 -10000:XYZ221118C55",
        "+6:XYZ221118C50 -10:XYZ221118C55 +15:XYZ221118C60",
    ],
)
def test_valid_legs(legs):
    assert verdict(terms(legs)) == "ok"


def test_a_ratio_has_a_limit():
    text = refusal(terms("+1:XYZ221118C50 -10001:XYZ221118C55")).text
    assert "invalid_legs: LegRatioQty(623) is 10001, and must be at most 10000" in text


@pytest.mark.parametrize(
    ("what", "time", "code"),
    [
        (CALL, "2022-11-18T15:59:59.999", "ok"),
        (CALL, "2022-11-18T16:00", "series_expired"),
        ("SPX221118C4000", "2022-11-17T16:59:59", "ok"),
        ("SPX221118C4000", "2022-11-17T20:00", "series_expired"),
        ("+1:SPXW221216C4000 -1:SPX221118C4000", "2022-11-18T10:00", "series_expired"),
    ],
)
def test_expiring_series(what, time, code):
    assert verdict(terms(what, marked="A"), time) == code


@pytest.mark.parametrize(
    ("small", "large", "marked", "code"),
    [
        (1, 3, "B", "ok"),
        (1, 4, "B", "complex_ratio"),
        (1, 4, "A", "complex_ratio"),
        (1, 4, "R", "ok"),
        (3, 8, "A", "ok"),
        (3, 10, "A", "complex_ratio"),
    ],
)
def test_ratios_outside_rth(small, large, marked, code):
    assert verdict(terms(f"-{large}:SPXW221118C4100 +{small}:SPXW221118C4000", marked=marked)) == code


@pytest.mark.parametrize(
    ("hedge", "flagged", "code"),
    [
        (COMBO, True, "ok"),
        ("-1:SPXW221118C4000 +1:SPXW221118P4000", True, "ok"),
        (COMBO, False, "complex_ratio"),
        ("+1:SPXW221118C4000 +1:SPXW221118P4000", True, "complex_ratio"),
        ("+1:SPXW221118C4000 -2:SPXW221118P4000", True, "complex_ratio"),
        ("+1:SPXW221118C4000 -1:SPXW221118P3990", True, "complex_ratio"),
        ("+1:SPXW221118C4000 -1:SPXW221216P4000", True, "complex_ratio"),
        ("+1:SPXW221118C4000 -1:SPX221118P4000", True, "complex_ratio"),
    ],
)
def test_an_index_combo_is_exempt_when_flagged_and_real(hedge, flagged, code):
    assert verdict(terms(f"-10:SPXW221118C4100 {hedge}", marked="A", index_combo=flagged)) == code


@pytest.mark.parametrize(
    ("order", "code"),
    [
        (terms(), "closing_only"),
        (terms(opens=False), "ok"),
        (terms(opens=None, capacity="M"), "ok"),
        (terms("-1:SPXW221118C4010 +1:SPXW221118C4000"), "closing_only"),
        (terms(VERTICAL, opens=False), "ok"),
        (terms("SPXW221118C4010"), "ok"),
    ],
)
def test_closing_only(order, code):
    assert verdict(order, listed=[CALL, "SPXW221118C4010"], closing_only=[CALL]) == code


def test_a_spread_may_open_its_other_legs():
    legs = (terms(VERTICAL, opens=False).legs[0], terms(VERTICAL).legs[1])
    assert verdict(terms(VERTICAL, legs=legs), closing_only=[CALL]) == "ok"
