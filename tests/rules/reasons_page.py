"""Renders the table of reasons in docs/reference/rules.md. Run as a module, it rewrites that table."""

from gateway.model.reasons import REASONS
from tests.checkout import ROOT

PAGE = ROOT / "docs/reference/rules.md"
COMMAND = "python -m tests.rules.reasons_page"
START = f"<!-- Written by: {COMMAND} -->\n"
END = "<!-- End of the table of reasons -->\n"


def with_current_table(page):
    rows = ["| Code | Letter | Meaning | Rule | Source |\n", "|---|---|---|---|---|\n"]
    rows += [
        f"| `{reason.code}` | {reason.letter} | {reason.wording} | {reason.rule} | {reason.evidence} |\n"
        for reason in REASONS.values()
    ]
    return page[: page.index(START)] + START + "".join(rows) + page[page.index(END) :]


if __name__ == "__main__":
    PAGE.write_text(with_current_table(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
