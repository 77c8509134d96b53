"""Terminal output: untrusted text made safe to print, error lines and a progress bar."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager


def printable(text: str) -> str:
    """Spell out control characters, so that text stays on its line and cannot drive the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def print_error(text: str) -> None:
    print(f"curbgate: {printable(text)}", file=sys.stderr)


def describe_status(status: Mapping[str, object]) -> str:
    return f"{status.get('time')}, session {status['session']}, trade date {status.get('trade_date')}"


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int | None], None] | None]:
    """Yields `update(done_bytes, total_bytes)`, or None if standard error is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import DownloadColumn, Progress

    bar = Progress(
        *Progress.get_default_columns(),
        DownloadColumn(),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),  # so that lines print above the bar
        redirect_stderr=False,
    )
    task = bar.add_task(title, total=None)

    def update(done: int, total: int | None) -> None:
        bar.update(task, completed=done, total=total)
        if total is None or done < total:
            bar.start()
        elif bar.live.is_started:
            bar.stop()

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()
