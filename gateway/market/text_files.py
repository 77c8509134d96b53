"""The one place where a series file, a configuration or a log becomes text, however it was saved."""

# Not compiled: no order runs through it.

import codecs
import re
from io import BufferedReader, TextIOWrapper
from typing import Final

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
GZIP_MARK: Final = b"\x1f\x8b"
_NOT_TEXT: Final = (
    (GZIP_MARK, "this is a gzip archive: unpack it first"),
    (b"PK\x03\x04", "this is a zip archive or a workbook: unpack it, or save it as {}"),
    (b"\xd0\xcf\x11\xe0", "this is a workbook: save it as {}"),
)
_SAMPLE_BYTES: Final = 256

HEAD_BYTES: Final = 4096  # enough for `seems_to_be`
FIX_LOG: Final = "a FIX log"
JSON: Final = "JSON"
SERIES_FILE: Final = "a series file"
TABLE: Final = "a table of delimited values"
TOML: Final = "TOML, such as a configuration"
_BINARY_KINDS: Final = (
    (rb"(?s)PK\x03\x04.*(\[Content_Types\]\.xml|xl/|opendocument)", "a spreadsheet or an office document"),
    (rb"\xd0\xcf\x11\xe0", "a spreadsheet or an office document"),
    (rb"PK\x03\x04", "a zip archive"),
    (rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a", "a compressed archive"),
    (rb"%PDF-", "a PDF document"),
    (rb"PAR1\x15", "a Parquet table"),
    (rb"SQLite format 3", "an SQLite database"),
    (rb"\x89PNG|\xff\xd8\xff", "a picture"),
)
# The first to match wins, so a format comes before any that it could quote.
_TEXT_KINDS: Final = (
    (
        r"(?is)\A\s*(<\?xml.*?>\s*|<!--.*?-->\s*)?<(!doctype html|html|head|body|table|meta)\b",
        "a web page (HTML)",
    ),
    (r"\A\s*<[?A-Za-z]", "XML"),
    (r"\A\{\\rtf", "a rich-text document (RTF)"),
    (r"\Aversion https://git-lfs", "a Git LFS pointer, not the file itself"),
    (
        r'\A((#|//|```).*\n)*\s*(\{\s*["}]|\[\s*(\{|\]|"[^"\n]*"\s*,|-?[0-9.]+\s*,|\[\s*("[^"\n]*"|-?[0-9.]+)\s*,))',
        JSON,
    ),
    (r"(?m)^\[(DEFAULT|SESSION)\]\s*$", "a QuickFIX settings file"),
    (r"8=FIXT?\.[0-9]\.[0-9].{1,5}9=[0-9]", FIX_LOG),
    (r"""(?m)^ *(\[\[?[\w."' -]+\]\]? *(#.*)?\r?$|[\w.-]+ *= *(["'\[{0-9]|true|false))""", TOML),
    (r"[A-Z0-9] {0,5}[0-9]{6}[CP][0-9]{8}", SERIES_FILE),
    (r"(?m)\A---\s*$|^\w+: *\r?\n +[\w-]", "YAML"),
    (r"[\x00\x02-\x08\x0e-\x19]", "binary data"),
    (r"\A[^#\n][^\n]*([,;\t|])[^\n]*\n[^\n]*\1", TABLE),
)


def seems_to_be(head: bytes | str) -> str | None:
    """A guess from a file's first bytes, worded to follow "this seems to be". None if there is none."""
    if isinstance(head, bytes):
        for mark, kind in _BINARY_KINDS:
            if re.match(mark, head):
                return kind
        head = head.decode(_encoding(head[:_SAMPLE_BYTES]), "replace")
    text = head[:HEAD_BYTES]
    return next((kind for pattern, kind in _TEXT_KINDS if re.search(pattern, text)), None)


def decode(file: BufferedReader, wanted: str = "CSV", keep_bytes: bool = False) -> TextIOWrapper:
    """Open as text, with every line ending read as LF. Raises ValueError for an archive or a workbook.

    A legacy code page is never guessed. Its bytes beyond ASCII become U+FFFD, which is harmless in a title or
    a comment and an error in a value. With `keep_bytes` they become surrogates, which encode back to the same
    bytes.
    """
    sample = file.peek(_SAMPLE_BYTES)[:_SAMPLE_BYTES]
    for mark, advice in _NOT_TEXT:
        if sample.startswith(mark):
            raise ValueError(advice.format(wanted))
    encoding = _encoding(sample)
    errors = "surrogateescape" if keep_bytes and encoding == "utf-8-sig" else "replace"
    return TextIOWrapper(file, encoding, errors)


def _encoding(sample: bytes) -> str:
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    if sample.count(0) > len(sample) // 4:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    return "utf-8-sig"


def tidy(cell: str) -> str:
    """In capitals, with single spaces, and without NUL padding or the byte order mark of a joined file."""
    return " ".join(cell.replace("\ufeff", "").replace("\0", " ").upper().split())
