"""Assemble the HTTP application."""

from aiohttp import web

from gateway.api import (
    books,
    clients,
    clock,
    console,
    halts,
    health,
    orders,
    overview,
    par,
    quoting,
    rejects,
    reload,
    risk,
    series,
    trades,
)
from gateway.api.context import DRIVER
from gateway.api.guard import guard
from gateway.runtime.driver import Driver
from gateway.runtime.reload import Reloader


def make_app(driver: Driver, reloader: Reloader | None = None) -> web.Application:
    max_body_bytes = driver.core.config.limits.max_http_body_bytes
    app = web.Application(middlewares=[guard], client_max_size=max_body_bytes)
    app[DRIVER] = driver
    if reloader is not None:
        app[reload.RELOADER] = reloader
    for resource in (
        health,
        clock,
        orders,
        books,
        trades,
        quoting,
        halts,
        series,
        par,
        clients,
        reload,
        risk,
        overview,
        rejects,
        console,
    ):
        app.add_routes(resource.routes)
    return app
