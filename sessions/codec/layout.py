"""A dictionary's fields and messages, arranged for the parser to check in one pass."""

from typing import Final

from sessions.codec.field_types import STRING, WORDS, is_well_formed

HEADER: Final = 0
BODY: Final = 1
TRAILER: Final = 2

_MAX_CACHED_VALUES: Final = 256
_MAX_CACHED_CHARACTERS: Final = 32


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
        self.stand_ins: dict[str, str] = {}  # each tolerated value, and the valid one read in its place

    def accepts(self, value: str) -> bool:
        if not value:
            return False
        if not self.closed:
            return self.format == STRING or is_well_formed(self.format, value)
        return value in self.values or (self.format == WORDS and set(value.split(" ")) <= self.values.keys())


class Member:
    """A field's place in one message or group."""

    __slots__ = ("cached_count", "field", "group", "prefix", "required", "section")

    def __init__(self, field: Field, section: int, required: bool, group: "Layout | None") -> None:
        self.field = field
        self.prefix = f"{field.tag}="
        self.section = section
        self.required = required
        self.group = group
        self.cached_count = 0  # how many of its values are in the layout's cache


class CachedValue:
    """A cached `tag=value` that has passed its field's checks."""

    __slots__ = ("member", "value")

    def __init__(self, member: Member, value: str) -> None:
        self.member = member
        self.value = value


class Layout:
    """The members of a message or of a group's entry, keyed by the tag as the wire spells it."""

    __slots__ = ("all_tags", "cache", "first_tags", "members", "name", "required_tags", "tolerated")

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
        self.cache: dict[str, CachedValue] = {}  # by `tag=value` text; shared by every user of the dictionary

    def valid_value(self, member: Member, text: str) -> str | None:
        """The value of `text`, if it has the member's tag and a value that the member accepts."""
        # A field that fills its share of the cache, as ClOrdID does, seldom repeats: skip the look-up.
        cached = self.cache.get(text) if member.cached_count < _MAX_CACHED_VALUES else None
        if cached is not None:
            return cached.value if cached.member is member else None
        if not text.startswith(member.prefix):
            return None
        value = text[len(member.prefix) :]
        if not member.field.accepts(value):
            return None
        self.cache_value(text, member, value)
        return value

    def cache_value(self, text: str, member: Member, value: str) -> None:
        """Orders repeat most of their values, so each member's first few are never checked again."""
        if member.cached_count < _MAX_CACHED_VALUES and len(text) <= _MAX_CACHED_CHARACTERS:
            member.cached_count += 1
            self.cache[text] = CachedValue(member, value)
