"""The `curbgate` command. Each subcommand has a file, and imports what is slow only when it runs."""

import sys

import typer

from gateway.cli.output import print_error
from gateway.cli.serve import serve
from gateway.errors import GatewayError

app = typer.Typer(
    help="A FIX order gateway for listed options. Start with `curbgate tour` or `curbgate demo`.",
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback()(lambda: None)
app.command()(serve)


def main() -> None:
    try:
        app()
    except GatewayError as error:
        print_error(str(error))
        sys.exit(1)
