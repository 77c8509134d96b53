from dataclasses import fields

import sessions
from tests.checkout import ROOT


def test_the_page_names_every_limit_reason_and_export():
    page = "".join((ROOT / "docs/reference" / name).read_text() for name in ("fix.md", "python.md"))
    names = [
        *(limit.name for limit in fields(sessions.Limits)),
        *sessions.DisconnectReason,
        *sessions.__all__,
    ]
    assert [name for name in names if f"`{name}" not in page] == []
