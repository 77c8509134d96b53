import pytest

from tests.downstream.venue import ScriptedVenue, book_settings, firm


class Broker:
    """A gateway with firm A logged on, linked to a scripted venue."""

    def __init__(self, rig):
        self.rig, self.venue, self.firm = rig, ScriptedVenue(rig), firm(rig, "A")
        self.venue.connect()

    def sent(self, name="a1", quantity=10, tags=None):
        assert self.firm.order(name, "buy", quantity, "1.00", tags) == []
        return self.venue.take("D")

    def working(self, name="a1", quantity=10, tags=None):
        order = self.sent(name, quantity, tags)
        self.venue.report(order, "0")
        assert [report[150] for report in self.firm.read()] == ["0"]
        return order

    def heard(self, *tags):
        return [tuple(report.get(tag) for tag in tags) for report in self.firm.read()]

    def restart(self):
        self.rig.restart()
        self.rig.firm("A")
        self.venue.connect()

    @property
    def anomalies(self):
        return {kind: count for (_, kind), count in self.rig.core.monitor.surprises.items()}

    @property
    def waiting(self):
        return len(self.rig.core.venues.books["default"].link.waits)


@pytest.fixture
def make_broker(make_rig):
    return lambda settings=None: Broker(make_rig(book_settings() | (settings or {})))


@pytest.fixture
def broker(make_broker):
    return make_broker()


@pytest.fixture(params=["4.2", "4.4"])
def either(request, make_broker):
    """The venue and the firm speak each version in turn."""
    return make_broker({"book.fix_version": request.param, "clients.A.fix_version": request.param})
