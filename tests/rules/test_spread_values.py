import pytest

from tests.rules.entries import refusal, terms, verdict

CALLS = "+1:XYZ221118C50 -1:XYZ221118C55"
PUTS = "+1:XYZ221118P55 -1:XYZ221118P50"
BUTTERFLY = "+1:XYZ221118C40 -2:XYZ221118C60 +1:XYZ221118C80"
SKEWED = "+1:XYZ221118C40 -2:XYZ221118C65 +1:XYZ221118C80"
SHAPELESS = "+1:XYZ221118C40 -2:XYZ221118C55 +1:XYZ221118C80"
BOX = "+1:XYZ221118C50 -1:XYZ221118P50 -1:XYZ221118C55 +1:XYZ221118P55"
CALENDAR = "+1:XYZ221216C50 -1:XYZ221118C50"


def verdicts(legs, price):
    """For the spread bought and sold, each written both ways and with its legs in both orders."""
    found = set()
    reverse = legs.translate(str.maketrans("+-", "-+"))
    opposite = price[1:] if price.startswith("-") else f"-{price}"
    for what, net in ((legs, price), (reverse, opposite)):
        for ordered in (what, " ".join(reversed(what.split()))):
            found |= {verdict(terms(ordered, net, side=side)) for side in ("buy", "sell")}
    return found


@pytest.mark.parametrize("legs", [CALLS, PUTS, BUTTERFLY, SKEWED, BOX, CALENDAR, CALENDAR.replace("C", "P")])
def test_a_shape_worth_a_debit_trades_at_no_more_credit_than_the_buffer(legs):
    assert verdicts(legs, "-0.10") == {"ok"}
    assert verdicts(legs, "-0.11") == {"debit_credit"}


def test_the_afternoon_settlement_is_the_later_leg_of_a_calendar():
    assert verdicts("+1:SPXW221118C4000 -1:SPX221118C4000", "5") == {"ok"}
    assert verdicts("+1:SPXW221118C4000 -1:SPX221118C4000", "-5") == {"debit_credit"}


@pytest.mark.parametrize(
    "legs",
    [
        SHAPELESS,
        "+1:XYZ221216C55 -1:XYZ221118C50",
        "+1:XYZ221216C50 -2:XYZ221118C50",
        "+1:XYZ221216C50 -1:XYZ221118P50",
    ],
)
def test_a_spread_of_no_shape_may_have_any_price(legs):
    assert verdicts(legs, "-99") | verdicts(legs, "99") == {"ok"}


@pytest.mark.parametrize(
    ("legs", "most", "too_much"),
    [
        (CALLS, "5.05", "5.06"),
        (PUTS, "5.05", "5.06"),
        (BOX, "5.05", "5.06"),
        (BUTTERFLY, "20.20", "20.21"),
        ("+1:XYZ221118C50 -1:XYZ221118C51", "1.03", "1.04"),
        ("+1:XYZ221118C50 -1:XYZ221118C150", "100.50", "100.51"),
    ],
)
def test_the_most_a_shape_can_be_worth(legs, most, too_much):
    assert verdicts(legs, most) == {"ok"}
    assert verdicts(legs, too_much) == {"max_value"}


@pytest.mark.parametrize("legs", [SKEWED, CALENDAR])
def test_some_shapes_have_no_maximum(legs):
    assert verdicts(legs, "999") == {"ok"}


def test_a_market_spread_has_no_price_to_judge():
    assert verdict(terms(CALLS, None, type="market")) == "ok"


def test_the_buffers_are_class_settings():
    classes = {"XYZ": {"debit_credit_buffer": 0, "max_value_percent": 20, "max_value_buffer_max": 2}}
    assert "at most 0.00, and this one's is 0.01" in refusal(terms(CALLS, "-0.01"), classes=classes).cause
    assert "up to 6.00, and is priced at 6.01" in refusal(terms(CALLS, "6.01"), classes=classes).cause
