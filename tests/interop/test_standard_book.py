"""QuickFIX, with its stock dictionaries and default validation, is a book in the standard dialect."""

from contextlib import contextmanager

import pytest

from gateway.fix.dialects import VERSIONS
from tests.drills.waiting import await_link, wait_until
from tests.interop.desk import Desk, book_settings
from tests.interop.firms import client, drop_copy, rejecting_nothing
from tests.interop.orders import PARTIES, cross, limit, spread
from tests.interop.stock_acceptor import stock_acceptor
from tests.interop.test_quickfix_book import be_asked_for_a_status
from tests.process import Gateway


@contextmanager
def standard_book(folder, version, **clients):
    """Yields the desk and then each firm."""
    with stock_acceptor(folder, version.replace(".", "")) as acceptor:
        settings = book_settings(acceptor, version) | {"book.dialect": "standard", "book.password": None}
        with rejecting_nothing(folder, settings, **clients) as (gateway, *firms):
            await_link(gateway)
            yield Desk(acceptor, version), *firms
        assert not {"3", "j"} & set(acceptor.get("sent_types"))


@pytest.mark.parametrize("version", VERSIONS)
def test_firms_of_each_dialect_trade(tmp_path, version):
    clients = {
        "A": client("standard", version),
        "B": client("curbgate", version),
        "C": client("cboe", "4.2"),
        "COPY42": drop_copy("standard", "4.2"),
        "COPY44": drop_copy("standard", "4.4"),
        "RELEASED": drop_copy("curbgate", version),
    }
    with standard_book(tmp_path, version, **clients) as (desk, *firms):
        for dialect, firm in zip(("standard", "curbgate", "cboe"), firms[:3], strict=True):
            order = limit(dialect, firm.version)
            trade_amend_and_cancel(firm, desk, order, dialect)
            send_other_terms(firm, desk, order, dialect)
            if version == "4.4":
                replace_and_cancel_a_spread(firm, desk, dialect)
                cross_an_order(firm, desk, dialect)
            else:
                firm.send("AB", spread(dialect) | {11: "SPREAD"})
                assert "NoLegs(555)" in firm.expect({11: "SPREAD", 150: "8"})[58]
        for reader in firms[3:]:
            assert len([each for each in reader.drain() if 19 in each]) == 6


def trade_amend_and_cancel(firm, desk, order, dialect):
    firm.send("D", order | {11: "BUY", 1: "ACCT"})
    capacity = {204: "1"} if desk.version == "4.2" else {528: "P"}
    sent = desk.take({35: "D", 1: "ACCT", 55: "SPXW", 202: "4000", 77: "O", 47: None} | capacity)
    desk.report(sent, "0", "0", 0, 10)
    firm.expect({11: "BUY", 150: "0"})
    theirs = desk.report(sent, desk.partial_fill, "1", 4, 6, {32: "4", 31: "12.40"})
    ours = firm.expect({11: "BUY", 32: "4", 14: "4"})[17]
    be_asked_for_a_status(desk, sent)

    is_fix42 = desk.version == "4.2"
    correction = {19: theirs, 32: "4", 31: "12.30", 6: "12.3"} | ({20: "2"} if is_fix42 else {150: "G"})
    desk.report(sent, "1", "1", 4, 6, correction)
    relayed = firm.expect({19: ours} | ({20: "2"} if firm.version == "4.2" else {150: "G"}))
    assert relayed[9620 if dialect == "cboe" else 31] == "12.30"
    desk.report(
        sent, "0", "0", 0, 10, {19: theirs, 32: "4", 31: "12.30"} | ({20: "1"} if is_fix42 else {150: "H"})
    )
    firm.expect({32: "4"} | ({20: "1"} if firm.version == "4.2" else {150: "H"}))

    firm.send("G", order | {11: "MORE", 41: "BUY", 38: "12"})
    more = desk.take({35: "G", 41: sent[11], 38: "12"})
    desk.report(more, "5", "0", 0, 12)
    firm.expect({11: "MORE", 150: "5", 14: "0"})
    firm.send("F", {11: "PULL", 41: "MORE"})
    desk.report(desk.take({35: "F", 41: more[11]}), "4", "4", 0, 0)
    firm.expect({11: "PULL", 150: "4"})


