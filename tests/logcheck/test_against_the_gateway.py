"""The log of a session with the real gateway is refused exactly where the gateway refused."""

import json
import random

import pytest

from gateway.client.terms import leg_group
from gateway.fix.dialects import VERSIONS
from sessions.timestamps import format_timestamp
from tests.cli.commands import curbgate
from tests.logcheck.logs import check
from tests.market.markets import series
from tests.orders.rig import CALL, Firm
from tests.orders.venue_messages import bulk, cross, entry, refusals, side
from tests.process import LISTED, Gateway

MOMENTS = ("12T10:00", "12T16:20", "12T17:05", "12T18:00", "12T21:00", "13T09:27", "13T10:00", "15T12:00")
INDEX = "SPXW221118C4000"
# These depend on other orders in the book.
BOOK_REASONS = {"self_trade", "cross_price", "no_market", "no_liquidity", "in_auction", "no_auction"}


class LoggingFirm(Firm):
    """Keeps a log, and the line and reason of each refusal that it is sent."""

    def __init__(self, rig, name):
        super().__init__(rig, name)
        self.log, self.refused = [], []

    def send(self, msg_type, fields, header=()):
        self.read()
        version = self.rig.settings["clients.A.fix_version"]
        time = format_timestamp(self.rig.core.market.now_ns)
        start = [
            (8, f"FIX.{version}"),
            (9, 0),
            (35, msg_type),
            (34, self.next_out),
            (49, "A"),
            (56, "CURBGATE"),
        ]
        self.note(
            [*start, (52, time), *header, *(fields.items() if isinstance(fields, dict) else fields), (10, 0)]
        )
        line = len(self.log)
        answers = super().send(msg_type, fields, header)
        if msg_type == "i":
            reasons = [reason for *_, reason in refusals(answers[-1])]
        else:
            reasons = [
                "malformed" if each.msg_type == "3" else each.reason
                for each in answers[:1]
                if each.msg_type in "39" or each.get(150) == "8"
            ]
        self.refused += [(line, reason) for reason in reasons if reason not in BOOK_REASONS]
        return answers

    def read(self):
        reports = super().read()
        for report in reports:
            self.note(report.fields)
        return reports

    def note(self, pairs):
        self.log.append("".join(f"{tag}={value}\x01" for tag, value in pairs if value is not None))


def act(firm, pick, names):
    name, price = pick(names), pick(["1.00", "1.00", "1.05", "1.10", "3.01", "1.001"])
    fresh, hours = f"N{len(firm.log)}", {22017: pick("RRRA"), 59: pick("00013")}
    kind = pick("DDDDGGFFSXQ")
    if kind == "D":
        listed = pick([CALL, CALL, INDEX, INDEX, "XYZ221118C99"])
        size = pick([5, 10, 10, 10, 0, 30_000])
        firm.order(
            name, pick(["buy", "sell"]), size, price, hours | pick([{}] * 9 + [{9999: 1}]), name=listed
        )
    elif kind == "G":
        firm.replace(pick([*names, fresh]), name, pick([3, 10, 20]), price, pick([{}, {}, {59: 1}]))
    elif kind == "F":
        firm.cancel(fresh, name)
    elif kind == "S":
        legs = leg_group([("buy", 1, INDEX), ("sell", pick([1, 1, 5]), "SPXW221118C4010")], None)
        fields = {11: name, 38: 2, 40: 2, 44: pick(["0", "4.50", "-1", "12"]), 47: "M"} | hours
        firm.send("AB", [*fields.items(), *legs])
    elif kind == "X":
        cross(firm, price, (side(2, fresh + "C", pick([10, 9])), side(1, fresh, capacity="C")))
    else:
        bulk(firm, fresh, entry("E", (10, pick(["0.50", "0.501"])), (10, pick(["4.00", "4.01"])), name=INDEX))


@pytest.mark.parametrize(("seed", "version"), list(enumerate(VERSIONS)))
def test_a_random_session_with_the_core(make_rig, tmp_path, seed, version):
    rig = make_rig({"clients.A.fix_version": version, "clients.A.fat_finger": False})
    firm = rig.firms["A"] = LoggingFirm(rig, "A")
    firm.log_on()
    names, pick = [f"ID{number}" for number in range(8)], random.Random(seed).choice
    for name in names:  # a log cannot say what became of a name that it never shows
        firm.order(name, "buy", 1, "0.10")
    for moment in MOMENTS:
        rig.move_clock(f"2022-10-{moment}")
        for _ in range(100 if moment.endswith("10:00") else 25):
            act(firm, pick, names)

    (tmp_path / "series.txt").write_text("".join(f"{series(name).osi}\n" for name in LISTED))
    (tmp_path / "c.toml").write_text("series.files = ['series.txt']\nclients.A.efids = ['AAAA']\n")
    refused, summary = check(tmp_path, firm.log, "--strict", "--config", tmp_path / "c.toml")
    assert refused == firm.refused
    assert summary["not_judged"] == {} and summary["passed"] > 40 and len(summary["refused"]) >= 10


@pytest.mark.parametrize("version", VERSIONS)
def test_a_log_that_quickfix_wrote(tmp_path, version):
    from tests.logcheck.logging_initiator import LoggingInitiator  # skips without QuickFIX

    limit = {55: series(INDEX).osi, 47: "F", 77: "O", 54: "1", 38: "10", 40: "2", 44: "12.50"}
    legs = [
        (name, "SPXW", "OC", "20221118", name, "1", code, "O")
        for name, code in (("4000", "1"), ("4010", "2"))
    ]
    with (
        Gateway(tmp_path, {"clients.A.fix_version": version, "clients.A.status_messages": False}) as gateway,
        LoggingInitiator(tmp_path, gateway.fix_port, version) as firm,
    ):
        answers = []
        for request in [
            ("D", limit | {11: "GOOD"}),
            ("D", limit | {11: "GOOD"}),
            ("G", limit | {11: "TICK", 41: "GOOD", 44: "12.51"}),
            ("AB", {11: "ZERO", 47: "F", 38: "2", 40: "2", 44: "0"}, legs),
            ("F", {11: "PULL", 41: "GOOD"}),
            ("F", {11: "LATE", 41: "GOOD"}),
        ]:
            firm.send(*request)
            answers.append(firm.expect({11: request[1][11]}))
    refused = [(each[11], each[58].split(": ")[1]) for each in answers if each[35] == "9" or each[150] == "8"]
    assert [name for name, _ in refused] == ["GOOD", "TICK", "ZERO", "LATE"]

    (log,) = (tmp_path / "quickfix").glob("FIX*.messages.current.log")
    found = json.loads(curbgate("check", log, "--time", "report", "--strict", "--json").stdout)
    assert [(each["id"], each["reason"]) for each in found["refusals"]] == refused
    assert (found["summary"]["passed"], found["summary"]["unread"]) == (2, {})
