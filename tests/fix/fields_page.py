"""Renders docs/reference/fields.md from the table of fields. Run as a module, it rewrites that page."""

from gateway.fix.fields import FIELDS, GROUPS
from gateway.fix.table import CBOE, CURBGATE, STANDARD, Use, places
from tests.checkout import ROOT

PAGE = ROOT / "docs/reference/fields.md"
COMMAND = "python -m tests.fix.fields_page"
INTRODUCTION = f"""<!-- Written by: {COMMAND} -->
# Fields of requests

Every field that a firm may send, and the [dialects](fix.md#dialects) that take it. [FIX](fix.md) has
their values. `curbgate dictionary --dialect NAME` prints the layout of each message, reports included.

A dialect's column says how the gateway uses the field. An empty cell means that the dialect does not take it.

| Use | What the gateway does with the field |
|---|---|
| acted | Acts on it, and forwards it to a [downstream book](../venue/broker-mode.md) |
| kept | Holds it as text, forwards it, and echoes it where the dialect's report has it |
| routed | Returns it in the header of the order's reports |
| local | Acts on it, and never forwards it |
| remark | Accepts it, and does nothing with it |

| Tag | Name | `curbgate` | `cboe` | `standard` | Only a venue takes |
|--:|---|---|---|---|---|
"""


def use_in(field, variants):
    rows = [field, *(group for group in GROUPS if group.count_tag == field.tag)]
    where = {place for row in rows for place in places(row.takes, variants)}
    inner = {group.name: group for group in GROUPS if group.name in where}
    if not where - inner.keys() and not any(places(group.takes, variants) for group in inner.values()):
        return ""
    is_in_parties = bool(where & {"party", "party_sub"})
    owner = FIELDS[453] if is_in_parties else field
    if is_in_parties and not use_in(owner, variants):
        return ""
    return Use.REMARK if owner.remark_in & variants else field.use


def page_text():
    rows = [
        f"| {tag} | {field.name} | {' | '.join(uses)} | {field.venue_only} |\n"
        for tag, field in sorted(FIELDS.items())
        if field.use is not Use.PROTOCOL
        and any(uses := [use_in(field, each) for each in (CURBGATE, CBOE, STANDARD)])
    ]
    return INTRODUCTION + "".join(rows)


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8")
