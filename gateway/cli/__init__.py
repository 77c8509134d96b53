"""The `curbgate` command. Each subcommand has a file, and imports what is slow only when it runs."""

import sys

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
