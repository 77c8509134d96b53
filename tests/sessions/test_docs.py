from dataclasses import fields
from pathlib import Path

import sessions


def test_the_page_names_every_limit_reason_and_export():
    page = (Path(__file__).parents[2] / "docs" / "sessions.md").read_text()
    names = [
        *(limit.name for limit in fields(sessions.Limits)),
        *sessions.DisconnectReason,
        *sessions.__all__,
    ]
    assert [name for name in names if f"`{name}" not in page] == []
