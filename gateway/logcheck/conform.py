"""Put a logged request before the gateway's own parser, though it was written for another venue."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Final

from gateway.fix import tags
from gateway.fix.dialects import dictionary
from gateway.logcheck.frames import Frame
from sessions.layout import Layout
from sessions.message import Message
from sessions.parser import Parser
from sessions.wire import SOH, encode

VERSIONS: Final = {"FIX.4.2": "4.2", "FIX.4.4": "4.4"}
_ENVELOPE: Final = (8, 9, tags.MSG_TYPE)
# The session's own fields bear on no rule, and logs are often stripped of them.
_STAND_INS: Final = {
    tags.SENDER_COMP_ID: "-",
    tags.TARGET_COMP_ID: "-",
    34: "1",
    tags.SENDING_TIME: "20000101-00:00:00",
}


class Conformer:
    """One foreign tag on every order would hide all else, so unless `strict` it is set aside, and told."""

    def __init__(self, strict: bool, assumed: Mapping[int, str], set_aside: Callable[[int], None]) -> None:
        self._strict = strict
        self._assumed = assumed
        self._set_aside = set_aside
        self._parsers = {name: Parser(dictionary(version)) for name, version in VERSIONS.items()}

    def parse(self, frame: Frame) -> Message:
        """The frame must be a request, in one of `VERSIONS`."""
        begin_string = frame.fields[8]
        dialect = dictionary(VERSIONS[begin_string])
        layout = dialect.layouts[frame.msg_type]
        pairs = [pair for pair in frame.pairs if pair[0] not in _ENVELOPE]
        pairs += [
            (tag, value)
            for tag, value in self._assumed.items()
            if tag not in frame.fields and str(tag) in layout.members
        ]
        if not self._strict:
            known = _tags_of(layout)
            for tag in frame.fields.keys() - known:
                self._set_aside(tag)
            pairs = [pair for pair in pairs if pair[0] in known]
            pairs += [pair for pair in _STAND_INS.items() if pair[0] not in frame.fields]
            pairs.sort(key=lambda pair: (pair[0] not in dialect.header_tags, pair[0] in dialect.trailer_tags))
        text = "".join([f"{tag}={value}{SOH}" for tag, value in [(tags.MSG_TYPE, frame.msg_type), *pairs]])
        as_sent = text.encode(errors="surrogateescape").decode("latin-1")
        return self._parsers[begin_string].parse(encode(begin_string, as_sent))


@cache
def _tags_of(layout: Layout) -> frozenset[int]:
    members = layout.members.values()
    inner = [_tags_of(member.group) for member in members if member.group is not None]
    return frozenset(member.field.tag for member in members).union(*inner)
