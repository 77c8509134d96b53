"""`check` reads each dialect as the gateway does, and passes over no request."""

import pytest

from tests.cli.commands import curbgate
from tests.logcheck.logs import RTH, answer, check, lines_of, message, order, report, write

SERIES = {55: "XYZ", 167: "OPT", 200: 202211, 205: 18, 201: 1, 202: 50, 60: RTH}
LEGS = "2|600=SPXW221118C04000000|623=1|624=1|564=O|654=1|600=SPXW221118C04010000|623=1|624=2|564=O|654=2"
CBOE_LEGS = "2" + "".join(
    f"|654={n}|600=XYZ|608=OC|611=20221118|612={45 + 5 * n}|623=1|624={n}" for n in (1, 2)
)


def spread(msg_type, cl_ord_id, price, tags=None):
    fields = {11: cl_ord_id, 38: 1, 40: 2, 44: price, 47: "C"} | (tags or {}) | {555: LEGS}
    return message(msg_type, fields, version="4.4")


def test_every_request_is_judged_or_counted(tmp_path):
    log = [
        spread("AB", "S1", "4.50"),
        spread("AC", "S2", "99.00", {41: "S1"}),
        message("E", {66: "L1", 73: 1, 11: "L1A"}),
        message("q", {11: "Q1", 530: 7}),
        message("H", {11: "S1"}),
        message("U99", {5001: "x"}),
        answer("W", {55: "XYZ"}),
    ]
    refused, summary = check(tmp_path, log)
    assert refused == [(2, "max_value"), (3, "not_available"), (6, "not_available")]
    assert (summary["passed"], lines_of(summary["not_judged"])) == (1, [4, 5])


def test_legs_in_the_standards_order_are_judged(tmp_path):
    assert check(tmp_path, [spread("AB", "S1", "4.51")])[0] == [(1, "price_increment")]


@pytest.mark.parametrize(
    ("tags", "reason"),
    [
        ({1: "x" * 300}, "malformed"),
        ({47: None}, "malformed"),
        ({211: 1}, "not_available"),
        ({40: "P"}, "not_available"),
    ],
)
def test_check_and_the_gateway_screen_a_request_alike(tmp_path, rig, tags, reason):
    assert check(tmp_path, [order("A", tags)])[0] == [(1, reason)]
    (got,) = rig.firm("A").order("A", "buy", 10, "1.00", tags)
    assert ("malformed" if got.msg_type == "3" else got.reason) == reason


def test_the_dialect_decides(tmp_path):
    log = [order("x" * 30, SERIES), order("B"), order("C", SERIES | {47: None, 204: 0})]
    assert check(tmp_path, log)[0] == [(1, "invalid_order")]
    assert check(tmp_path, log, "--dialect", "standard")[0] == []
    assert [line for line, _ in check(tmp_path, log, "--dialect", "cboe")[0]] == [1, 2, 3]


def test_a_configured_client_brings_its_dialect_and_its_book(tmp_path):
    config = tmp_path / "gateway.toml"
    client = '[clients.FIRM]\ndialect = "standard"\ndefault_capacity = "F"\nunknown_tags = "ignore"\n'
    log = [order("A", {47: None, 5001: "x", 21010: 3000}, route="49=FIRM|56=VENUE|34=1")]
    config.write_text(client)
    assert check(tmp_path, log, "--config", config, "--strict")[0] == [(1, "not_available")]
    config.write_text(client + '[book]\naddress = "127.0.0.1:1"\ncomp_id = "B"\nsender_comp_id = "G"\n')
    assert check(tmp_path, log, "--config", config, "--strict")[0] == []


def test_a_cboe_flow_is_followed_by_order_id_and_by_instrument(tmp_path):
    short = {60: RTH, 167: "MLEG", 54: 2, 38: 1, 40: 2, 47: "M", 555: "2|654=1|654=2"}
    log = [
        order("A", SERIES),
        report("A", tags={37: "V1"}),
        message("G", {11: "B", 37: "V1", 60: RTH, 38: 5, 44: "3.01"}),
        message("F", {11: "C", 37: "V9", 60: RTH}),
        message("c", {11: "I", 60: RTH, 167: "MLEG", 555: CBOE_LEGS}),
        answer("d", {11: "I", 55: "00000Z"}),
        message("AB", {11: "S", 55: "00000Z", 44: "9.00"} | short),
        message("AB", {11: "T", 55: "00000Y", 44: "9.00"} | short),
        order("D", {55: "0a0001", 167: "OPT", 60: RTH}),
    ]
    refused, summary = check(tmp_path, log, "--dialect", "cboe")
    assert refused == [(3, "price_increment"), (7, "max_value")]
    assert lines_of(summary["not_judged"]) == [4, 8, 9]


def test_a_cancel_under_a_live_orders_name(tmp_path):
    log = [order("X"), report("X"), order("Y"), report("Y"), message("F", {11: "Y", 41: "X"})]
    assert check(tmp_path, log)[0] == [(5, "duplicate_order_id")]


@pytest.mark.parametrize(("text", "kind"), [("<!DOCTYPE html><html></html>", "HTML"), ('{"a": 1}', "JSON")])
def test_a_file_that_is_no_log_says_what_it_seems_to_be(tmp_path, text, kind):
    result = curbgate("check", write(tmp_path, [text]))
    assert result.returncode == 2
    assert "it seems to be" in result.stderr and kind in result.stderr
