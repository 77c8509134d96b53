"""The real gateway forwards to a QuickFIX acceptor, which rejects nothing that it is sent."""

import pytest

from gateway.fix.dialects import VERSIONS, dictionary_xml
from tests.drills.waiting import await_link
from tests.interop.desk import Desk, book_settings
from tests.interop.initiator import Initiator
from tests.interop.stock_acceptor import stock_acceptor
from tests.interop.test_quickfix import BUY_VERTICAL, LIMIT, SPREAD
from tests.process import Gateway


@pytest.mark.parametrize("version", VERSIONS)
def test_the_firm_sees_each_outcome(tmp_path, version):
    dictionary = tmp_path / "book.xml"
    dictionary.write_text(dictionary_xml(version))
    with stock_acceptor(tmp_path, version.replace(".", ""), dictionary) as acceptor:
        settings = book_settings(acceptor, version) | {"clients.A.fix_version": version}
        with Gateway(tmp_path, settings) as gateway, Initiator(tmp_path, gateway.fix_port, version) as firm:
            desk = Desk(acceptor, version)
            await_link(gateway)
            be_refused(firm, desk)
            working = part_fill_and_replace(firm, desk)
            lose_the_book_and_regain_it(firm, desk, gateway, working)
        assert acceptor.get("passwords")[0] == "hunter2"
        assert not {"3", "j"} & {*acceptor.get("sent_types"), *firm.sent_types}


def be_refused(firm, desk):
    firm.send("D", LIMIT | {11: "ORDER"})
    desk.report(desk.take({35: "D"}), "8", "8", 0, 0, {58: "not today"})
    firm.expect({11: "ORDER", 150: "8", 58: "not today"})
    firm.send("AB", SPREAD | {11: "SPREAD"}, BUY_VERTICAL)
    desk.report(desk.take({35: "AB", 555: "2"}), "8", "8", 0, 0, {58: "no spreads"})
    firm.expect({11: "SPREAD", 150: "8", 58: "no spreads"})


def part_fill_and_replace(firm, desk):
    firm.send("D", LIMIT | {11: "BUY"})
    order = desk.take({35: "D", 115: "AAAA", 55: "SPXW", 54: "1", 38: "10"})
    desk.report(order, "0", "0", 0, 10)
    firm.expect({11: "BUY", 150: "0", 151: "10"})
    desk.report(order, desk.partial_fill, "1", 4, 6, {32: "4", 31: "12.40"})
    firm.expect({11: "BUY", 150: desk.partial_fill, 32: "4", 31: "12.40", 14: "4", 151: "6"})
    be_asked_for_a_status(desk, order)

    firm.send("G", LIMIT | {11: "HUGE", 41: "BUY", 38: "99"})
    huge = desk.take({35: "G", 41: order[11], 38: "99"})
    desk.acceptor.send("9", {11: huge[11], 41: order[11], 37: "V1", 39: "1", 434: "2", 58: "too large"})
    firm.expect({35: "9", 11: "HUGE", 41: "BUY", 58: "too large"})
    firm.send("G", LIMIT | {11: "MORE", 41: "BUY", 38: "12"})
    more = desk.take({35: "G", 41: order[11], 38: "12"})
    desk.report(more, "5", "1", 4, 8)
    firm.expect({11: "MORE", 150: "5", 14: "4", 151: "8"})
    return {tag: value for tag, value in more.items() if tag != 41}


def be_asked_for_a_status(desk, working):
    """A refusal of a working order may be of a second copy, so the gateway asks."""
    desk.report(working, "8", "8", 0, 0, {103: "6"})
    desk.take({35: "H", 11: working[11]})
    desk.report(working, "1", "1", 4, 6, desk.as_status)


def lose_the_book_and_regain_it(firm, desk, gateway, working):
    desk.acceptor.leave()
    await_link(gateway, up=False)
    desk.report(working, desk.partial_fill, "1", 7, 5, {32: "3", 31: "12.40"})  # only a resend can bring it
    firm.send("F", {11: "CANCEL", 41: "MORE"})
    firm.send("D", LIMIT | {11: "LATE"})
    assert "book_unavailable" in firm.expect({11: "LATE", 150: "8"})[58]

    desk.acceptor.come_back()
    firm.expect({11: "MORE", 32: "3", 14: "7", 151: "5"})
    desk.report(desk.take({35: "F", 41: working[11]}), "4", "4", 7, 0)
    firm.expect({11: "CANCEL", 150: "4", 14: "7", 151: "0"})
    assert len(desk.acceptor.get("requests")) == 7  # the late order never came
