"""Assemble the HTTP application, with the middleware that authorises /api and turns errors into JSON."""

import hmac

from aiohttp import web
from aiohttp.typedefs import Handler

from gateway.api import books, clients, console, health, market, orders, par, reload, reporting, risk, series
from gateway.api.context import DRIVER, ApiError, reply
from gateway.model.address import is_loopback
from gateway.runtime.driver import Driver
from gateway.runtime.reload import Reloader


def make_app(driver: Driver, reloader: Reloader | None = None) -> web.Application:
    max_body_bytes = driver.core.config.limits.max_http_body_bytes
    app = web.Application(middlewares=[guard], client_max_size=max_body_bytes)
    app[DRIVER] = driver
    if reloader is not None:
        app[reload.RELOADER] = reloader
    for resource in (health, market, orders, books, reporting, series, par, clients, reload, risk, console):
        app.add_routes(resource.routes)
    return app


@web.middleware
async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        if request.path.startswith("/api"):
            _authorize(request)
        return await handler(request)
    except ApiError as error:
        response = reply({"error": str(error)}, error.status)
        if error.status == 401:
            response.headers["WWW-Authenticate"] = "Bearer"
        return response
    except web.HTTPClientError as error:
        response = reply({"error": error.text}, error.status)
        if "Allow" in error.headers:
            response.headers["Allow"] = error.headers["Allow"]
        return response


def _authorize(request: web.Request) -> None:
    token = request.app[DRIVER].core.config.http.token
    if token is None:
        _refuse_other_sites(request)
        return
    scheme, _, offered = request.headers.get("Authorization", "").partition(" ")
    matches = hmac.compare_digest(offered.encode(errors="replace"), token.value.encode(errors="replace"))
    if scheme.lower() != "bearer" or not matches:
        raise ApiError(401, "send the header Authorization: Bearer TOKEN, with the value of http.token")


def _refuse_other_sites(request: web.Request) -> None:
    """With no token, loopback is the only guard, and any page in a local browser can reach loopback."""
    origin = request.headers.get("Origin")
    if not is_loopback(request.url.host or "") or origin not in (None, f"{request.scheme}://{request.host}"):
        raise ApiError(
            403, "without http.token, /api answers only requests made to and from a loopback address"
        )
