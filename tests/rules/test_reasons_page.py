from gateway.rules.availability import NOT_BUILT, NOT_BUILT_FOR_SPREADS
from tests.rules.reasons_page import COMMAND, PAGE, with_current_table

TEXT = PAGE.read_text(encoding="utf-8")


def test_the_page_shows_the_table_of_reasons():
    assert with_current_table(TEXT) == TEXT, f"docs/reference/rules.md is out of date; run: {COMMAND}"


def test_the_page_lists_exactly_what_is_not_built():
    section = TEXT[TEXT.index("## Not built") :]
    assert [line[2:] for line in section.splitlines() if line.startswith("- ")] == list(
        (NOT_BUILT | NOT_BUILT_FOR_SPREADS).values()
    )
