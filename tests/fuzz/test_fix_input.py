"""Whatever one client sends, the core stays up, answers in valid FIX, and serves the others."""

from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

import simplefix
from hypothesis import given
from hypothesis import strategies as st

from gateway.fix.dialects import VERSIONS, dictionary, dictionary_xml
from gateway.journal import read_records
from sessions import parse
from sessions.codec.encoder import encode
from sessions.timestamps import format_timestamp
from tests.fix.messages import ORDER, SPREAD, VERTICAL, pairs
from tests.fuzz.budget import fuzz, spliced, splices
from tests.orders.rig import Rig, brief

REQUESTS = [
    ("D", ORDER),
    ("D", "11=A2|54=2|38=3|40=2|44=1.25|47=F|77=O|55=SPXW  221118C04000000"),
    ("AB", "|".join([SPREAD.replace("-1.25", "1.25"), "555=2", *VERTICAL])),
    ("F", "11=C1|41=REST"),
    ("G", "11=R1|41=REST|38=12|44=1.30"),
    ("H", "11=REST"),
]
SESSION_MESSAGES = [("0", ""), ("1", "112=T"), ("2", "7=1|16=0"), ("4", "123=Y|36=9"), ("5", "58=bye")]
HOSTILE = [
    *("0", "-0", "-1", "1", "2", "00001", ".", "-", ".5", "5.", "0.00001", "-0.00001", "1e9", "NaN", "1_0"),
    *("999999", "999999999", "-999999999.9999", str(2**63), str(2**64), "9" * 5000, "0." + "0" * 5000),
    *("00000000", "99991231", "20220230", "20221012", "000001", "999912", "202211w1", "31", "\xb2"),
    *("00000101-00:00:00", "99991231-23:59:60", "19691231-23:59:59.999", "20221012-14:00:01"),
    *(" ", "=", "\x00", "\n", "\xff", "\xdf", "{}%s", "X" * 3000, "REST", "SPXW", "SPXW  229999C99999999"),
    *("G", "Y", "PS", "NF1", "OP", "W001"),
]
FRAMING = [b"\x01", b"=", b"8=FIX.4.2\x01", b"9=99999999\x01", b"10=000\x01", b"95=9\x0196=", b"555=9\x01"]


def edits_for(version, msg_type):
    """(tag, value) for every tag that the message may carry: one of its own codes, or a hostile value."""
    root = ElementTree.fromstring(dictionary_xml(version))
    defined = {field.get("name"): field for field in root.find("fields")}
    parts = [root.find("header"), root.find(f"messages/message[@msgtype='{msg_type}']")]
    fields = [defined[member.get("name")] for part in parts for member in part.iterfind(".//*")]
    header_size = len(parts[0].findall(".//*"))
    text = st.text(st.characters(max_codepoint=255, exclude_characters="\x01"), min_size=1, max_size=6)
    values = st.sampled_from(HOSTILE) | st.integers(-5, 5000).map(str) | text
    edits = []
    for index, field in enumerate(fields):
        codes = [value.get("enum") for value in field]
        if field.get("number") not in ("8", "9", "34", "35", "49", "52", "56"):
            value = st.sampled_from([*codes, *codes, "?"]) if codes else values
            edits.append(st.tuples(st.just(field.get("number")), value, st.just(index < header_size)))
    return st.lists(st.one_of(edits), max_size=3)


def requests_for(version):
    request = st.one_of(st.tuples(st.just(each), edits_for(version, each[0])) for each in REQUESTS)
    return st.tuples(st.just(version), st.lists(request, min_size=1, max_size=8))


@contextmanager
def venue(version):
    """Yields client A with an order resting, then checks what it left behind."""
    with (
        TemporaryDirectory() as folder,
        closing(Rig(Path(folder), {"clients.A.fix_version": version})) as rig,
    ):
        firm, other = rig.firm("A"), rig.firm("B")
        firm.order("REST", "buy", 10, "1.25", name="SPXW221118C4000")
        other.order("QUIET", "buy", 1, "1.00", name="XYZ221118P50")
        yield firm
        assert other.read() == []
        assert brief(other.replace("STILL", "QUIET", 2, "1.00")) == [("STILL", "5", None)]
        for record in read_records(rig.core.config.data_dir):
            for traffic in record.traffic:
                for frame in traffic.outbound:
                    message = parse(frame, dictionary(version if traffic.session == "A" else "4.2"))
                    assert message.problem is None, frame
                    assert as_simplefix_frames_it(frame) == frame
        live = rig.core.store.live_count
        rig.restart()
        assert rig.core.store.live_count == live


def as_simplefix_frames_it(frame):
    parser = simplefix.FixParser()
    parser.append_buffer(frame)
    return parser.get_message().encode()


def body_of(firm, msg_type, fields):
    header = [(35, msg_type), (34, firm.next_out), (49, "A"), (56, "CURBGATE")]
    firm.next_out += 1
    fields = [*header, (52, format_timestamp(firm.rig.wall_ns)), *fields]
    return "".join(f"{tag}={value}\x01" for tag, value in fields)


def deliver(firm, data):
    firm.rig.batch(lambda: firm.rig.core.engine.receive(firm.link, data))
    return firm.read()


def with_edits(fields, edits):
    for tag, value, in_header in edits:
        tags = [known for known, _ in fields]
        if tag in tags:
            fields[tags.index(tag)] = (tag, value)
        else:
            fields.insert(0 if in_header else tags.index("11"), (tag, value))
    return fields


@fuzz
@given(st.one_of(map(requests_for, VERSIONS)))
def test_a_request_with_hostile_values_is_answered(case):
    version, requests = case
    with venue(version) as firm:
        for number, ((msg_type, text), edits) in enumerate(requests):
            fields = pairs(text if msg_type == "H" else text.replace("11=", f"11={number}", 1))
            body = body_of(firm, msg_type, with_edits(fields, edits))
            answers = deliver(firm, encode(f"FIX.{version}", body))
            assert answers
            if answers[-1].msg_type == "5":
                break


@fuzz
@given(
    st.sampled_from(VERSIONS),
    st.lists(
        st.tuples(st.sampled_from(REQUESTS + SESSION_MESSAGES), splices(FRAMING), st.booleans()),
        min_size=1,
        max_size=5,
    ),
    st.integers(20, 400),
    st.binary(max_size=200),
)
def test_mangled_bytes_harm_only_their_sender(version, messages, read_bytes, noise):
    with venue(version) as firm:
        stream = b""
        for (msg_type, text), edits, under_a_good_checksum in messages:
            body = body_of(firm, msg_type, pairs(text))
            if under_a_good_checksum:
                stream += encode(f"FIX.{version}", spliced(body.encode(), edits).decode("latin-1"))
            else:
                stream += spliced(encode(f"FIX.{version}", body), edits)
        for start in range(0, len(stream), read_bytes):
            deliver(firm, stream[start : start + read_bytes])
        deliver(firm, noise)
        engine = firm.rig.core.engine
        firm.rig.batch(lambda: engine.receive(engine.connect("127.0.0.1:2"), noise + stream))
