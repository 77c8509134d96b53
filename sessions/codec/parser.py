"""Split a frame into fields and validate it against a dictionary, in one pass."""

from typing import Final

from sessions.codec import tags
from sessions.codec.dictionary import Dictionary
from sessions.codec.encoder import MASK, SOH, quote
from sessions.codec.field_types import DATA, EXPECTED, is_count, is_well_formed
from sessions.codec.layout import HEADER, Field, Layout
from sessions.codec.message import Entry, Message, Problem
from sessions.codec.scanning import first_values
from sessions.codec.tags import SECRET_TAGS
from sessions.codec.template import MessageTemplate, make_template
from sessions.reasons import RejectReason

_TEMPLATES_KEPT: Final = 8


def parse(frame: bytes, dictionary: Dictionary) -> Message:
    """Read one whole frame. It never raises: the first fault found is the message's `problem`.

    BodyLength and CheckSum are the framer's to verify.
    """
    return _read(frame, _split(frame), dictionary)


class Parser:
    """`parse` for one peer, made faster by templates of its recent messages. The result is the same."""

    __slots__ = ("_dictionary", "_templates")

    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary
        self._templates: list[MessageTemplate] = []  # newest first

    def parse(self, frame: bytes) -> Message:
        pieces = _split(frame)
        for template in self._templates:
            if template.resembles(pieces):
                parsed = template.parse(frame, pieces)
                if parsed is not None:
                    return parsed
        message = _read(frame, pieces, self._dictionary)
        layout = self._dictionary.layouts.get(message.msg_type)
        if message.problem is None and layout is not None:
            newest = make_template(layout, pieces, message)
            if newest is not None:
                self._templates = [newest, *self._templates[: _TEMPLATES_KEPT - 1]]
        return message


def _split(frame: bytes) -> list[str]:
    return frame.decode("latin-1").split(SOH)


def _read(frame: bytes, pieces: list[str], dictionary: Dictionary) -> Message:
    message = Message(frame)
    reader = _Reader(pieces, dictionary)
    problem = reader.read_message(message)
    if problem is None:
        message.set_aside = reader.set_aside or None
    else:
        message.problem = problem
        message.fields = first_values(frame)
        message.msg_type = message.fields.get(tags.MSG_TYPE, "")
        message.groups = {}
    return message


