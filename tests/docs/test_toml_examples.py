import pytest

from gateway.config import load_config
from gateway.errors import StartupError
from gateway.market.calendar.calendar import Calendar
from tests.checkout import ROOT
from tests.docs.manual import PAGES, examples, name_of

EXAMPLES = {
    f"{name_of(page)}:{number}": text
    for page in PAGES
    for number, text in enumerate(examples(page, "toml"), 1)
} | {name_of(file): file.read_text(encoding="utf-8") for file in sorted(ROOT.glob("config/*.toml"))}


def load(text, folder):
    file = folder / "example.toml"
    file.write_text(text, encoding="utf-8")
    Calendar(load_config(file, with_secrets=False).calendar)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_loads(name, tmp_path):
    load(EXAMPLES[name], tmp_path)


def test_the_manuals_examples_are_found_and_a_bad_one_would_fail(tmp_path):
    assert "docs/testing/guide.md:1" in EXAMPLES
    with pytest.raises(StartupError, match="unknown key"):
        load(EXAMPLES["docs/testing/guide.md:1"].replace("speed", "sped"), tmp_path)
