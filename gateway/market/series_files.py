"""Reads series files of any kind into a catalog, a row at a time."""

import csv
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Final, TextIO

from gateway.market.catalog import Catalog
from gateway.market.series_layouts import (
    Layout,
    Lister,
    SymbolList,
    column_names,
    layout_of_header,
    looks_like_data,
)
from gateway.market.text_files import decode, tidy

MAX_LINE_CHARACTERS: Final = 10_000
MAX_TITLE_LINES: Final = 100
_DELIMITERS: Final = ",;\t|"
_ROWS_PER_PROGRESS: Final = 20_000


class SeriesFileError(Exception):
    """One line: the file, the line if there is one, and the cause."""


def load_series(paths: Iterable[str | Path], progress: Callable[[int, int], None] | None = None) -> Catalog:
    """`progress` is told, now and then, the bytes read and the bytes in all the files."""
    sizes = [(Path(path), _size(Path(path))) for path in paths]
    total_bytes = sum(size for _, size in sizes)
    done_bytes = 0
    catalog = Catalog()
    for path, size in sizes:
        with _naming(path), path.open("rb") as file:
            for _ in _Reader(path, decode(file)).read_into(catalog):
                if progress is not None and file.seekable():
                    progress(done_bytes + file.tell(), total_bytes)
        done_bytes += size
        if progress is not None:
            progress(done_bytes, total_bytes)
    return catalog


def _size(path: Path) -> int:
    with _naming(path):
        return path.stat().st_size


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SeriesFileError(f"{path}: {error.strerror or error}") from None
    except ValueError as error:
        raise SeriesFileError(f"{path}: {error}") from None


class _Reader:
    def __init__(self, path: Path, text: TextIO) -> None:
        self._path = path
        self._line_number = 0
        self._lines = self._read_lines(text)
        self._header: list[str] = []

    def read_into(self, catalog: Catalog) -> Iterator[None]:
        """Yields now and then, so that the caller can report progress."""
        lister = Lister(catalog)
        count = 0
        try:
            layout, rows = self._recognise()
            for row in rows:
                if row and row[0].startswith("#"):
                    continue
                try:
                    layout.read(row, lister)
                except (ValueError, IndexError):
                    # Asked only after a failure, so good rows do not pay for it.
                    if self._is_filler(row):
                        continue
                    raise
                count += 1
                if count % _ROWS_PER_PROGRESS == 0:
                    yield
        except IndexError:
            raise self._error(f"the row has {len(row)} of the header's {len(self._header)} columns") from None
        except csv.Error as error:
            raise self._error(f"a quotation mark is misplaced or never closed ({error})") from None
        except ValueError as error:
            raise self._error(str(error)) from None
        if count == 0:
            raise SeriesFileError(
                f"{self._path}: no series found: expected rows under an OSI Symbol column "
                "or under Calls and Puts, or one OSI symbol a line"
            )

    def _recognise(self) -> tuple[Layout, Iterator[list[str]]]:
        """Skip the titles, up to a header or the first symbol."""
        for line in self._lines:
            for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
                row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
                if (layout := layout_of_header(row)) and not _is_comment(line):
                    self._header = column_names(row)
                    return layout, _rows(self._lines, delimiter)
            if looks_like_data(line) and not _is_comment(line):
                return SymbolList(), _rows(chain([line], self._lines), max(_DELIMITERS, key=line.count))
            if self._line_number > MAX_TITLE_LINES:
                raise ValueError(f"no header or OSI symbol in the first {MAX_TITLE_LINES} lines")
        return SymbolList(), iter(())

    def _is_filler(self, row: list[str]) -> bool:
        """A blank row, a comment, or the header again where two files were joined."""
        is_blank = not tidy("".join(row)).strip(_DELIMITERS + "\x1a")
        return is_blank or _is_comment(row[0]) or column_names(row) == self._header

    def _read_lines(self, text: TextIO) -> Iterator[str]:
        for line in iter(partial(text.readline, MAX_LINE_CHARACTERS + 1), ""):
            self._line_number += 1
            if len(line) > MAX_LINE_CHARACTERS:
                raise ValueError(f"the line is longer than {MAX_LINE_CHARACTERS:,} characters")
            yield line

    def _error(self, cause: str) -> SeriesFileError:
        return SeriesFileError(f"{self._path}, line {self._line_number}: {cause}")


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)


def _is_comment(text: str) -> bool:
    return text.lstrip().startswith(("#", "```"))  # or a code fence, copied with the rows
