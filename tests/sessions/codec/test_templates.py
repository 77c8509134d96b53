"""Whatever a parser has read before, it reads a frame exactly as `parse` does with no cache."""

import random

import pytest

from sessions import Dictionary, parse
from sessions.codec.parser import Parser
from tests.sessions.rig import frame, order, stock, stock_path

HEADER = "34=2|49=FIRM|52=20221012-14:00:00|56=VENUE|"
VALID = [
    f"35=D|{HEADER}{order('a')}",
    f"35=D|{HEADER}{order('b')}44=1.5|18=1 2|",
    f"35=D|{HEADER}{order('c')}354=1|355=x|",
    f"35=0|{HEADER}112=a|",
    f"35=1|{HEADER}112=a|",
    f"35=AB|{HEADER}11=a|54=1|55=XYZ|60=20221012-14:00:00|40=1|555=1|600=A|",
    f"35=AB|{HEADER}11=a|54=1|55=XYZ|60=20221012-14:00:00|40=1|555=0|",
]
VALUES = [
    b"",
    b"0",
    b"1",
    b"2",
    b"D",
    b"x",
    b"1 2",
    b"-1.5",
    b"=",
    b"20221012-14:00:01",
    b"20221312-14:00:00",
]


def mutate(data, chance):
    pieces = data.split(b"\x01")
    here, there = chance.randrange(len(pieces)), chance.randrange(len(pieces))
    tag, _, value = pieces[here].partition(b"=")
    match chance.randrange(6):
        case 0:
            pieces[here], pieces[there] = pieces[there], pieces[here]
        case 1:
            pieces[here] = pieces[there]
        case 2:
            pieces[here] = chance.choice([b"58=", b"0" + tag + b"=", tag + b"0=", tag, b""]) + value
        case 3 | 4:
            pieces[here] = tag + b"=" + chance.choice(VALUES)
    return b"\x01".join(pieces)


def outline(entry):
    return list(entry.fields.items()), {tag: list(map(outline, group)) for tag, group in entry.groups.items()}


def with_groups(layouts):
    for layout in layouts:
        yield layout
        yield from with_groups(member.group for member in layout.members.values() if member.group)


def compare_with_uncached_parse(dictionary):
    """Validated values are cached in the dictionary, so the oracle has its own, which can cache nothing."""
    uncached = Dictionary.load(stock_path())
    layouts = list(with_groups(uncached.layouts.values()))
    for layout in layouts:
        for member in layout.members.values():
            member.cached_count = 10**6  # its share is used up
    chance, frames = random.Random(1), list(map(frame, VALID))
    parser, valid = Parser(dictionary), 0
    for _ in range(5000):
        data = mutate(mutate(chance.choice(frames), chance), chance)
        got, wanted = parser.parse(data), parse(data, uncached)
        assert (got.msg_type, got.problem, outline(got)) == (
            wanted.msg_type,
            wanted.problem,
            outline(wanted),
        ), f"the parsers disagree on {data}"
        valid += got.problem is None
        got.fields.clear()  # the application may change a message, and that must not reach a template
    assert 300 < valid < 4700
    assert not any(layout.cache for layout in layouts)


def test_earlier_messages_change_nothing():
    dictionary = Dictionary.load(stock_path())
    compare_with_uncached_parse(dictionary)
    assert dictionary.layouts["D"].cache


def test_the_comparison_catches_an_invalid_value_in_the_cache():
    dictionary = Dictionary.load(stock_path())
    layout = dictionary.layouts["D"]
    for value in ("x", "D", "1 2", "-1.5", "20221312-14:00:00"):
        layout.cache_value(f"60={value}", layout.members["60"], value)
    with pytest.raises(AssertionError, match="the parsers disagree"):
        compare_with_uncached_parse(dictionary)


def test_messages_share_what_tags_they_have_only_with_their_own_shape():
    parser, priced, absent = Parser(stock()), frozenset({44, 99}), frozenset({99})
    for extra in ("", "", "44=1|", "44=2|", "1=A|", "1=B|", "44=3|", ""):
        message = parser.parse(frame(f"35=D|{HEADER}{order('a')}{extra}"))
        assert message.problem is None
        assert (message.has_any(priced), message.has_any(absent)) == (extra.startswith("44="), False)
