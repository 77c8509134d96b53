"""A request's query string, checked like a body."""

from typing import Annotated, TypeVar

import msgspec
from aiohttp import web

from gateway.api.context import ApiError, Body
from gateway.model.series import Series, parse_series

QueryT = TypeVar("QueryT")


class Page(Body, kw_only=True):
    limit: Annotated[int, msgspec.Meta(ge=1, le=1000)] = 100
    class_name: str | None = msgspec.field(name="class", default=None)


def read_query(request: web.Request, kind: type[QueryT]) -> QueryT:
    try:
        return msgspec.convert(dict(request.query), kind, strict=False)
    except msgspec.ValidationError as error:
        raise ApiError(400, f"the query is not valid: {error}") from None


def read_series(symbol: str) -> Series:
    try:
        return parse_series(symbol)
    except ValueError as error:
        raise ApiError(400, str(error)) from None
