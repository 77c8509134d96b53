"""Assemble the HTTP application."""

from aiohttp import web

from gateway.api import books, clock, halts, health, orders, par, quoting, series, trades
from gateway.api.context import DRIVER
from gateway.api.guard import guard
from gateway.driver import Driver


def make_app(driver: Driver) -> web.Application:
    max_body_bytes = driver.core.config.limits.max_http_body_bytes
    app = web.Application(middlewares=[guard], client_max_size=max_body_bytes)
    app[DRIVER] = driver
    for resource in (health, clock, orders, books, trades, quoting, halts, series, par):
        app.add_routes(resource.routes)
    return app
