"""A dictionary's fields and messages, arranged for the parser to check in one pass."""

from typing import Final

from sessions.codec.field_types import STRING, WORDS, is_well_formed

HEADER: Final = 0
BODY: Final = 1
TRAILER: Final = 2

_REMEMBERED_VALUES: Final = 256
_REMEMBERED_CHARACTERS: Final = 32


class Field:
    """A tag's definition. `values` maps each enumerated value to its description."""

    __slots__ = ("closed", "format", "length_tag", "name", "stand_ins", "tag", "values")

    def __init__(self, tag: int, name: str, value_format: int, values: dict[str, str], closed: bool) -> None:
        self.tag = tag
        self.name = name
        self.format = value_format
        self.values = values
        self.closed = closed  # only the enumerated values are allowed
        self.length_tag = 0  # for a data field, the tag that counts its bytes
        self.stand_ins: dict[str, str] = {}  # for each value to set aside, the one read in its place

    def accepts(self, value: str) -> bool:
        if not value:
            return False
        if not self.closed:
            return self.format == STRING or is_well_formed(self.format, value)
        return value in self.values or (self.format == WORDS and set(value.split(" ")) <= self.values.keys())


class Member:
    """A field's place in one message or group."""

    __slots__ = ("field", "group", "prefix", "remembered", "required", "section")

    def __init__(self, field: Field, section: int, required: bool, group: "Layout | None") -> None:
        self.field = field
        self.prefix = f"{field.tag}="
        self.section = section
        self.required = required
        self.group = group
        self.remembered = 0


class Piece:
    """One `tag=value` whose value has passed its field's checks."""

    __slots__ = ("member", "value")

    def __init__(self, member: Member, value: str) -> None:
        self.member = member
        self.value = value


class Layout:
    """The members of a message or of a group's entry, keyed by the tag as the wire spells it."""

    __slots__ = ("all_tags", "first_tags", "known", "members", "name", "required_tags", "tolerated")

    def __init__(self, name: str, members: list[Member]) -> None:
        self.name = name
        self.members = {str(member.field.tag): member for member in members}
        self.first_tags = [members[0].field.tag]  # a group's entries all start with the same one of these
        self.all_tags: set[int] = {member.field.tag for member in members}  # its groups' too
        for member in members:
            if member.group is not None:
                self.all_tags |= member.group.all_tags
        self.tolerated: frozenset[int] = frozenset()  # tags to set aside where they are not members
        self.required_tags = [member.field.tag for member in members if member.required]
        self.known: dict[str, Piece] = {}

    def sound_value(self, member: Member, text: str) -> str | None:
        """The value of `text`, if it has the member's tag and a value that the member accepts."""
        # A member that has used up its share, as ClOrdID soon does, seldom repeats those first values.
        piece = self.known.get(text) if member.remembered < _REMEMBERED_VALUES else None
        if piece is not None:
            return piece.value if piece.member is member else None
        if not text.startswith(member.prefix):
            return None
        value = text[len(member.prefix) :]
        if not member.field.accepts(value):
            return None
        self.remember(text, member, value)
        return value

    def remember(self, text: str, member: Member, value: str) -> None:
        """Orders repeat most of their values, so each member's first few are never checked again."""
        if member.remembered < _REMEMBERED_VALUES and len(text) <= _REMEMBERED_CHARACTERS:
            member.remembered += 1
            self.known[text] = Piece(member, value)
