"""A second real core as the gateway's downstream book, and what the two must agree on in the end."""

from gateway.downstream.cl_ord_ids import parse_cl_ord_id
from gateway.model.lifecycle import Place, Status
from gateway.risk.summaries import is_withdrawn
from gateway.rules.rulebook import check_cancel
from tests.simulation import checks
from tests.simulation.trunk import lay_trunk
from tests.simulation.violation import require

MEMBER = "GATEWAY"  # the gateway's name at the venue


class Venue:
    def __init__(self, host, gateway, random, faults, tap):
        self.host = host
        self._gateway, self._random, self._faults, self._tap = gateway, random, faults, tap
        self._owed = set()  # the orders whose cancels had to wait for the link

    def step(self, wall_ns, operate):
        """Whether a batch ran, rather than a start or nothing."""
        host, was_up = self.host, self.host.core is not None
        for end in host.pipes:
            end.step()
        if was_up:
            host.run_batch(wall_ns, operate)
        elif self._random.random() < 0.7:
            host.start(wall_ns)
        if host.core is not None:
            checks.check_books(host.core)
        elif was_up:
            self._faults.count("venue crashes")
        if self._gateway.core is not None:
            self._note_owed_cancels()
            self._dial()
        return was_up

    def unsettled(self):
        """What is still to be sent or heard, other than cancels that the venue's rules do not yet allow."""
        if self.host.core is None or self._gateway.core is None or not self._link.is_up:
            return ["link down"]
        near, far = self._link.session, self.host.core.sessions[MEMBER]
        if not far.logged_on or (near.next_in, near.next_out) != (far.next_out, far.next_in):
            return ["messages in flight"]
        copies = self._copies()
        return [
            order.id
            for order in self._gateway.core.store.orders.values()
            if order.is_live and self._is_awaited(order, copies.get(order.id))
        ]

    def check(self):
        copies = self._copies()
        for order in self._gateway.core.store.orders.values():
            copy = copies.pop(order.id, None)
            if copy is None:
                require(order.status is Status.REJECTED, "order never reached the book", order.id)
                continue
            sign = (
                1 if order.terms.side is copy.terms.side else -1
            )  # Cboe's port buys a sold spread's reverse
            ours, theirs = _standing(order, 1), _standing(copy, sign)
            require(ours == theirs, "gateway and book disagree", order.id, ours, theirs)
            if not order.route.inferred_to:  # a fill that is taken from an average is rounded
                require(order.filled_value == sign * copy.filled_value, "gateway and book disagree", order.id)
            self._faults.count("orders agreed with the venue")
            if order.id in self._owed and not order.is_live:
                self._faults.count("owed cancels settled")
        require(not copies, "book holds an unknown order", sorted(copies))

    @property
    def _link(self):
        return self._gateway.core.venues.books["default"].link

    def _dial(self):
        session = self._link.session
        if self.host.core is None or not self._gateway.core.engine.may_dial(session):
            return
        if session.numbers_refused:  # with no ResetSeqNumFlag, two lost answers to a Logon need an operator
            session.set_numbers(None, self.host.core.sessions[MEMBER].next_in)
            self._faults.count("numbers set by hand")
        near, far = lay_trunk(session.name, self._random, self._faults, self._tap)
        self._gateway.pipes.append(near)
        self.host.pipes.append(far)

    def _note_owed_cancels(self):
        if not self._link.is_up:
            self._owed.update(order.id for order in self._link.awaited if is_withdrawn(order))

    def _is_awaited(self, order, copy):
        wait = self._link.awaited.get(order)
        if order.status is Status.PENDING_NEW or (wait is not None and wait.unreconciled):
            return True
        if order.pending is None:
            return False
        is_barred = copy is not None and copy.is_live and self._bars_cancel(copy)
        is_owed = order.pending[0].cause is not None and wait is not None and wait.cancel_refusals
        return not (is_barred and is_owed)

    def _bars_cancel(self, copy):
        return copy.place in (Place.AUCTION, Place.CONTRA) or check_cancel(self.host.core.market, copy)

    def _copies(self):
        """The venue's orders, by the gateway's OrderID."""
        copies = {}
        for copy in self.host.core.store.orders.values():
            if copy.status is not Status.REJECTED:
                order_id, _ = parse_cl_ord_id(self._link.row.prefix, copy.cl_ord_id)
                require(order_id not in copies, "order reached the book twice", order_id)
                copies[order_id] = copy
        return copies


def _standing(order, sign):
    terms = (order.terms.quantity, order.terms.price and sign * order.terms.price) if order.is_live else None
    return order.filled, order.leaves, terms
