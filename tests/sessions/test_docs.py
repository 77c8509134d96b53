from dataclasses import fields

import sessions
from tests.checkout import ROOT


def test_the_page_names_every_limit_reason_and_export():
    page = (ROOT / "docs" / "sessions.md").read_text()
    names = [
        *(limit.name for limit in fields(sessions.Limits)),
        *sessions.DisconnectReason,
        *sessions.__all__,
    ]
    assert [name for name in names if f"`{name}" not in page] == []