def send_other_terms(firm, desk, order, dialect):
    """Each is what the firm adds, and what the book should see of it."""
    dated = {59: "6", 126: "20221013-15:00:00.000"}
    cases = [(each, each) for each in (dated, {59: "3", 110: "2"}, {18: "G"}, {40: "4", 99: "12.50"})]
    cases.append(({22017: "A"}, {386: "3", 336: "GTH", 22017: None}))
    if desk.version == "4.2":
        cases.append(({439: "123", 440: "CLEAR"},) * 2)
    if dialect != "cboe":
        cases.append(({59: "6", 432: "20221013", 100: "W"},) * 2)
    if dialect == "standard" and desk.version == "4.4":
        cases.append(({526: "SECOND", 581: "1", 453: PARTIES}, {526: "SECOND", 581: "1", 802: "2"}))
    for number, (added, forwarded) in enumerate(cases):
        firm.send("D", order | added | {11: f"OTHER{number}"})
        desk.report(desk.take({35: "D"} | forwarded), "8", "8", 0, 0, {58: "not today"})
        firm.expect({11: f"OTHER{number}", 150: "8"})


def replace_and_cancel_a_spread(firm, desk, dialect):
    firm.send("AB", spread(dialect) | {11: "SPREAD"})
    sent = desk.take({35: "AB", 167: "MLEG", 44: "4.50"})
    assert (sent.every(612), sent.every(624)) == (["4000", "4010"], ["1", "2"])
    desk.report(sent, "0", "0", 0, 2)
    firm.expect({11: "SPREAD", 150: "0"})
    desk.report(sent, "8", "8", 0, 0, {103: "6"})
    desk.report(desk.take({35: "H", 11: sent[11]}), "I", "0", 0, 2)
    firm.send(
        "AC" if dialect == "standard" else "G", spread(dialect) | {11: "LESS", 41: "SPREAD", 44: "4.40"}
    )
    less = desk.take({35: "AC", 41: sent[11], 44: "4.40", 555: "2"})
    desk.report(less, "5", "0", 0, 2)
    firm.expect({11: "LESS", 150: "5"})
    firm.send("F", {11: "GONE", 41: "LESS"})
    desk.report(desk.take({35: "F", 41: less[11]}), "4", "4", 0, 0)
    firm.expect({11: "GONE", 150: "4"})


def cross_an_order(firm, desk, dialect, is_spread=False):
    firm.send(*cross(dialect, firm.version, "X", is_spread))
    sent = desk.take({35: "s", 549: "1", 552: "2", 555: "2" if is_spread else None})
    for name, side in zip(sent.every(11), sent.every(54), strict=True):
        desk.report(sent | {11: name, 54: side}, "0", "0", 0, 2)
    assert {firm.expect({150: "0"})[11] for _ in range(2)} == {"X1", "X2"}


def test_a_spread_is_crossed(tmp_path):
    with standard_book(tmp_path, "4.4", A=client("standard", "4.4")) as (desk, firm):
        cross_an_order(firm, desk, "standard", is_spread=True)


@pytest.mark.parametrize("version", VERSIONS)
def test_the_logon_has_a_password(tmp_path, version):
    with (
        stock_acceptor(tmp_path, version.replace(".", "")) as acceptor,
        Gateway(tmp_path, book_settings(acceptor, version) | {"book.dialect": "standard"}) as gateway,
    ):
        wait_until(
            lambda: acceptor.get("passwords") or gateway.events("book unavailable"), "an answer to the Logon"
        )
        assert acceptor.get("passwords") == ["hunter2"]


@pytest.mark.parametrize("version", VERSIONS)
def test_what_the_books_version_lacks_is_not_forwarded(tmp_path, version):
    """The gateway may refuse such a request, or say it in another way."""
    order = limit("standard", "4.4") | {528: None, 204: "1"}
    if version == "4.2":
        lacking = [{526: "SECOND"}, {581: "1"}, {453: PARTIES}, {528: "P", 529: "5"}]
    else:
        lacking = [{439: "123"}, {440: "CLEAR"}, {109: "CLIENT"}]
    with standard_book(tmp_path, version, A=client("standard", "4.4")) as (desk, firm):
        for number, fields in enumerate(lacking):
            firm.send("D", order | fields | {11: f"ORDER{number}"})
        if version == "4.2":
            firm.send(*cross("standard", "4.4", "X"))
        firm.send("D", order | {11: "LAST", 38: "77"})
        wait_until(lambda: "77" in [each.get(38) for each in desk.acceptor.get("requests")], "the last order")
        assert [each for each in desk.acceptor.get("requests") if each[35] == "3"] == []
