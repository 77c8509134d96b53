"""Running the client from a command."""

import asyncio
from collections.abc import Coroutine
from typing import Any, TypeVar

import typer

from gateway.client import ClientError
from gateway.errors import GatewayError

Result = TypeVar("Result")


def call(work: Coroutine[Any, Any, Result]) -> Result:
    """Run to the end, turning the client's errors into those that `main` prints as one line."""
    try:
        return asyncio.run(work)
    except ClientError as error:
        raise GatewayError(str(error)) from None
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
