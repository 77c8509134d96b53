"""Read a configuration file, or say in one line what is wrong with it."""

from decimal import InvalidOperation
from functools import partial
from pathlib import Path
from typing import Any

import msgspec

from gateway.config.access import check_access
from gateway.config.books import all_books, book_key, check_books
from gateway.config.class_names import resolve_class_names
from gateway.config.faults import find_fault
from gateway.config.journal import check_journal
from gateway.config.schema import Config
from gateway.config.toml_text import parse_toml
from gateway.config.values import parse_value
from gateway.errors import StartupError
from gateway.market.text_files import HEAD_BYTES, TOML, decode, seems_to_be

MAX_FILE_BYTES = 16 << 20


def load_config(path: Path, with_secrets: bool = True) -> Config:
    """Without secrets, the environment is not read and the result must not be served."""
    try:
        with path.open("rb") as file:
            head = file.peek(HEAD_BYTES)[:HEAD_BYTES]
            text = decode(file, "text").read(MAX_FILE_BYTES + 1)
        return parse_config(_tables(text, head), path.parent, with_secrets)
    except OSError as error:
        raise StartupError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise StartupError(f"{path}: {error}") from None
    except InvalidOperation:
        raise StartupError(f"{path}: a number's exponent is out of range") from None
    except RecursionError:
        raise StartupError(f"{path}: lists or tables are nested too deeply") from None


def _tables(text: str, head: bytes) -> dict[str, Any]:
    try:
        if len(text) > MAX_FILE_BYTES:
            raise ValueError(f"larger than {MAX_FILE_BYTES >> 20} MiB; is it the right file?")
        return parse_toml(text)
    except ValueError as error:
        kind = seems_to_be(head)
        if kind is None or kind == TOML:
            raise
        raise ValueError(f"this seems to be {kind}, not a TOML configuration ({error})") from None


def parse_config(tables: dict[str, Any], folder: Path, with_secrets: bool = True) -> Config:
    """Check TOML's tables against the schema; relative paths start at `folder`. Raises ValueError."""
    convert = partial(msgspec.convert, dec_hook=partial(parse_value, folder.absolute(), with_secrets))
    tables = {"data_dir": "var"} | tables
    try:
        config: Config = convert(tables, Config)
    except msgspec.ValidationError:
        raise ValueError(find_fault(tables, Config, convert)) from None
    config = resolve_class_names(config)
    check_books(config.book, config.books)
    check_journal(config.journal)
    _check_comp_ids(config)
    check_access(config)
    return config


def _check_comp_ids(config: Config) -> None:
    for name, book in all_books(config.book, config.books).items():
        if book.sender_comp_id == config.fix.comp_id and book.comp_id in config.clients:
            raise ValueError(f"clients.{book.comp_id}: {book_key(name)} has the same pair of CompIDs")
