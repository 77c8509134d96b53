"""Cboe's options FIX port as its specification describes it. It shares nothing with the gateway.

A message that the port would not take fails the test. It acknowledges, replaces and cancels by itself, and
trades when the test says so.
"""

import re
import time
from dataclasses import dataclass, field
from decimal import Decimal

import simplefix

SETTINGS = {
    "book.address": "127.0.0.1:1",
    "book.dialect": "cboe",
    "book.comp_id": "CBOE",
    "book.sender_comp_id": "MEMB",
    "book.sender_sub_id": "0001",
    "book.target_sub_id": "TEST",
    "book.password": "never sent",
    "book.reset_daily": True,
}

_ENVELOPE = {8, 9, 35, 34, 49, 56, 50, 57, 52, 43, 122, 10}
_SERIES = (55, 167, 200, 205, 201, 202)
_LEG = {654, 600, 608, 611, 612, 623, 624, 564, 566, 22024}
_ALLOCATION = {80, 11, 47, 77, 1, 439, 440, 9324, 21097}
_SHARED = {
    115,
    116,
    60,
    38,
    40,
    44,
    22017,
    7928,
    9732,
    109,
    7933,
    7699,
    22003,
    1462,
    20012,
    22021,
    9465,
    22022,
}
_ORDER = _SHARED | _ALLOCATION - {80} | {54, 59, 126, 18, 110, 111, 8020, 9303, 9370, 22303}
_CROSS = _SHARED | _ALLOCATION | {548, 549, 550, 552, 54, 78, 9040, 9044, 9849}
# By MsgType: the tags that it must have, and the others that it may.
_LAYOUTS = {
    "A": ({98, 108}, set()),
    "0": (set(), {112}),
    "1": ({112}, set()),
    "2": ({7, 16}, set()),
    "4": ({36}, {123}),
    "5": (set(), {58}),
    "D": ({11, 60, 54, 38, 40, 47, 77, 9303, 9479, *_SERIES}, _ORDER | {99, 9400, 9350, 100}),
    "AB": ({11, 60, 167, 38, 40, 47, 9303, 555}, _ORDER | _LEG | {6253}),
    "s": ({548, 549, 550, 60, 38, 44, 552, *_SERIES}, _CROSS),
    "As": ({548, 549, 550, 60, 167, 38, 44, 552, 555}, _CROSS | _LEG),
    "G": ({11, 60, 38}, {115, 116, 37, 41, 40, 44, 99, 111, 9619, 22021}),
    "F": ({11, 60}, {115, 116, 37, 41, 38}),
}
_SESSION_TYPES = frozenset("A01245")
_ECHOED = (18, 77, 111, 8020, 22017, 439, 440, 7933, 9370, 548, 549, 550)
_PROPRIETARY_ROOTS = ("SPX", "SPXW", "VIX", "VIXW", "XSP", "RUT", "RUTW")


class Request(dict):
    """Each tag's first value."""

    def __init__(self, pairs):
        super().__init__(reversed(pairs))
        self.pairs = pairs

    def group(self, count_tag, first, members):
        """The entries of each such group."""
        groups = []
        for at, (tag, count) in enumerate(self.pairs):
            if tag == count_tag:
                entries = []
                for member, value in self.pairs[at + 1 :]:
                    if member not in members:
                        break
                    entries += [{}] * (member == first)
                    assert entries and member not in entries[-1], f"{first} starts an entry: {self.pairs}"
                    entries[-1][member] = value
                assert len(entries) == int(count), self.pairs
                groups.append(entries)
        return groups

    @property
    def legs(self):
        return self.group(555, 654, _LEG)[0] if 555 in self else []

    @property
    def sides(self):
        """The allocations of a cross, by Side."""
        codes = [value for tag, value in self.pairs if tag == 54]
        return dict(zip(codes, self.group(78, 80, _ALLOCATION), strict=True))


