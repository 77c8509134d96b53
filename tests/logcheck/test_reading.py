"""Logs as people have them."""

import gzip
import json
import os
import pty
import subprocess
from contextlib import suppress

import pytest

from gateway.logcheck.reader import CUT_SHORT, NO_MESSAGE, WRAPPED
from tests.cli.commands import curbgate, error_line
from tests.logcheck.logs import check, lines_of, message, order, report, write
from tests.process import CURBGATE

LOG = [
    message("A", {98: 0, 108: 30, 554: "hunter2"}),
    order("GOOD", {58: "caf\xe9"}),
    report("GOOD"),
    order("TICK", {44: "3.01"}),
    order("GOOD"),
]
TEXT = "".join(f"{line}\n" for line in LOG)
WIRE = TEXT.replace("|", "\x01")
REFUSED = [(4, "price_increment"), (5, "duplicate_order_id")]
SAVED = {
    "soh": WIRE.encode(),
    **{
        mark: TEXT.replace("|", mark).encode() for mark in ("|", "^A", " | ", "<SOH>", "\\x01", "\u2401", ";")
    },
    "quickfix": WIRE.replace("8=FIX", "20221012-14:00:00.123456000 : 8=FIX").encode(),
    "logger": WIRE.replace("8=FIX", "INFO [FIX.4.2:FIRM->VENUE] x|y (8=FIX").replace("\n", ")\n").encode(),
    "json": "".join(json.dumps({"fix": line}) + "\n" for line in WIRE.splitlines()).encode(),
    "no last delimiter": TEXT.replace("|\n", "\n").encode(),
    "crlf": WIRE.replace("\n", "\r\n").encode(),
    "cr": WIRE.replace("\n", "\r").encode(),
    **{name: WIRE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "gzip": gzip.compress(WIRE.encode()),
    "gzip of utf-16": gzip.compress(WIRE.encode("utf-16")),
    "joined gzips": gzip.compress(WIRE[:300].encode()) + gzip.compress(WIRE[300:].encode()),
    "fix 4.4": WIRE.replace("FIX.4.2", "FIX.4.4").encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_log_reads_the_same_however_it_was_saved(tmp_path, how):
    refused, summary = check(tmp_path, SAVED[how])
    assert (refused, summary["messages"], summary["passed"], summary["unread"]) == (REFUSED, 5, 1, {})


@pytest.mark.parametrize("between", ["", "\n"])
def test_no_message_is_lost_between_chunks(tmp_path, between):
    beats = [message("0", {112: "x" * (number % 700)}) for number in range(2_000)]
    refused, summary = check(tmp_path, between.join([*beats, order("TICK", {44: "3.01"})]).encode())
    assert refused == [(2_001 if between else 1, "price_increment")]
    assert (summary["messages"], summary["unread"]) == (2_001, {})


def test_what_cannot_be_read_is_counted_and_placed(tmp_path):
    log = [
        "Session started",
        "",
        order("CUT")[:70],
        order("WRAP", {44: "1.\n00"}),
        order("OK", {58: "a|b\nc"}),
    ]
    refused, summary = check(
        tmp_path, [*log, order("LONG", {58: "x" * 400_000}), order("TICK", {44: "3.01"})]
    )
    assert (refused, summary["passed"]) == ([(9, "price_increment")], 1)
    unread = {cause: places["first_lines"] for cause, places in summary["unread"].items()}
    assert unread == {NO_MESSAGE: [1], CUT_SHORT: [3, 8], WRAPPED: [4]}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "it is empty"),
        (b"a,b\n", "holds no FIX message"),
        (b"PK\x03\x04", "zip"),
        (b"\x1f\x8bxx", "gzip"),
    ],
)
def test_a_file_without_fix_is_status_2(tmp_path, data, cause):
    assert cause in error_line(curbgate("check", write(tmp_path, data), "--json"), 2)


@pytest.mark.parametrize("option", ["--series", "--config", "--client", "--assume"])
def test_bad_inputs_are_status_2(tmp_path, option):
    assert "nowhere" in error_line(curbgate("check", write(tmp_path, LOG), option, "nowhere"), 2)
    assert "nowhere: No such file" in error_line(curbgate("check", "nowhere"), 2)


def test_a_cut_gzip_is_checked_as_far_as_it_goes(tmp_path):
    result = curbgate("check", write(tmp_path, SAVED["gzip"][:-8]))
    assert (result.returncode, "line 4: " in result.stdout, "cut short" in result.stderr) == (2, True, True)


def test_the_text_names_line_time_rule_and_cause(tmp_path):
    path = write(tmp_path, LOG)
    lines = curbgate("check", path).stdout.splitlines()
    assert lines[0].startswith("line 4: 2022-10-12T10:00:00.000-04:00 FIRM 35=D TICK: price_increment (Rule ")
    assert lines[1].endswith("belongs to the live order on line 2")
    assert lines[3] == "Messages read: 5. Requests: 1 passed, 2 refused, 0 not judged."
    assert curbgate("check", path, "--summary").stdout.splitlines() == lines[3:]
    assert list(json.loads(curbgate("check", path, "--summary", "--json").stdout)) == ["summary"]


@pytest.mark.parametrize("options", [(), ("--json",), ("--strict",)])
def test_neither_secrets_nor_control_characters_are_shown(tmp_path, options):
    log = [
        order("\x1b[2J\x9b\u202e", {44: "3.01"}, route="49=\x1b]0;x\x07|56=V"),
        order("A554=hunter2", {44: "3.01"}),
        order("B", {44: "1554=hunter2", 554: "hunter2"}),
        "8=FIX.4.2|9=1|35=A|554=hunter2",
    ]
    shown = curbgate("check", write(tmp_path, log), *options).stdout
    assert "A554=***" in shown and "hunter2" not in shown
    assert shown.replace("\n", "").isprintable()


def test_standard_input_with_progress_on_a_terminal():
    terminal, their_end = pty.openpty()
    result = subprocess.run(
        [CURBGATE, "check", "-", "--json"],
        input=SAVED["gzip"],
        stdout=subprocess.PIPE,
        stderr=their_end,
        env=os.environ | {"TERM": "xterm"},
        timeout=60,
    )
    os.close(their_end)
    drawn = b""
    with suppress(OSError):
        while data := os.read(terminal, 4096):
            drawn += data
    os.close(terminal)
    found = json.loads(result.stdout)
    assert (result.returncode, [each["line"] for each in found["refusals"]]) == (1, [4, 5])
    assert b"Checking" in drawn and lines_of(found["summary"]["unread"]) == []
