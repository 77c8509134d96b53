"""A message from the gateway."""

import re
from collections.abc import Iterable
from typing import Final

_REASON: Final = re.compile(r"[A-Za-z]: ([a-z_0-9]+):")
_LEG_TAGS: Final = frozenset({556, 564, 565, 566, 587, 588, *range(600, 625), 637, 654, 687})
_REJECT_TYPES: Final = frozenset({"3", "9", "j"})


class Report:
    """An execution report, a reject or any other message. Values are the text that was on the wire."""

    def __init__(self, fields: Iterable[tuple[int, str]]) -> None:
        self.fields = tuple(fields)
        self._first = dict(reversed(self.fields))
        self.msg_type = self._first.get(35, "")
        # A session-level reject has no tag 11; the session fills this in from the message it refers to.
        self.cl_ord_id = self._first.get(11)

    def __getitem__(self, tag: int) -> str:
        return self._first[tag]

    def __contains__(self, tag: int) -> bool:
        return tag in self._first

    def get(self, tag: int) -> str | None:
        return self._first.get(tag)

    @property
    def refused(self) -> bool:
        """Whether this turns down an order, a cancel, a replace, a whole bulk message or a malformed one."""
        return self.msg_type in _REJECT_TYPES or self.get(150) == "8" or self.get(297) == "5"

    @property
    def text(self) -> str:
        return self._first.get(58, "")

    @property
    def reason(self) -> str | None:
        """The code in the text of a refusal or an unsolicited cancel, such as `zero_price_spread`."""
        match = _REASON.match(self.text)
        return match[1] if match else None

    @property
    def legs(self) -> list[dict[int, str]]:
        """The entries of the NoLegs(555) group, in order."""
        tags = [tag for tag, _ in self.fields]
        if 555 not in tags:
            return []
        start = tags.index(555) + 1
        legs: list[dict[int, str]] = []
        for tag, value in self.fields[start:]:
            if tag not in _LEG_TAGS:
                break
            if tag == tags[start]:
                legs.append({})
            legs[-1][tag] = value
        return legs

    def __repr__(self) -> str:
        return f"Report({'|'.join(f'{tag}={value}' for tag, value in self.fields)!r})"
