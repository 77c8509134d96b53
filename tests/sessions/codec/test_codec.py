"""Framing, parsing and validation. Each sample is fed whole, byte by byte and with trailing data."""

from datetime import UTC, datetime

import pytest
import simplefix
from hypothesis import given, settings
from hypothesis import strategies as st

from sessions import Dictionary, DictionaryError, RejectReason, parse
from sessions.codec.encoder import checksum, encode
from sessions.codec.framing import Framer
from sessions.timestamps import format_timestamp, parse_timestamp
from tests.sessions.rig import SECOND, START, frame, order, soh, stock, stock_path

HEADER = "34=2|49=FIRM|52=20221012-14:00:00|56=VENUE|"
ORDER = f"35=D|{HEADER}{order('a')}"
SPREAD = f"35=AB|{HEADER}11=a|54=1|55=XYZ|60=20221012-14:00:00|40=1|"
HEARTBEAT = frame(f"35=0|{HEADER}")
seeded = settings(derandomize=True, max_examples=150, deadline=None)


def cut(pieces):
    framer = Framer(4096, 1024)
    frames = []
    for piece in pieces:
        framer.feed(piece)
        frames += iter(framer.next_frame, None)
    return frames, framer.fault


def cut_every_way(data):
    frames, fault = cut([data])
    assert cut([bytes([byte]) for byte in data]) == (frames, fault)
    assert cut([data + HEARTBEAT + HEARTBEAT[:20]]) == (frames + ([] if fault else [HEARTBEAT]), fault)
    return frames, fault


def read(text):
    assert cut_every_way(frame(text)) == ([frame(text)], None)
    return parse(frame(text), stock())


def test_a_read_ends_at_any_byte():
    data = frame(ORDER) + HEARTBEAT
    for at in range(len(data)):
        assert cut([data[:at], data[at:]]) == ([frame(ORDER), HEARTBEAT], None)


@pytest.mark.parametrize("data", ["a|b", "|10=000|8=FIX.4.4|9=5|", "|", "=|="])
def test_soh_or_a_checksum_inside_a_data_field(data):
    message = read(f"{ORDER}354={len(data)}|355={data}|58=after|")
    assert (message.problem, message.fields[355], message.fields[58]) == (None, soh(data), "after")


@pytest.mark.parametrize(
    "garbled",
    [
        b"\r\n",
        b"8=FI",
        HEARTBEAT.replace(b"FIRM", b"FIRN"),
        HEARTBEAT.replace(b"\x019=", b"\x017="),
        HEARTBEAT.replace(b"FIRM", b"FIRM-LONGER"),
        frame(f"{HEADER}35=0|"),
        frame(f"35=0|{HEADER}58=no final delimiter"),
    ],
)
def test_garbled_bytes_are_skipped(garbled):
    assert cut_every_way(garbled + frame(ORDER)) == ([frame(ORDER)], None)


@pytest.mark.parametrize(
    ("length", "fault"),
    [("", "bad_body_length"), ("-5", "bad_body_length"), ("1_0", "bad_body_length"),
     ("9" * 5000, "bad_body_length"), ("999999999", "message_too_large")],
    ids=lambda value: value[:20],
)  # fmt: skip
def test_a_huge_empty_or_negative_length(length, fault):
    assert cut_every_way(soh(f"8=FIX.4.4|9={length}|").encode()) == ([], fault)


@pytest.mark.parametrize("unit", [b"x", b"8=FIX", b"8=FIX.4.4\x019=1\x01"])
def test_endless_garbage(unit):
    assert cut_every_way(unit * 1100) == ([], "garbage")


@pytest.mark.parametrize("tag", [44, 38])
@pytest.mark.parametrize("number", [".25", "4.", "004.2500", "-0", "19.99", "-.5"])
def test_a_plain_decimal_is_kept_exactly(tag, number):
    message = read(f"{ORDER}{tag}={number}|")
    assert (message.problem, message.fields[tag]) == (None, number)


@pytest.mark.parametrize("tag", [44, 38, 226])
@pytest.mark.parametrize(
    "number", ["1e2", "NaN", "1_0", "+1", ".", "-", "--1", "1.2.3", " 1", "\xb2", "9" * 33]
)
def test_any_other_number_is_refused(tag, number):
    problem = read(f"{ORDER}{tag}={number}|").problem
    assert (problem.reason, problem.tag) == (RejectReason.INCORRECT_DATA_FORMAT, tag)


@pytest.mark.parametrize(
    ("decimals", "ns"),
    [("", 0), (".123", 123_000_000), (".123456", 123_456_000), (".123456789", 123_456_789)],
)
def test_timestamps_with_0_3_6_or_9_decimals(decimals, ns):
    assert read(f"{ORDER}126=20221012-14:00:00{decimals}|").problem is None
    assert parse_timestamp(f"20221012-14:00:00{decimals}") == START + ns


@pytest.mark.parametrize(
    "text",
    ["20230229-00:00:00", "20221012-24:00:00", "20221012-14:00:60", "00001012-14:00:00", "20221012 14:00:00",
     "20221012-14:00:00.1", "20221012-14:00:00.", "20221012-14:00:00.+12", "20221012"],
)  # fmt: skip
def test_an_unreal_timestamp_is_refused(text):
    assert parse_timestamp(text) is None
    assert read(f"{ORDER}126={text}|").problem.tag == 126