class _Reader:
    """Walks a frame's `pieces`, its `tag=value` texts, descending into each repeating group."""

    __slots__ = ("at", "dictionary", "end", "pieces", "scopes", "set_aside")

    def __init__(self, pieces: list[str], dictionary: Dictionary) -> None:
        self.dictionary = dictionary
        self.pieces = pieces
        self.at = 3  # past BeginString, BodyLength and MsgType
        self.end = len(self.pieces) - 2  # where CheckSum is
        self.scopes: list[Layout] = []  # the message's layout, then each open group's
        self.set_aside: dict[int, str] = {}

    def read_message(self, message: Message) -> Problem | None:
        pieces = self.pieces
        if not (
            self.at <= self.end
            and pieces[0].startswith("8=")
            and pieces[1].startswith("9=")
            and pieces[2].startswith("35=")
            and pieces[self.end].startswith("10=")
        ):
            text = (
                "a message starts with BeginString(8), BodyLength(9), MsgType(35) and ends with CheckSum(10)"
            )
            return Problem(RejectReason.TAG_OUT_OF_ORDER, None, text)
        message.fields[tags.BEGIN_STRING] = pieces[0][2:]
        message.fields[tags.BODY_LENGTH] = pieces[1][2:]
        message.fields[tags.MSG_TYPE] = message.msg_type = pieces[2][3:]
        layout = self.dictionary.layouts.get(message.msg_type)
        if layout is None:
            if self.dictionary.value_name(tags.MSG_TYPE, message.msg_type) is not None:
                # A listed MsgType with no layout cannot be validated. The application rejects it.
                message.fields = first_values(message.raw)
                return None
            text = f"MsgType(35) {quote(message.msg_type)} is not defined"
            return Problem(RejectReason.INVALID_MSG_TYPE, None, text)
        self.scopes.append(layout)
        problem = self._read_fields(layout, message, 0)
        return problem or self._find_missing(layout, message)

    def _read_fields(self, layout: Layout, entry: Entry, delimiter: int) -> Problem | None:
        """Read up to the first tag that is not the layout's, or to the next entry's `delimiter`."""
        pieces = self.pieces
        cache = layout.cache
        fields = entry.fields
        section = HEADER
        while self.at < self.end:
            text = pieces[self.at]
            cached = cache.get(text)
            if cached is not None:
                member, value = cached.member, cached.value
            else:
                tag_text, _, value = text.partition("=")
                found = layout.members.get(tag_text)
                if found is None:
                    if self._sets_tag_aside():
                        continue
                    return self._check_in_scope(tag_text)
                member = found
            tag = member.field.tag
            if tag in fields:
                if tag == delimiter:
                    return None
                return self._problem(RejectReason.TAG_REPEATED, tag, "appears more than once")
            if member.section < section:
                fault = "is out of header, body, trailer order"
                return self._problem(RejectReason.TAG_OUT_OF_ORDER, tag, fault)
            section = member.section
            self.at += 1
            fields[tag] = value
            if cached is None:
                if member.field.format == DATA:
                    problem = self._read_data(member.field, fields)
                elif value in member.field.stand_ins and self.scopes[0].tolerated:
                    self.set_aside.setdefault(tag, value)
                    fields[tag], problem = member.field.stand_ins[value], None
                else:
                    problem = self._check_value(member.field, value)
                    if problem is None and tag not in SECRET_TAGS:
                        layout.cache_value(text, member, value)
                if problem is not None:
                    return problem
            if member.group is not None:
                problem = self._read_group(member.group, entry, tag)
                if problem is not None:
                    return problem
        return None

    def _check_value(self, field: Field, value: str) -> Problem | None:
        if not value:
            return self._problem(RejectReason.TAG_WITHOUT_VALUE, field.tag, "has no value")
        return None if field.accepts(value) else self._bad_value(field, value)

    def _read_group(self, layout: Layout, parent: Entry, count_tag: int) -> Problem | None:
        entries: list[Entry] = []
        parent.groups[count_tag] = entries
        self.scopes.append(layout)
        delimiter = 0
        while self.at < self.end:
            tag_text = self.pieces[self.at].partition("=")[0]
            member = layout.members.get(tag_text)
            if member is None:
                if self._sets_tag_aside():
                    continue
                problem = self._check_in_scope(tag_text)
                if problem is not None:
                    return problem
                break
            tag = member.field.tag
            delimiter = delimiter or (tag if tag in layout.first_tags else layout.first_tags[0])
            if tag != delimiter:
                fault = f"comes before {self.dictionary.label(delimiter)}, which starts each entry"
                return self._problem(RejectReason.GROUP_FIELDS_OUT_OF_ORDER, tag, fault)
            entry = Entry({})
            problem = self._read_fields(layout, entry, delimiter) or self._find_missing(layout, entry)
            if problem is not None:
                return problem
            entries.append(entry)
        self.scopes.pop()
        count = parent.fields[count_tag]
        if not is_count(count) or int(count) != len(entries):
            fault = f"is {quote(count)}, but the group has {len(entries)}"
            return self._problem(RejectReason.INCORRECT_GROUP_COUNT, count_tag, fault)
        return None

    def _read_data(self, field: Field, fields: dict[int, str]) -> Problem | None:
        """Rejoin a data field that was split at each SOH inside it. Without a length it ends at the first."""
        parts = [fields[field.tag]]
        length = fields.get(field.length_tag)
        missing = 0 if length is None else int(length) - len(parts[0]) if is_count(length) else -1
        while missing > 0 and self.at < self.end:
            parts.append(self.pieces[self.at])
            missing -= len(self.pieces[self.at]) + 1
            self.at += 1
        if missing != 0:
            fault = f"does not have the length given in {self.dictionary.label(field.length_tag)}"
            return self._problem(RejectReason.INCORRECT_DATA_FORMAT, field.tag, fault)
        fields[field.tag] = SOH.join(parts)
        return self._check_value(field, fields[field.tag])

    def _find_missing(self, layout: Layout, entry: Entry) -> Problem | None:
        for tag in layout.required_tags:
            if tag not in entry.fields:
                return self._problem(RejectReason.REQUIRED_TAG_MISSING, tag, f"is required in {layout.name}")
        return None

    def _sets_tag_aside(self) -> bool:
        """Step over a well-formed field that has no place anywhere in the message, if it is tolerated."""
        layout = self.scopes[0]
        tag_text, _, value = self.pieces[self.at].partition("=")
        if not value or not is_count(tag_text) or tag_text.startswith("0"):
            return False
        tag = int(tag_text)
        if tag in layout.all_tags or tag in SECRET_TAGS or tag == tags.CHECK_SUM:
            return False
        if tag not in layout.tolerated and not self.dictionary.tolerates_any_tag:
            return False
        self.set_aside.setdefault(tag, value)
        self.at += 1
        return True

    def _check_in_scope(self, tag_text: str) -> Problem | None:
        """None if the tag belongs to the message or an open group. Otherwise, why it is invalid."""
        for layout in self.scopes:
            if tag_text in layout.members:
                return None
        if "=" not in self.pieces[self.at] or not is_count(tag_text.removeprefix("-")):
            # Not quoted: it could be the rest of a password.
            return Problem(RejectReason.INVALID_TAG_NUMBER, None, f"field {self.at + 1} has no tag number")
        tag = int(tag_text)
        if tag not in self.dictionary.fields:
            return self._problem(RejectReason.INVALID_TAG_NUMBER, tag, "is not defined")
        if tag_text != str(tag):
            return self._problem(RejectReason.INVALID_TAG_NUMBER, tag, "is written with a leading zero")
        fault = f"does not belong here in {self.scopes[0].name}"
        return self._problem(RejectReason.TAG_NOT_DEFINED_FOR_MESSAGE_TYPE, tag, fault)

    def _bad_value(self, field: Field, value: str) -> Problem:
        shown = MASK if field.tag in SECRET_TAGS else quote(value)
        if is_well_formed(field.format, value):
            return self._problem(RejectReason.VALUE_INCORRECT, field.tag, f"does not take the value {shown}")
        fault = f"must be {EXPECTED[field.format]}, not {shown}"
        return self._problem(RejectReason.INCORRECT_DATA_FORMAT, field.tag, fault)

    def _problem(self, reason: RejectReason, tag: int, fault: str) -> Problem:
        return Problem(reason, tag, f"{self.dictionary.label(tag)} {fault}")
