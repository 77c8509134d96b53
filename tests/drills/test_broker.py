"""A short broker drill passes, and each way of doctoring its evidence fails."""

import random
from copy import deepcopy
from functools import cache

import pytest

from tests.drills.agreement import State, compare, last_reports
from tests.drills.broker import DIALECTS, drill


@pytest.fixture(scope="module")
def outcome_in(tmp_path_factory):
    rounds = [("link", "firm"), ("book",), ("link", "gateway")]
    return cache(lambda dialect: drill(tmp_path_factory.mktemp(dialect), rounds, random.Random(1), dialect))


@pytest.fixture
def evidence(outcome_in):
    return deepcopy(outcome_in("curbgate")[0])


def faults(evidence):
    return "\n".join(compare(evidence).faults)


def an_order(evidence, tag, text):
    return next(name for name, last in last_reports(evidence.histories).items() if text in last.get(tag, ""))


@pytest.mark.parametrize("dialect", DIALECTS)
def test_firms_gateway_and_book_agree_after_each_kind_of_fault(outcome_in, dialect):
    evidence, counts = outcome_in(dialect)
    verdict = compare(evidence)
    assert verdict.faults == []
    assert counts["bytes lost on the link"] > 0
    assert verdict.counts["orders that all three agree on"] == verdict.counts["orders"]
    for kind in ("fills", "replaces", "orders refused as book_unavailable", "orders cancelled on disconnect"):
        assert verdict.counts[kind], kind


@pytest.mark.parametrize("side", ["gateway", "book"])
@pytest.mark.parametrize("change", [{"status": "open"}, {"filled": 0}, {"leaves": 1}, None])
def test_an_altered_or_lost_order(evidence, side, change):
    name = an_order(evidence, 39, "2")
    states = getattr(evidence, side).states
    states[name] = [] if change is None else [states[name][0]._replace(**change)]
    assert f"{name}: the firm has" in faults(evidence)


def test_an_order_that_reached_the_book_twice(evidence):
    name = an_order(evidence, 39, "2")
    evidence.book.arrivals[name] += 1
    assert faults(evidence) == f"{name} reached the book 2 times"


def test_a_refused_order_that_lived_at_the_book(evidence):
    name = an_order(evidence, 58, "book_unavailable")
    evidence.book.states[name] = [State("cancelled", 1, 0, 0)]
    assert f"{name} was refused as book_unavailable, but lived" in faults(evidence)


def test_an_order_that_no_firm_sent(evidence):
    evidence.book.states["ghost"] = [State("open", 1, 0, 1)]
    assert faults(evidence) == "the book has ghost, which no firm knows"
