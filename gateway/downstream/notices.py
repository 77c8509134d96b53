"""A venue's news for all firms, cut down to what our dialect can carry."""

from typing import Final

from gateway.fix import tags
from gateway.fix.dialects import dictionary
from sessions.formats import DATE, is_well_formed
from sessions.layout import BODY, Layout
from sessions.message import Message
from sessions.parser import parse
from sessions.scanning import scan
from sessions.wire import encode

_HEADER: Final = "35=R\x0149=-\x0156=-\x0134=1\x0152=19700101-00:00:00\x01"


def auction_notice(message: Message) -> str | None:
    """The body to pass on; None if what is left of it is not a valid announcement."""
    dialect = dictionary("4.4")
    allowed = _body_tags(dialect.layouts["R"])
    body = "".join([f"{tag}={value}\x01" for tag, value in scan(message.raw) if tag in allowed])
    return body if parse(encode(dialect.begin_string, _HEADER + body), dialect).problem is None else None


def stated_trade_date(fields: dict[int, str]) -> int | None:
    """Some engines write an unset date as the year 1, whose number has too few digits to pass on."""
    text = fields.get(tags.TRADE_DATE, "")
    return int(text) if is_well_formed(DATE, text) and not text.startswith("0") else None


def _body_tags(layout: Layout) -> set[int]:
    members = [member for member in layout.members.values() if member.section == BODY]
    nested = [_body_tags(member.group) for member in members if member.group is not None]
    return {member.field.tag for member in members}.union(*nested)
