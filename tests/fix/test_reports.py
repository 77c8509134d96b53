"""Each report goes out through a real session, and must pass the released dictionary.

QuickFIX judges it too, where it is installed.
"""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.fix.dialects import VERSIONS, dictionary
from gateway.fix.dialects import dialect as dialect_for
from gateway.fix.outbound.events import CancelReject
from gateway.fix.outbound.reports import Reports
from gateway.model import reasons
from gateway.model.choices import TradingSession
from gateway.model.client_settings import DialectName
from gateway.model.fill import Fill, Liquidity
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.requests import PendingRequest
from sessions import Application, Engine, MemoryHistory, SessionConfig, parse
from tests.compatibility.released import released_dictionary, released_dictionary_path
from tests.fix.messages import leg, message, order, pairs, spread

try:
    import quickfix
except ModuleNotFoundError:
    quickfix = None

NOW_NS = 1_665_583_200_000_000_000
UNKNOWN = Refusal(reasons.UNKNOWN_ORDER, "no such order")


class Wire:
    def __init__(self, version, oracle):
        self.version, self.oracle = version, oracle
        self.engine = Engine(Application(), MemoryHistory())
        self.engine.set_time(NOW_NS)
        self.session = self.engine.add_session(SessionConfig("FIRM", "CURBGATE", "FIRM", dictionary(version)))
        self.reports = Reports({})
        self.reports.set_dialect(self.session, dialect_for(DialectName.CURBGATE, version))
        self.reports.set_time(NOW_NS + 5_000_000, 20221012)

    def take(self):
        frames = [frame for traffic in self.engine.seal().traffic for frame in traffic.outbound]
        messages = [parse(frame, dictionary(self.version)) for frame in frames]
        assert [sent.problem for sent in messages] == [None] * len(frames)
        for frame in frames:
            assert parse(frame, released_dictionary(self.version)).problem is None
            if quickfix and frame.isascii():  # the binding would encode other text as UTF-8
                self.oracle.validate(quickfix.Message(frame.decode(), self.oracle, True))
        return messages

    def expect(self, *claims):
        """One claim per message; a tag with no value must be absent."""
        messages = self.take()
        assert len(messages) == len(claims)
        for sent, claim in zip(messages, claims, strict=True):
            assert [(tag, sent.fields.get(int(tag), "")) for tag, _ in pairs(claim)] == pairs(claim)
        return messages

    def either(self, fix42, fix44):
        return fix42 if self.version == "4.2" else fix44


@pytest.fixture(scope="module", params=VERSIONS)
def dialect(request):
    return request.param, quickfix and quickfix.DataDictionary(str(released_dictionary_path(request.param)))


@pytest.fixture
def wire(dialect):
    return Wire(*dialect)


def rejected(request):
    refused = Order(0, "FIRM", request.cl_ord_id, "", request.terms)
    refused.reject()
    return refused


def live(request, order_id=7):
    placed = Order(order_id, "FIRM", request.cl_ord_id, "SPX", request.terms)
    placed.accept()
    return placed


def trade(wire, placed, quantity, price, leg_prices=()):
    fill = Fill(quantity, price, Liquidity.REMOVED, TradingSession.CURB, 20221012, leg_prices)
    placed.fill(fill)
    wire.reports.filled(placed, fill)


def test_an_acceptance_echoes_the_order(wire):
    wire.reports.accepted(live(order("1=ACCT|50=DESK|57=TEST|40=4|99=2|59=6|126=20221012-20:00:00")))
    wire.expect(
        f"35=8|128=FRMA|50=TEST|57=DESK|37=7|11=A1|17=1|20={wire.either('0', '')}|150=0|39=0|1=ACCT|55=SPXW"
        "|167=OPT|200=202211|205=18|201=1|202=4000|54=1|38=10|40=4|44=1.25|99=2.00|59=6"
        "|126=20221012-20:00:00.000|14=0|151=10|6=0|60=20221012-14:00:00.005|41=|58=|442="
    )


def test_the_symbol_comes_back_as_sent(wire):
    wire.reports.accepted(live(order("55=SPXW  221118C04000000")))
    wire.reports.accepted(live(order()))
    wire.expect("55=SPXW  221118C04000000|202=4000", "55=SPXW|202=4000")


def test_the_logons_sub_ids_serve_an_order_with_none(wire):
    wire.session.route = "57=LOGON\x01"
    wire.reports.accepted(live(order()))
    wire.reports.accepted(live(order("50=DESK")))
    wire.expect("57=LOGON", "57=DESK")


def test_fills(wire):
    placed = live(order("38=3"))
    trade(wire, placed, 1, 12_000)
    trade(wire, placed, 2, 12_500)
    wire.expect(
        f"150={wire.either('1', 'F')}|39=1|32=1|31=1.20|14=1|151=2|6=1.20|75=20221012|336=CURB|9730=R|17=1",
        f"150={wire.either('2', 'F')}|39=2|32=2|31=1.25|14=3|151=0|6=1.233333|17=2",
    )


@pytest.mark.parametrize(("side", "other"), [("1", "2"), ("2", "1")])
def test_a_spread_fill_is_followed_by_its_legs(wire, side, other):
    placed = live(spread(f"54={side}", [leg("a"), leg("b", "4010.5", "2", "2", "OP")]))
    trade(wire, placed, 4, -12_500, (7_500, 10_000))
    whole, *_ = wire.expect(
        f"442=3|167=MLEG|55=SPXW|54={side}|38=10|32=4|31=-1.25|6=-1.25|14=4|151=6|17=1",
        f"442=2|654=a|201=1|202=4000|54={side}|38=10|32=4|31=0.75|14=4|151=6|17=2|555=|11=S1|37=7",
        f"442=2|654=b|201=0|202=4010.5|54={other}|38=20|32=8|31=1.00|14=8|151=12|17=3|336=CURB",
    )
    assert [entry.fields for entry in whole.groups[555]] == [
        {int(tag): value for tag, value in pairs(sent)}
        for sent in (leg("a"), leg("b", "4010.5", "2", "2", "OP"))
    ]


