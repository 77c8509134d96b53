"""What a check has found, in memory that does not grow with the log."""

import re
from typing import Final

from msgspec import Struct

from sessions.codec.encoder import MASK
from sessions.codec.tags import SECRET_TAGS

MALFORMED: Final = "malformed"  # the gateway's answer would be a session-level Reject
LINES_KEPT: Final = 10
_MAX_KINDS: Final = 100
_MAX_SHOWN_CHARACTERS: Final = 400
_SECRET: Final = re.compile(rf"({'|'.join(map(str, SECRET_TAGS))})=.*", re.DOTALL)


class Refused(Struct, frozen=True):
    line: int
    time: str | None
    sender: str
    msg_type: str
    id: str
    reason: str
    rule: str
    cause: str


class Occurrences(Struct):
    count: int = 0
    first_lines: list[int] = []


class Findings(Struct):
    """A request is an order, a spread, a cross, a replace, a cancel, or one bid or offer."""

    messages: int = 0
    passed: int = 0
    refused: dict[str, int] = {}
    not_judged: dict[str, Occurrences] = {}
    unread: dict[str, Occurrences] = {}
    tags_set_aside: dict[int, int] = {}
    senders_without_limits: list[str] = []

    def note_refused(self, reason: str) -> None:
        self.refused[reason] = self.refused.get(reason, 0) + 1

    def note_not_judged(self, cause: str, line: int) -> None:
        _note(self.not_judged, cause, line)

    def note_unread(self, cause: str, line: int) -> None:
        _note(self.unread, cause, line)

    def note_tag(self, tag: int) -> None:
        if tag in self.tags_set_aside or len(self.tags_set_aside) < _MAX_KINDS:
            self.tags_set_aside[tag] = self.tags_set_aside.get(tag, 0) + 1

    def note_without_limits(self, sender: str) -> None:
        senders = self.senders_without_limits
        if len(senders) < _MAX_KINDS and redact(sender) not in senders:
            senders.append(redact(sender))


def _note(table: dict[str, Occurrences], cause: str, line: int) -> None:
    occurrences = table.setdefault(cause, Occurrences())
    occurrences.count += 1
    if len(occurrences.first_lines) < LINES_KEPT and line not in occurrences.first_lines:
        occurrences.first_lines.append(line)


def redact(text: str) -> str:
    """Truncate text from a log, and mask any password that a missing delimiter joined to it."""
    masked = _SECRET.sub(rf"\1={MASK}", text[:_MAX_SHOWN_CHARACTERS])
    return masked.encode(errors="backslashreplace").decode()
