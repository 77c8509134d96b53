"""`curbgate password`."""

import sys

import typer

from gateway.errors import GatewayError

MAX_PASSWORD_BYTES = 1024


def password() -> None:
    """Print a hash to use as a client's `password`. Prompts, or reads one line of standard input."""
    from sessions import hash_password

    if sys.stdin.isatty():
        text = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        data = sys.stdin.buffer.read(2 * MAX_PASSWORD_BYTES)
        text = data.decode("utf-8-sig", "surrogateescape").removesuffix("\n").removesuffix("\r")
    if not text:
        raise GatewayError("the password is empty")
    if len(text.encode(errors="replace")) > MAX_PASSWORD_BYTES:
        raise GatewayError(f"the password is longer than {MAX_PASSWORD_BYTES} bytes")
    if not text.isprintable():
        raise GatewayError("the password must be one line of UTF-8 text, with no control characters")
    typer.echo(hash_password(text))
