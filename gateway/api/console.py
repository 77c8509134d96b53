"""The console's page and its files. They hold no data, so they need no token."""

from functools import cache
from importlib.resources import files
from pathlib import PurePath

from aiohttp import web

from gateway.api.context import DRIVER, ApiError, reply

_CONTENT_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"  # so no string can be parsed as HTML
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",  # an upgrade must not meet the last release's scripts
}

routes = web.RouteTableDef()


@routes.get("/console/access")
async def access(request: web.Request) -> web.Response:
    return reply({"needs_token": request.app[DRIVER].core.config.http.token is not None})


@routes.get("/")
@routes.get("/console/{name}")
async def page_file(request: web.Request) -> web.Response:
    name = request.match_info.get("name", "index.html")
    body = _files().get(name)
    if body is None:
        raise ApiError(404, f"the console has no file named {name[:40]!r}")
    content_type = _CONTENT_TYPES[PurePath(name).suffix]
    return web.Response(body=body, content_type=content_type, charset="utf-8", headers=_HEADERS)


@cache
def _files() -> dict[str, bytes]:
    found = files("gateway.ops.console").iterdir()
    return {file.name: file.read_bytes() for file in found if PurePath(file.name).suffix in _CONTENT_TYPES}
