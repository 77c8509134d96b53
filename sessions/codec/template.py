"""Parse a message quickly by comparing it with the peer's last valid message of the same shape."""

from typing import Final

from sessions.codec import tags
from sessions.codec.field_types import DATA
from sessions.codec.layout import Layout, Member
from sessions.codec.message import Message, Shape
from sessions.codec.tags import SECRET_TAGS

_MAX_FRAME_BYTES: Final = 1024
_BODY_LENGTH_AT: Final = 1
_FIRST_MEMBER_AT: Final = 3  # past BeginString, BodyLength and MsgType


class MessageTemplate:
    """Same tag sequence as a validated message: skip the structural checks.

    Only the values that differ are checked, and the template keeps them for the next comparison.
    """

    __slots__ = ("_fields", "_layout", "_members", "_msg_type", "_pieces", "_shape")

    def __init__(self, layout: Layout, members: list[Member], pieces: list[str], message: Message) -> None:
        self._layout = layout
        self._members = members
        self._pieces = pieces
        self._msg_type = message.msg_type
        self._fields = message.fields.copy()
        self._shape: Shape = {}

    def resembles(self, pieces: list[str]) -> bool:
        """A cheap first test: the same number of fields, and the same MsgType."""
        return len(pieces) == len(self._pieces) and pieces[2] == self._pieces[2]

    def parse(self, frame: bytes, pieces: list[str]) -> Message | None:
        """None if a tag differs or a value is invalid, which leaves the frame to the full parser."""
        earlier, fields = self._pieces, self._fields
        end = len(pieces) - 2  # where CheckSum is
        if pieces[0] != earlier[0] or not pieces[end].startswith("10="):
            return None
        text = pieces[_BODY_LENGTH_AT]
        if text != earlier[_BODY_LENGTH_AT]:
            if not text.startswith("9="):
                return None
            earlier[_BODY_LENGTH_AT] = text
            fields[tags.BODY_LENGTH] = text[2:]
        for at in range(_FIRST_MEMBER_AT, end):
            text = pieces[at]
            if text != earlier[at]:
                member = self._members[at - _FIRST_MEMBER_AT]
                value = self._layout.valid_value(member, text)
                if value is None:
                    return None
                earlier[at] = text
                fields[member.field.tag] = value
        return Message(frame, self._msg_type, fields.copy(), self._shape)


def make_template(layout: Layout, pieces: list[str], message: Message) -> MessageTemplate | None:
    """None for a message that is long, or has a secret, a group, a data field or anything set aside."""
    if message.groups or message.set_aside is not None or len(message.raw) > _MAX_FRAME_BYTES:
        return None
    members: list[Member] = []
    for tag in list(message.fields)[_FIRST_MEMBER_AT:]:
        member = layout.members[str(tag)]
        if member.field.format == DATA or tag in SECRET_TAGS:
            return None
        members.append(member)
    return MessageTemplate(layout, members, pieces, message)
