"""Read the manual's pages."""

import re

from tests.checkout import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])
_FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples(page, language):
    return [code for each, code in _FENCED.findall(page.read_text(encoding="utf-8")) if each == language]


def prose(page):
    """The page without its fenced examples, in which `#` starts no heading."""
    return _FENCED.sub("", page.read_text(encoding="utf-8"))
