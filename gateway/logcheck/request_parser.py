"""Parse a logged request with the gateway's own parser, though it may have been written for another venue."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Final

from gateway.fix import fields as tags
from gateway.fix.dialects import KNOWN_TAGS, Dialect
from gateway.logcheck.reader import LoggedMessage
from sessions.codec.dictionary import Dictionary
from sessions.codec.encoder import SOH, encode
from sessions.codec.message import Message
from sessions.codec.parser import Parser
from sessions.codec.tags import SECRET_TAGS

VERSIONS: Final = {"FIX.4.2": "4.2", "FIX.4.4": "4.4"}
_ENVELOPE: Final = (8, 9, tags.MSG_TYPE)
_DEFINED: Final = KNOWN_TAGS - frozenset(SECRET_TAGS)  # which no request may carry
# The session's own fields bear on no rule, and logs are often stripped of them.
_PLACEHOLDERS: Final = {
    tags.SENDER_COMP_ID: "-",
    tags.TARGET_COMP_ID: "-",
    tags.MSG_SEQ_NUM: "1",
    tags.SENDING_TIME: "20000101-00:00:00",
}


class RequestParser:
    """Unless `strict`, undefined tags are dropped and reported to `set_aside`.

    Otherwise one such tag on every order would hide all other findings.
    """

    def __init__(self, strict: bool, assumed: Mapping[int, str], set_aside: Callable[[int], None]) -> None:
        self._strict = strict
        self._assumed = assumed
        self._set_aside = set_aside
        self._parsers: dict[Dictionary, Parser] = {}

    def parse(self, logged: LoggedMessage, dialect: Dialect, ignores_unknown_tags: bool) -> Message:
        """The message must be one of the dialect's requests."""
        dictionary = dialect.dictionary(ignores_unknown_tags)
        pairs = [pair for pair in logged.pairs if pair[0] not in _ENVELOPE]
        header_tags = _header_tags(dialect)
        body_at = next((at for at, (tag, _) in enumerate(pairs) if tag not in header_tags), len(pairs))
        assumed = [
            (tag, value)
            for tag, value in self._assumed.items()
            if tag not in logged.fields and (dialect.has(logged.msg_type, tag) or tag in header_tags)
        ]
        # Between the header and the body, where they cannot land inside a repeating group.
        pairs[body_at:body_at] = sorted(assumed, key=lambda pair: pair[0] not in header_tags)
        if not self._strict:
            foreign = set() if ignores_unknown_tags else logged.fields.keys() - _DEFINED
            for tag in foreign:
                self._set_aside(tag)
            pairs = [pair for pair in pairs if pair[0] not in foreign]
            pairs += [pair for pair in _PLACEHOLDERS.items() if pair[0] not in logged.fields]
            pairs.sort(key=lambda pair: (pair[0] not in header_tags, pair[0] in dictionary.trailer_tags))
        text = "".join([f"{tag}={value}{SOH}" for tag, value in [(tags.MSG_TYPE, logged.msg_type), *pairs]])
        as_sent = text.encode(errors="surrogateescape").decode("latin-1")
        if dictionary not in self._parsers:
            self._parsers[dictionary] = Parser(dictionary)
        return self._parsers[dictionary].parse(encode(dictionary.begin_string, as_sent))


@cache
def _header_tags(dialect: Dialect) -> frozenset[int]:
    return frozenset([tag for tag in tags.FIELDS if dialect.has_anywhere("header", tag)])