def insist(request):
    msg_type = request[35]
    assert msg_type in _LAYOUTS, f"the port has no 35={msg_type}"
    header = [request.get(tag) for tag in (8, 49, 50, 56, 57)]
    assert header == ["FIX.4.2", "MEMB", "0001", "CBOE", "TEST"], header
    required, optional = _LAYOUTS[msg_type]
    assert required <= request.keys(), f"35={msg_type} lacks {required - request.keys()}"
    assert not (extra := request.keys() - required - optional - _ENVELOPE), f"35={msg_type} has {extra}"
    if 555 not in request and 552 not in request:
        assert len(request) == len(request.pairs), f"a tag is repeated: {request.pairs}"
    for tag, value in request.pairs:
        if tag in (11, 41, 548):
            assert re.fullmatch(r"[!-}][!-~]{0,19}", value) and not set(value) & set(',;|@"'), value
        elif tag in (55, 600):
            assert len(value) <= 6, f"{value} is neither a root nor a Cboe symbol"
    if msg_type in ("F", "G"):
        assert 37 in request or 41 in request
    elif msg_type not in _SESSION_TYPES:
        _insist_on_terms(request)


def _insist_on_terms(request):
    legs = request.legs
    assert request[167] == ("MLEG" if legs else "OPT")
    assert all({600, 608, 611, 612, 623, 624} <= leg.keys() for leg in legs), legs
    assert 111 not in request or (legs[0][600] if legs else request[55]) not in _PROPRIETARY_ROOTS
    if request[35] == "D":
        assert re.fullmatch("[BPRSX][SL]?", request[9303]) and request[9479] in "VPmR"
        assert request[77] != "N" or request[47] in "MN"
    elif request[35] == "AB":
        assert request.get(54, "1") == "1", "whole legs are read as they are written"
        assert re.fullmatch("[BPD][SL]?", request[9303]) and all(564 in leg for leg in legs)
        assert request.get(7928, "N")[0] in "NOB"
        assert "G" not in request.get(18, "") or (request.get(59, "0") == "0" and request[9303][1:] != "L")
    else:
        sides = request.sides
        tags = [tag for tag, _ in request.pairs]
        assert request[552] == "2" and sides.keys() == {"1", "2"} and tags[tags.index(552) + 1] == 54
        assert len(sides[request[550]]) == 1 and all(len(orders) <= 10 for orders in sides.values())
        for orders in sides.values():
            assert sum(int(order[80]) for order in orders) == int(request[38])
            assert all({11, 47, 77} <= order.keys() for order in orders), orders


@dataclass
class Held:
    """An order at the port."""

    order_id: str
    terms: dict
    legs: list
    leaves: int
    filled: int = 0
    value: Decimal = Decimal(0)
    day_start: tuple = field(default=(0, Decimal(0)))