@seeded
@given(st.integers(0, 4_000_000_000_000))
def test_timestamps_agree_with_datetime(ms):
    text = datetime.fromtimestamp(ms // 1000, UTC).strftime(f"%Y%m%d-%H:%M:%S.{ms % 1000:03d}")
    assert format_timestamp(ms * 1_000_000 + 999_999) == text
    assert parse_timestamp(text) == ms * SECOND // 1000


@pytest.mark.parametrize("field", ["18=G 1", "200=202211", "200=202211w3", "541=20240229", "114=Y", "226=-1"])
def test_other_well_formed_values(field):
    assert read(f"{ORDER}{field}|").problem is None


def test_nested_groups_keep_their_order():
    message = read(f"{SPREAD}555=2|600=A|539=2|524=p|524=q|624=1|600=B|624=2|44=1|")
    first, second = message.groups[555]
    assert first.fields == {600: "A", 539: "2", 624: "1"}
    assert [party.fields for party in first.groups[539]] == [{524: "p"}, {524: "q"}]
    assert (second.fields, second.groups, message.fields[44]) == ({600: "B", 624: "2"}, {}, "1")


@pytest.mark.parametrize(
    ("text", "reason", "tag"),
    [
        (f"{ORDER}9999=x|", 0, 9999),
        (f"{ORDER}044=1|", 0, 44),
        (f"{ORDER}junk|", 0, None),
        (f"{ORDER}{'9' * 3000}=1|", 0, None),
        (f"{SPREAD}555=2|600=A|9999=x|600=B|", 0, 9999),
        (ORDER.replace("54=1|", ""), 1, 54),
        (f"{ORDER}112=x|", 2, 112),
        (f"{ORDER}10=000|", 2, 10),
        (f"{ORDER}58=|", 4, 58),
        (f"{ORDER}59=z|", 5, 59),
        (f"{ORDER}18=G ?|", 5, 18),
        (f"{ORDER}59=00|", 6, 59),
        (f"{ORDER}200=202213|", 6, 200),
        (f"{ORDER}541=20230229|", 6, 541),
        (f"{ORDER}354=9|355=short|", 6, 355),
        (f"{ORDER}354=2|355=long|", 6, 355),
        (f"35=?|{HEADER}", 11, None),
        (f"{ORDER}11=b|", 13, 11),
        (f"{SPREAD}555=1|600=A|624=1|624=2|", 13, 624),
        (f"{ORDER}50=desk|", 14, 50),
        (f"{SPREAD}555=1|624=1|600=A|", 15, 624),
        (f"{SPREAD}555=3|600=A|600=B|", 16, 555),
        (f"{SPREAD}555=1|600=A|600=B|", 16, 555),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_malformed_message_names_its_tag(text, reason, tag):
    message = read(text)
    assert (message.problem.reason, message.problem.tag, message.fields[34]) == (reason, tag, "2")
    assert tag is None or str(tag) in message.problem.text


@seeded
@given(st.binary(min_size=1, max_size=700), st.binary(min_size=1).filter(lambda text: 1 not in text))
def test_the_codec_agrees_with_simplefix(data, text):
    theirs = simplefix.FixMessage()
    theirs.append_strings(f"8=FIX.4.4|{ORDER}".split("|")[:-1])
    theirs.append_pair(58, text)
    theirs.append_data(354, 355, data)
    text, data = text.decode("latin-1"), data.decode("latin-1")
    ours = encode("FIX.4.4", f"{soh(ORDER)}58={text}\x01354={len(data)}\x01355={data}\x01")
    assert ours == theirs.encode()
    message = parse(ours, stock())
    assert (message.problem, message.fields[58], message.fields[355]) == (None, text, data)


@pytest.mark.parametrize("byte", [b"\x7f", b"\xff"])
def test_the_checksum_holds_at_every_length(byte):
    assert [checksum(byte * size) for size in range(1100)] == [byte[0] * size % 256 for size in range(1100)]


@seeded
@given(st.lists(st.sampled_from([*"|=-1x\xb2", "555=", "600=", "539=", "354=", "355=", "95=", "96=", "10="])))
def test_no_input_makes_the_parser_raise(pieces):
    junk = "".join(pieces)
    assert parse(frame(f"{SPREAD}{junk}|"), stock()).msg_type == "AB"
    assert parse(soh(junk).encode("latin-1"), stock()).problem is not None


def test_a_dictionary_names_tags_and_values():
    dictionary = Dictionary.parse(stock_path("42").read_text())
    assert dictionary.begin_string == "FIX.4.2"
    assert (dictionary.field_name(54), dictionary.value_name(54, "1")) == ("Side", "BUY")
    assert (dictionary.field_name(9999), dictionary.value_name(54, "?")) == (None, None)


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("<", "not XML"),
        ("<field name='Nope'/>", "undefined field Nope"),
        ("<component name='Nope'/>", "Nope is not defined"),
        ("<component name='Loop'/>", "Loop contains itself"),
    ],
)
def test_a_broken_dictionary_names_the_file_and_the_cause(tmp_path, header, cause):
    path = tmp_path / "broken.xml"
    path.write_text(
        f"<fix major='4' minor='2'><header>{header}</header><trailer/><messages/><fields/>"
        "<components><component name='Loop'><component name='Loop'/></component></components></fix>"
    )
    with pytest.raises(DictionaryError, match=f"broken.xml: .*{cause}"):
        Dictionary.load(path)


def test_remembered_values_are_bounded_and_hold_no_password():
    dictionary = Dictionary.load(stock_path())
    for number in range(1000):
        message = parse(frame(f"35=A|{HEADER}98=0|108={number}|554=hunter2|"), dictionary)
        assert (message.problem, message.fields[108]) == (None, str(number))
    cache = dictionary.layouts["A"].cache
    assert len(cache) < 300
    assert "554=hunter2" not in cache
