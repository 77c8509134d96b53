import re
from collections import Counter

import pytest

from tests.checkout import ROOT
from tests.docs.manual import PAGES, name_of, prose

SOURCE_FOLDERS = ("bench", "config", "deploy", "examples", "gateway", "sessions", "tests")
SOURCE_SUFFIXES = {".py", ".toml", ".yaml", ".yml", ".service", ".cfg", ".conf", ".js", ".html"}


def anchors(page):
    """As GitHub makes them: lower case, no punctuation, and a number after a repeated heading."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    slugs = Counter(re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings)
    return {f"{slug}-{n}" if n else slug for slug, count in slugs.items() for n in range(count)}


def links(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    return [target for target in targets if not re.match(r"\w+:", target)]


def leads_somewhere(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_relative_link_and_anchor_exists(page):
    assert [link for link in links(page) if not leads_somewhere(link, page)] == []


def test_a_broken_link_or_anchor_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# Order (`D`)\n\n```sh\n# comment\n```\n\n"
        "[a](#order-d) [b](page.md#order-d) [c](#comment) [d](gone.md) [e](https://example.com)\n"
    )
    assert [link for link in links(page) if not leads_somewhere(link, page)] == ["#comment", "gone.md"]


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    listed = {(index.parent / link).resolve() for link in links(index)}
    assert set(index.parent.rglob("*.md")) - listed == {index}


def test_every_page_that_a_source_file_names_exists():
    files = [ROOT / "Dockerfile", ROOT / "Makefile", ROOT / "pyproject.toml"]
    for folder in SOURCE_FOLDERS:
        files += [file for file in (ROOT / folder).rglob("*") if file.suffix in SOURCE_SUFFIXES]
    broken = [
        (name_of(file), link)
        for file in files
        for link in re.findall(r"\bdocs/[\w/-]+\.(?:md|svg|png)(?:#[\w-]+)?", file.read_text("utf-8"))
        if not leads_somewhere(link, ROOT / "README.md")
    ]
    assert broken == []