def test_replaces_and_cancels(wire):
    placed = live(order())
    wire.reports.changed(placed, PendingRequest("A2", placed.terms))
    trade(wire, placed, 1, 12_500)
    placed.cl_ord_id = "A2"
    wire.reports.changed(placed, PendingRequest("A3", placed.terms))
    placed.cancel()
    placed.cl_ord_id = "A3"
    wire.reports.changed(placed, PendingRequest("A4"))
    wire.reports.cancelled(placed, Refusal(reasons.EXPIRED, "the day ended"))
    wire.expect(
        f"150=5|39={wire.either('5', '0')}|11=A2|41=A1",
        "39=1",
        "150=5|39=1|11=A3|41=A2|151=9",
        "150=4|39=4|11=A4|41=A3|151=0|14=1|58=",
        "150=4|39=4|11=A3|41=|58=X: expired: the day ended (Rule 5.6(d))",
    )


def test_refused_changes(wire):
    placed = live(order("1=ACCT"))
    wire.reports.cancel_reject("FIRM", CancelReject(None, "C1", "A9", False, UNKNOWN))
    wire.reports.cancel_reject(
        "FIRM", CancelReject(placed, "C2", "A1", True, Refusal(reasons.PRICE_INCREMENT, "off"))
    )
    placed.cancel()
    wire.reports.cancel_reject(
        "FIRM", CancelReject(placed, "C3", "A1", False, Refusal(reasons.TOO_LATE, "gone"))
    )
    wire.expect(
        "35=9|37=NONE|39=8|11=C1|41=A9|434=1|102=1|58=O: unknown_order: no such order",
        "35=9|37=7|39=0|434=2|102=2|1=ACCT|128=FRMA",
        "35=9|39=4|434=1|102=0",
    )


def test_status_shows_what_is_pending(wire):
    request = order()
    placed = Order(7, "FIRM", "A1", "SPX", request.terms)
    wire.reports.status(placed)
    placed.accept()
    wire.reports.status(placed)
    placed.pending = [PendingRequest("A2", request.terms)]
    wire.reports.status(placed)
    placed.pending.append(PendingRequest("A3"))
    wire.reports.status(placed)
    placed.cancel()
    wire.reports.status(placed)
    wire.expect(*[f"39={code}|" + wire.either(f"20=3|150={code}", "20=|150=I") for code in "A0E64"])


def test_the_status_of_an_unknown_order(wire):
    request = message("H", "11=A9|50=DESK" + wire.either("", "|790=Q1"), wire.version)
    wire.reports.status_unknown("FIRM", request, UNKNOWN, wire.either("", "790=Q1\x01"))
    wire.expect("37=NONE|11=A9|39=8|103=5|55=[N/A]|57=DESK|" + wire.either("20=3|150=8", "150=I|790=Q1"))


@pytest.mark.parametrize(
    ("request_", "claim"),
    [
        (order("201="), "55=SPXW|202=|103=0"),
        (order("202=4000.00001"), "103=1"),
        (order("38=0.5|44=" + "9" * 30), "38=0|44="),
        (order("59=6|126=99991231-23:59:59"), "59=6"),
        (spread(legs=[leg("a"), leg("b", cfi_code="XX")]), "55=[N/A]|167=MLEG|555="),
        (spread(legs=[leg("a"), leg("b", ratio="0")]), "555=2"),
    ],
)
def test_an_unreadable_order_gets_a_valid_rejection(wire, request_, claim):
    wire.reports.rejected(rejected(request_), request_.decode_error)
    wire.expect(f"37=NONE|150=8|39=8|151=0|{claim}")


def test_a_cause_cannot_add_a_field(wire):
    wire.reports.rejected(rejected(order()), Refusal(reasons.INVALID_ORDER, "a\x0141=FORGED\x01 \u20ac"))
    (sent,) = wire.expect("41=")
    assert "41=FORGED" in sent.fields[58]


words = st.text(
    st.characters(min_codepoint=2, max_codepoint=255, exclude_characters="|"), min_size=1, max_size=9
)
decimals = st.from_regex(r"-?[0-9]{1,20}(\.[0-9]{0,8})?", fullmatch=True)
free_fields = st.fixed_dictionaries(
    {},
    optional=dict.fromkeys((1, 11, 18, 50, 55, 115, 7928, 9303, 22100), words)
    | dict.fromkeys((38, 44, 99, 111), decimals),
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(fields=free_fields, number=decimals, root=words)
def test_any_well_formed_order_can_be_rejected_in_valid_fix(dialect, fields, number, root):
    wire = Wire(*dialect)
    changes = "|".join(f"{tag}={value}" for tag, value in fields.items())
    odd_leg = leg(root, ratio=number).replace("600=SPXW", f"600={root}")
    for request in (order(changes), order(f"{changes}|202={number}"), spread(changes, [odd_leg])):
        wire.reports.rejected(rejected(request), request.decode_error or UNKNOWN)
        (sent,) = wire.take()
        assert sent.fields[11] == request.cl_ord_id
