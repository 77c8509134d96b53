"""A parsed message, and the MsgTypes that the engine handles itself."""

from dataclasses import dataclass
from typing import Final

from sessions.reasons import RejectReason

HEARTBEAT: Final = "0"
TEST_REQUEST: Final = "1"
RESEND_REQUEST: Final = "2"
REJECT: Final = "3"
SEQUENCE_RESET: Final = "4"
LOGOUT: Final = "5"
LOGON: Final = "A"
BUSINESS_MESSAGE_REJECT: Final = "j"
SESSION_TYPES: Final = frozenset(
    (HEARTBEAT, TEST_REQUEST, RESEND_REQUEST, REJECT, SEQUENCE_RESET, LOGOUT, LOGON)
)

Shape = dict[frozenset[int], bool]  # `has_any`'s answers, shared by messages with the same tags


@dataclass(frozen=True)
class Problem:
    """What is wrong with a message, in the terms of a Reject(3)."""

    reason: RejectReason
    tag: int | None
    text: str


class Entry:
    """One entry of a repeating group. `fields` keeps wire order; `groups` is keyed by count tag."""

    __slots__ = ("fields", "groups")

    def __init__(self, fields: dict[int, str]) -> None:
        self.fields = fields
        self.groups: dict[int, list[Entry]] = {}


class Message(Entry):
    """Header and body fields as Latin-1 text, so that a value echoed back has the bytes it came with.

    With a `problem`, `fields` holds the first value of each readable tag, unchecked.
    """

    __slots__ = ("_shape", "msg_type", "problem", "raw", "set_aside")

    def __init__(
        self, raw: bytes, msg_type: str = "", fields: dict[int, str] | None = None, shape: Shape | None = None
    ) -> None:
        super().__init__({} if fields is None else fields)
        self.raw = raw
        self.msg_type = msg_type
        self.problem: Problem | None = None
        self.set_aside: dict[int, str] | None = None  # tolerated tags, each with its first value
        self._shape = shape

    def has_any(self, tags: frozenset[int]) -> bool:
        """Whether `fields` has one of a constant set of tags. Messages of one shape share the answer."""
        shape = self._shape
        found = None if shape is None else shape.get(tags)
        if found is None:
            found = not tags.isdisjoint(self.fields)
            if shape is not None:
                shape[tags] = found
        return found
