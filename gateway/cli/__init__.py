"""The `curbgate` command. Each subcommand has a file, and imports what is slow only when it runs."""

import sys
from typing import Annotated

import typer

from gateway.cli.check import check
from gateway.cli.demo import demo, tour
from gateway.cli.journal import journal
from gateway.cli.offline import calendar, dictionary, password, strikes
from gateway.cli.output import print_error
from gateway.cli.remote import clock, reload
from gateway.cli.send import send
from gateway.cli.serve import serve
from gateway.errors import GatewayError

app = typer.Typer(
    help="A FIX order gateway for listed options. Start with `curbgate tour` or `curbgate demo`.",
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (serve, demo, tour, send, clock, reload, check, calendar, strikes, dictionary, password):
    app.command()(command)
app.add_typer(journal, name="journal")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        from gateway.ops.build import is_compiled

        print(f"curbgate {version('curbgate')} ({'compiled' if is_compiled() else 'plain Python'})")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Show the version and the build."
        ),
    ] = False,
) -> None:
    """Typer takes the options that precede a subcommand from this signature."""


def main() -> None:
    try:
        status = app(sys.argv[1:] or ["--help"], prog_name="curbgate", standalone_mode=False)
    except typer.TyperException as error:
        print_error(error.format_message())
        status = error.exit_code
    except (GatewayError, OSError) as error:
        print_error(str(error))
        status = 1
    sys.exit(status)
