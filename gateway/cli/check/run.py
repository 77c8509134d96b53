"""Running a log check: its inputs, its output and its exit status."""

import os
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Final

import typer

from gateway.cli.check.output import JsonOutput, TextOutput
from gateway.cli.output import print_error, progress_bar
from gateway.config import load_config, parse_config
from gateway.errors import GatewayError
from gateway.logcheck.checker import Checker, Options
from gateway.logcheck.findings import Refused
from gateway.logcheck.reader import LogText
from gateway.market.series.files import SeriesFileError, load_series
from gateway.market.text_files import FIX_LOG, seems_to_be
from sessions.codec.field_types import is_count

_REFUSED: Final = 1
_UNREADABLE: Final = 2


def assumed_fields(texts: list[str]) -> dict[int, str]:
    fields = {}
    for text in texts:
        tag, _, value = text.partition("=")
        if not (is_count(tag) and value and value.isprintable()):
            raise typer.BadParameter(f"{text!r} is not a field such as 47=F", param_hint="--assume")
        fields[int(tag)] = value
    return fields


def run_check(
    log: str, series: list[Path], config: Path | None, options: Options, summary_only: bool, as_json: bool
) -> int:
    output = JsonOutput(summary_only) if as_json else TextOutput(summary_only)
    try:
        reader = _LogReader(log, _checker(series, config, options))
        for refused in reader:
            output.refusal(refused)
    except (GatewayError, SeriesFileError) as error:
        print_error(str(error))
        return _UNREADABLE
    summary = reader.checker.summary
    if not summary.messages:
        causes = "; ".join(f"line {each.first_lines[0]}: {cause}" for cause, each in summary.unread.items())
        kind = seems_to_be(reader.head)
        guess = "" if kind in (None, FIX_LOG) else f"; it seems to be {kind}"
        print_error(
            f"{reader.title}: holds no FIX message ({reader.damage or causes or 'it is empty'}){guess}"
        )
        return _UNREADABLE
    output.finish(summary)
    if reader.damage:
        print_error(f"{reader.title}: {reader.damage}; only what came before was checked")
        return _UNREADABLE
    return _REFUSED if summary.refused else 0


def _checker(series: list[Path], path: Path | None, options: Options) -> Checker:
    config = parse_config({}, Path()) if path is None else load_config(path, with_secrets=False)
    if options.client is not None and options.client not in config.clients:
        raise GatewayError(f"--client {options.client}: needs a --config with [clients.{options.client}]")
    files = series or config.series.files
    with progress_bar("Loading series") as progress:
        return Checker(config, load_series(files, progress) if files else None, options)


class _LogReader:
    """Iterates over a log's refusals. Errors in reading name the log; errors in printing are not caught."""

    def __init__(self, log: str, checker: Checker) -> None:
        self.checker = checker
        self.title = "standard input" if log == "-" else log
        self.damage = ""
        self.head = b""
        self._log = log

    def __iter__(self) -> Iterator[Refused]:
        is_piped = self._log == "-"
        try:
            with (
                nullcontext(sys.stdin.buffer) if is_piped else Path(self._log).open("rb") as file,
                progress_bar("Checking") as show,
            ):
                size = None if show is None else os.fstat(file.fileno()).st_size or None
                source = LogText(file, None if show is None else lambda done: show(done, size))
                self.head = source.head
                yield from self.checker.refusals(source.text)
                self.damage = source.damage
        except OSError as error:
            raise GatewayError(f"{self.title}: {error.strerror or error}") from None
        except ValueError as error:
            raise GatewayError(f"{self.title}: {error}") from None
