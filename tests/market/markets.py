"""Markets for tests, in a line."""

import re
from datetime import datetime

import msgspec

from gateway.market.calendar.calendar import Calendar, CalendarConfig
from gateway.market.classes.class_config import ClassConfig
from gateway.market.market import Market
from gateway.market.rows import MarketRow
from gateway.market.series.catalog import Catalog
from gateway.model.prices import parse_price
from gateway.model.series import Series
from gateway.model.times import to_ns


def at(time):
    """`at("2022-10-12T10:00")`, Eastern unless it has an offset."""
    return to_ns(datetime.fromisoformat(time))


def series(name):
    """`series("SPXW221118C4000")`: like an OSI symbol, with the strike in dollars."""
    root, expiry, right, strike = re.fullmatch(r"(\w+)(\d{6})([CP])([\d.]+)", name).groups()
    return Series(root, int(f"20{expiry}"), right == "C", parse_price(strike))


def make_calendar(table=None):
    return Calendar(msgspec.convert(table or {}, CalendarConfig))


def make_market(time, listed=(), classes=None, calendar=None, closing_only=()):
    """`classes` and `calendar` are dicts as TOML would give them."""
    catalog = Catalog()
    for name in listed:
        catalog.add(series(name))
    for name in closing_only:
        catalog.add(series(name), closing_only=True)
    configs = msgspec.convert(classes or {}, dict[str, ClassConfig])
    return Market(make_calendar(calendar), configs, catalog, at(time))


class Journaled:
    """A market with the journal table that it has written so far."""

    def __init__(self, time, listed=(), **options):
        self._make = lambda: make_market(time, listed, **options)
        self.market = self._make()
        self.table = {}

    def restarted(self):
        for key, row in self.market.dirty.take().items():
            self.table[key] = msgspec.msgpack.encode(row)
            if row is None:
                del self.table[key]
        market = self._make()
        market.advance(self.market.now_ns)
        market.restore({key: msgspec.msgpack.decode(row, type=MarketRow) for key, row in self.table.items()})
        return market
