"""A rig's firm in any dialect. It spells each request that way, and holds all that it is sent to it."""

from gateway.fix.dialects import dictionary
from gateway.model.client_settings import DialectName
from sessions import parse
from sessions.timestamps import format_timestamp
from tests.compatibility.released import released_dictionary
from tests.market.markets import series
from tests.orders.rig import CALL, Firm

VARIANTS = ("curbgate 4.2", "curbgate 4.4", "cboe 4.2", "standard 4.2", "standard 4.4")
WITH_SPREADS = tuple(variant for variant in VARIANTS if variant != "standard 4.2")
HIGH_CALL = "XYZ221118C55"
VERTICAL = ((CALL, 1), (HIGH_CALL, -1))
SIDES = {"buy": 1, "sell": 2}


def speaking(table, variant):
    """The settings of a client's or a book's table."""
    name, version = variant.split()
    return {f"{table}.dialect": name, f"{table}.fix_version": version}


def assert_valid(message, judge):
    frame = "".join(f"{tag}={value}\x01" for tag, value in message.fields).encode("latin-1")
    parsed = parse(frame, judge)
    assert parsed.problem is None, (parsed.problem, message)
    assert not parsed.set_aside, (parsed.set_aside, message)


def firm(rig, name):
    rig.firms.setdefault(name, CheckedFirm(rig, name))
    return rig.firm(name)


def kind(report):
    """What a report says happened, in words that every dialect shares."""
    if report.msg_type not in ("8", "UCC"):
        return report.msg_type
    by_transaction = {"1": "bust", "2": "correction", "3": "status"}.get(report.get(20))
    return by_transaction or _KINDS[report[150]]


_KINDS = {"0": "new", "4": "cancel", "5": "replace", "8": "refusal", "D": "restatement"}
_KINDS |= {"1": "fill", "2": "fill", "F": "fill", "G": "correction", "H": "bust", "I": "status"}


def told(reports, *tags):
    return [(kind(report), *[report.get(tag) for tag in tags]) for report in reports]


class CheckedFirm(Firm):
    """A firm in the default dialect still has the released dictionary."""

    def __init__(self, rig, name):
        super().__init__(rig, name)
        self.dialect = rig.settings.get(f"clients.{name}.dialect", "curbgate")
        self.version = rig.settings.get(f"clients.{name}.fix_version", "4.2")
        self.after_sending = lambda: None  # such as carrying the request to a book, and its answer back

    def pull(self):
        super().pull()
        is_default = self.dialect == "curbgate"
        judge = (
            released_dictionary(self.version)
            if is_default
            else dictionary(self.version, DialectName(self.dialect))
        )
        for report in self.unread:
            assert_valid(report, judge)

    def send(self, msg_type, fields, header=()):
        answers = super().send(msg_type, fields, header)
        self.after_sending()
        return answers + self.read()

    def order(self, cl_ord_id, side, quantity, price, tags=None, *, name=CALL, header=()):
        fields = {11: cl_ord_id, **self._series(name), 54: SIDES[side], 38: quantity}
        fields |= {40: 1 if price is None else 2, 44: price, **self._capacity("F"), 77: "O"}
        return self.send("D", fields | self._time() | (tags or {}), header)

    def spread(self, cl_ord_id, side, quantity, price, tags=None, *, legs=VERTICAL):
        """In Cboe's dialect a sale names an instrument, since whole legs are always bought."""
        fields = {11: cl_ord_id, 167: "MLEG", 54: SIDES[side], 38: quantity, 40: 2, 44: price}
        fields |= self._capacity("F") | self._time() | (tags or {})
        group = self._legs(legs)
        if self.dialect == "cboe" and side == "sell":
            (defined,) = self.send("c", [(11, f"{cl_ord_id}c"), (167, "MLEG"), *self._time().items(), *group])
            fields[55] = defined[55]
            group = [pair for pair in group if pair[0] in (555, 654, 564)]
        return self.send("AB", [*fields.items(), *group])

    def cross(self, price, contras=(10,), tags=None, *, side="buy", legs=None):
        """The orders are AGENCY, then CONTRA1 and so on, with those sizes."""
        orders = [("AGENCY", sum(contras), "C")]
        orders += [(f"CONTRA{number}", size, "F") for number, size in enumerate(contras, 1)]
        in_allocations = self.dialect == "cboe" or len(contras) > 1
        fields = {548: "X1", 549: 1, 550: SIDES[side], 40: 2, 44: price} | self._time() | (tags or {})
        pairs = [*fields.items(), *(self._series(CALL).items() if legs is None else self._legs(legs))]
        pairs += [(38, sum(contras))] * in_allocations + [(552, 2)]
        for code, own in ((SIDES[side], orders[:1]), (3 - SIDES[side], orders[1:])):
            pairs += [(54, code)] + [(78, len(own))] * in_allocations
            for cl_ord_id, size, capacity in own:
                pairs += [(80, size), (11, cl_ord_id)] if in_allocations else [(11, cl_ord_id), (38, size)]
                pairs += [(1, f"{cl_ord_id}-ACCT"), *self._capacity(capacity).items(), (77, "O")]
        return self.send("s" if legs is None or self.dialect == "standard" else "As", pairs)

    def cancel(self, cl_ord_id, orig_cl_ord_id):
        return self.send("F", {11: cl_ord_id, 41: orig_cl_ord_id} | self._time())

    def replace(self, cl_ord_id, orig_cl_ord_id, quantity, price, tags=None):
        return super().replace(cl_ord_id, orig_cl_ord_id, quantity, price, self._time() | (tags or {}))

    def _time(self):
        return {} if self.dialect == "curbgate" else {60: format_timestamp(self.rig.wall_ns)}

    def _capacity(self, code):
        if self.dialect != "standard":
            return {47: code}
        return {204: int(code != "C")} if self.version == "4.2" else {528: "A" if code == "C" else "P"}

    def _series(self, name):
        listed = series(name)
        if self.dialect == "curbgate":
            return {55: listed.osi}
        if self.dialect == "standard":
            return {55: listed.root, 48: listed.osi, 22: 8}
        month, day = divmod(listed.expiry, 100)
        return {
            55: listed.root,
            167: "OPT",
            200: month,
            205: day,
            201: int(listed.is_call),
            202: _strike(name),
        }

    def _legs(self, legs):
        pairs = [(555, len(legs))]
        for number, (name, ratio) in enumerate(legs, 1):
            listed, reference = series(name), [(654, f"L{number}")]
            own = [(600, listed.root), (608, "OC" if listed.is_call else "OP"), (611, listed.expiry)]
            own += [(612, _strike(name)), (623, abs(ratio)), (624, 1 if ratio > 0 else 2), (564, "O")]
            pairs += own + reference if self.dialect == "standard" else reference + own
        return pairs


def _strike(name):
    return int(series(name).osi[-8:]) // 1000