class Port:
    def __init__(self, rig):
        self.rig, self.link = rig, None
        self.orders, self.requests = [], []
        self.is_silent = False  # it takes requests, and its answers are for ever lost
        self.refusal = ""  # of the next request
        self._exec_ids = 0
        self._waiting = []
        self.restart_numbers()
        rig.firms["port"] = self

    # The session.

    def restart_numbers(self):
        """As each night, with no flag in either Logon."""
        self._next_in, self._sent = 1, []

    def connect(self):
        core, self._parser, self._waiting = self.rig.core, simplefix.FixParser(), []
        session = core.venues.books["default"].link.session
        self.link = self.rig.batch(lambda: core.engine.dial(session, "127.0.0.1:1"))
        self.carry()

    def cut(self):
        """Whatever has yet to be carried is lost."""
        link, self.link = self.link, None
        self.rig.batch(lambda: self.rig.core.engine.lost(link))

    def pull(self):
        while self.link is not None and self.link.has_output:
            self._parser.append_buffer(self.link.pull())
            self.link.written()
            while message := self._parser.get_message():
                self._waiting.append(Request([(int(tag), value.decode()) for tag, value in message.pairs]))
                insist(self._waiting[-1])

    def carry(self):
        self.pull()
        while self._waiting and self.link is not None:
            self._receive(self._waiting.pop(0))

    def wait(self, seconds):
        self.rig.wait(seconds)
        self.carry()

    def read(self):
        requests, self.requests = self.requests, []
        return requests

    def _receive(self, message):
        seq, msg_type = int(message[34]), message[35]
        assert seq >= self._next_in or message.get(43) == "Y", f"{seq} is too low"
        if msg_type == "A":
            self._send("A", {98: 0, 108: message[108]})
            if seq > self._next_in:
                self._send("2", {7: self._next_in, 16: 0})
        elif msg_type == "2":
            self._resend(int(message[7]), int(message[16]) or len(self._sent))
        if seq != self._next_in:
            return
        self._next_in = int(message[36]) if msg_type == "4" else seq + 1
        if msg_type == "1":
            self._send("0", {112: message[112]})
        elif msg_type not in _SESSION_TYPES:
            self.requests.append(message)
            self._answer(message)

    def _resend(self, first, last):
        for seq in range(first, last + 1):
            msg_type, fields = self._sent[seq - 1]
            if msg_type in _SESSION_TYPES:
                msg_type, fields = "4", {123: "Y", 36: seq + 1}
            self._write(seq, msg_type, {43: "Y", 122: self._now()} | fields)

    def _send(self, msg_type, fields):
        if msg_type in _SESSION_TYPES or not self.is_silent:
            self._sent.append((msg_type, fields))
            self._write(len(self._sent), msg_type, fields)

    def _write(self, seq, msg_type, fields):
        if self.link is None:
            return
        message = simplefix.FixMessage()
        header = {8: "FIX.4.2", 35: msg_type, 34: seq, 49: "CBOE", 50: "TEST", 56: "MEMB", 57: "0001"}
        for tag, value in (header | {52: self._now()} | fields).items():
            message.append_pair(tag, value)
        self.rig.batch(lambda: self.rig.core.engine.receive(self.link, message.encode()))

    def _now(self):
        return time.strftime("%Y%m%d-%H:%M:%S.000000", time.gmtime(self.rig.wall_ns // 10**9))

    # Orders.

    def _answer(self, request):
        refusal, self.refusal = self.refusal, ""
        if request[35] in ("F", "G"):
            self._change(request, refusal)
            return
        halves = [{}]
        if 552 in request:
            halves = [own | {54: side, 38: own[80]} for side, each in request.sides.items() for own in each]
        for half in halves:
            terms = {54: "1"} | request | half
            order = Held(f"PORT{len(self.orders) + 1}", terms, request.legs, int(terms[38]))
            if refusal or request.get(43) == "Y":
                order.leaves = 0
                self._report(order, "8", {103: 0, 58: refusal or "y: PossDup orders are not taken"})
            else:
                self.orders.append(order)
                self._report(order, "0", {9730: "A"})

    def _change(self, request, refusal):
        tag = 41 if 41 in request else 37
        live = [order for order in self.orders if order.leaves]
        order = next((o for o in live if request[tag] == (o.terms[11] if tag == 41 else o.order_id)), None)
        if order is None or refusal:
            fields = {11: request[11], 41: request.get(41), 37: order.order_id if order else "NONE"}
            fields |= {39: _status(order) if order else "8", 434: 1 if request[35] == "F" else 2}
            self._send("9", fields | {102: 2 if order else 1, 58: refusal or "O: no such order"})
            if order is not None and request.get(9619) == "Y":
                self.cancel(order, "U: the replace failed")
            return
        cl_ord_ids = {11: request[11], 41: order.terms[11]}
        if request[35] == "F":
            assert request.get(38, order.terms[38]) == order.terms[38]
            order.leaves = 0
            self._report(order, "4", cl_ord_ids)
        else:
            order.leaves = max(order.leaves + int(request[38]) - int(order.terms[38]), 0)
            order.terms |= {tag: request[tag] for tag in (11, 38, 40, 44, 99, 111) if tag in request}
            self._report(order, "5", cl_ord_ids)

    def cancel(self, order, text):
        order.leaves = 0
        self._report(order, "4", {58: text})

    def carry_over(self, order):
        order.day_start = (order.filled, order.value)
        self._report(order, "D", {378: 1})

    def fill(self, order, quantity, price, liquidity="A"):
        """Returns the report."""
        order.leaves -= quantity
        order.filled += quantity
        order.value += quantity * Decimal(price)
        trade = {32: quantity, 31: price, 9730: liquidity, 382: 1, 375: "0792", 337: "CNTR"}
        if order.legs:
            trade[527] = _exec_id(self._exec_ids + 1)
        return self._report(order, "1" if order.leaves else "2", trade)

    def fill_legs(self, order, quantity, *prices):
        """Returns the legs' reports, which follow the package's."""
        priced = list(zip(order.legs, prices, strict=True))
        net = sum(Decimal(price) * int(leg[623]) * (1 if leg[624] == "1" else -1) for leg, price in priced)
        package, reports = self.fill(order, quantity, str(net)), []
        for leg, price in priced:
            ratio = int(leg[623])
            own = {55: leg[600], 167: "OPT", 200: leg[611][:6], 205: leg[611][6:], 202: leg[612]}
            own |= {201: int(leg[608] == "OC"), 442: 2, 654: leg[654], 77: leg.get(564), 44: None, 6: 0}
            own |= {54: leg[624] if order.terms[54] == "1" else 3 - int(leg[624]), 31: price}
            own |= {tag: int(package[tag]) * ratio for tag in (38, 32, 14, 151)}
            reports.append(package | own | {17: self._next_exec_id()})
            self._send("8", reports[-1])
        return reports

    def bust(self, fill):
        self._amend(fill, {20: 1})

    def correct(self, fill, price=None, size=None):
        self._amend(fill, {20: 2, 9620: price, 6655: size})

    def _amend(self, fill, change):
        """The order's totals stay as they were. A later UCC refers to this one."""
        fields = {tag: fill.get(tag) for tag in (128, 37, 11, *_SERIES, 54, 77, 9730, 439, 440, 31, 32)}
        fields |= {17: self._next_exec_id(), 19: fill.get(19, fill[17]), 42: fill[60], 60: self._now()}
        fill[19] = fields[17]
        self._send("UCC", fields | change)

    def _report(self, order, exec_type, particulars):
        terms = order.terms
        fields = {128: terms[115], 129: terms.get(116), 37: order.order_id, 17: self._next_exec_id(), 20: 0}
        fields |= {150: exec_type, 39: exec_type if exec_type in "58" else _status(order)}
        fields |= {tag: terms.get(tag) for tag in (11, 1, *_SERIES, 54, 38, 40, 44, 59, *_ECHOED)}
        fields |= {442: 3 if order.legs else 1, 14: order.filled, 151: order.leaves, 60: self._now()}
        fields[6] = _average(order.value, order.filled)
        if terms.get(59) in ("1", "6"):
            filled, value = order.day_start
            fields |= {424: int(terms[38]) - filled, 425: order.filled - filled}
            fields[426] = _average(order.value - value, order.filled - filled)
        self._send("8", fields | particulars)
        return fields | particulars

    def _next_exec_id(self):
        self._exec_ids += 1
        return _exec_id(self._exec_ids)


def _exec_id(number):
    return f"C1{number:07d}"


def _status(order):
    if order.leaves:
        return "1" if order.filled else "0"
    return "2" if order.filled >= int(order.terms[38]) else "4"


def _average(value, quantity):
    return f"{value / quantity:.4f}" if quantity else "0"
