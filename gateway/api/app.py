"""Assemble the HTTP application."""

from aiohttp import web

from gateway.api import clock, health
from gateway.api.context import DRIVER
from gateway.api.guard import guard
from gateway.driver import Driver

MAX_BODY_BYTES = 1 << 20


def make_app(driver: Driver) -> web.Application:
    app = web.Application(middlewares=[guard], client_max_size=MAX_BODY_BYTES)
    app[DRIVER] = driver
    for resource in (health, clock):
        app.add_routes(resource.routes)
    return app
