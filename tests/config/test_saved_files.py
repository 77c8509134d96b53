"""Configuration and series files as editors save it."""

import gzip

import pytest

from gateway.config import load_config
from gateway.errors import StartupError
from gateway.market.series.files import load_series

TEXT = '# Zoë\u2019s desk\n[clients.FIRM1]\nefids = ["FRMA"]\npassword = "secret"\n'
SAVED = {
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")},
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "joined": "# first\n".encode("utf-8-sig") + TEXT.encode("utf-8-sig"),
    "ctrl-z": TEXT.encode() + b"\x1a",
}


def load(tmp_path, data):
    (tmp_path / "c.toml").write_bytes(data)
    return load_config(tmp_path / "c.toml")


@pytest.mark.parametrize("how", SAVED)
def test_it_reads_the_same(tmp_path, how):
    client = load(tmp_path, SAVED[how]).clients["FIRM1"]
    assert (client.efids, client.password.value) == (("FRMA",), "secret")


@pytest.mark.parametrize(
    ("old", "new", "encoding", "cause"),
    [
        ("secret", "secret\xe9", "cp1252", "line 4: has a character that is not UTF-8"),
        ('"secret"', "\u201csecret\u201d", "utf-8", "line 4: has curly quotes"),
        ('"secret"', '"secret\u201d', "utf-8", "line 4: has curly quotes"),
        ('"secret"', "\u201csecret\u201d", "cp1252", "line 4: has a character that is not UTF-8"),
        ("efids =", "efids\xa0=", "utf-8", "line 3: has a non-breaking"),
        ("#", "```toml\n#", "utf-8", "line 1: is a code fence"),
        ("#", ";", "utf-8", "line 1: a comment starts with #"),
        ('efids = ["FRMA"]', "fat_finger = False", "utf-8", "line 3: a switch is true or false"),
        ("secret", "C:\\secret", "utf-8", "line 4: a backslash needs single quotes"),
        ("efids", "EFIDS", "utf-8", "did you mean efids?"),
    ],
)
def test_what_would_be_a_guess_names_its_cause(tmp_path, old, new, encoding, cause):
    with pytest.raises(StartupError) as error:
        load(tmp_path, TEXT.replace(old, new).encode(encoding))
    assert cause in str(error.value) and "secret" not in str(error.value)


def test_an_archive_is_named(tmp_path):
    with pytest.raises(StartupError, match="gzip archive"):
        load(tmp_path, gzip.compress(TEXT.encode()))


@pytest.mark.parametrize("text", ["```csv\nOSI Symbol,Underlying\n{},XYZ\n```\n", "{}\0\0\n", "```\n{}\n```"])
def test_series_with_a_code_fence_or_padding(tmp_path, text):
    (tmp_path / "s.csv").write_text(text.format("XYZ   221118C00050000"))
    listed = load_series([tmp_path / "s.csv"]).series_of("XYZ")
    assert [each.osi for each in listed] == ["XYZ   221118C00050000"]
