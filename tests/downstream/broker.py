"""A gateway with firm A logged on, in front of a scripted venue or a scripted Cboe port."""

from gateway.model.lockout import Lockout, Origin, Scope
from gateway.model.prices import DOLLAR
from tests.downstream.firms import firm
from tests.downstream.port import Port
from tests.downstream.venue import ScriptedVenue


class _Linked:
    def __init__(self, rig, venue):
        self.rig, self.venue, self.firm = rig, venue, firm(rig, "A")
        venue.connect()

    def heard(self, *tags):
        return [tuple(report.get(tag) for tag in tags) for report in self.firm.read()]

    def restart(self):
        """The firm keeps what it had yet to read."""
        unread = self.firm.read()
        self.rig.restart()
        self.firm.log_on()
        self.firm.unread[:0] = unread
        self.venue.connect()

    def set_kill_switch(self):
        core = self.rig.core
        lockout = Lockout(Scope("A"), Origin.OPERATOR, core.market.now_ns, "a kill switch")
        self.rig.batch(lambda: (core.store.risk.lockouts.impose(lockout), core.manager.drain()))

    @property
    def anomalies(self):
        return {kind: count for (_, kind), count in self.rig.core.monitor.anomalies.items()}

    @property
    def waiting(self):
        return len(self.rig.core.venues.books["default"].link.awaited)

    @property
    def executed_dollars(self):
        return self.rig.core.store.risk.controls.exposure("A").executed // DOLLAR


class Broker(_Linked):
    def __init__(self, rig):
        super().__init__(rig, ScriptedVenue(rig))

    def sent(self, cl_ord_id="a1", quantity=10, tags=None):
        assert self.firm.order(cl_ord_id, "buy", quantity, "1.00", tags) == []
        return self.venue.take("D")

    def working(self, cl_ord_id="a1", quantity=10, tags=None):
        order = self.sent(cl_ord_id, quantity, tags)
        self.venue.report(order, "0")
        assert [report[150] for report in self.firm.read()] == ["0"]
        return order

    def working_spread(self):
        assert self.firm.spread("s1", "buy", 2, "1.00") == []
        order = self.venue.take("AB")
        self.venue.report(order, "0")
        self.firm.read()
        return order


class Member(_Linked):
    """Each request of the firm's returns with the port's answer to it."""

    def __init__(self, rig):
        self.port = Port(rig)
        super().__init__(rig, self.port)
        self.firm.after_sending = self.port.carry

    def working(self, cl_ord_id="a1", quantity=10, tags=None):
        assert [report[150] for report in self.firm.order(cl_ord_id, "buy", quantity, "1.00", tags)] == ["0"]
        self.port.read()
        return self.port.orders[-1]

    def overnight(self, moment="2022-10-13T10:00"):
        """Whatever the gateway has not heard by now, it never will."""
        if self.port.link is not None:
            self.port.cut()
        self.rig.move_clock(moment)
        self.port.restart_numbers()
        self.port.connect()
