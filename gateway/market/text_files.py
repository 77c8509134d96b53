"""The one place where a series file, a configuration or a log becomes text, however it was saved."""

import codecs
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


def decode(file: BufferedReader, wanted: str = "CSV", keep_bytes: bool = False) -> TextIOWrapper:
    """Lines that end in LF whatever they ended in. Raises ValueError for an archive or a workbook.

    A legacy code page is never guessed. Its bytes beyond ASCII become U+FFFD, which is harmless in a
    title or a comment and an error in a value; or with `keep_bytes`, surrogates that encode back to them.
    """
    encoding = _encoding(file.peek(_SAMPLE_BYTES)[:_SAMPLE_BYTES], wanted)
    errors = "surrogateescape" if keep_bytes and encoding == "utf-8-sig" else "replace"
    return TextIOWrapper(file, encoding, errors)


def _encoding(sample: bytes, wanted: str) -> str:
    for mark, advice in _NOT_TEXT:
        if sample.startswith(mark):
            raise ValueError(advice.format(wanted))
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    if sample.count(0) > len(sample) // 4:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    return "utf-8-sig"


def tidy(cell: str) -> str:
    """In capitals, with single plain spaces, and without NUL padding or a joined file's mark."""
    return " ".join(cell.replace("\ufeff", "").replace("\0", " ").upper().split())
