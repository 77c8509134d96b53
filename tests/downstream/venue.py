"""The far end of a rig's link to a book: a venue that says what the test tells it to, or another rig."""

import simplefix

from gateway.client import Report
from gateway.fix.dialects import dictionary
from gateway.model.client_settings import DialectName
from sessions.timestamps import format_timestamp
from tests.downstream.firms import assert_valid
from tests.process import PASSWORD


def book_settings(table="book", comp_id="BOOK", sender="GATEWAY", address="127.0.0.1:1"):
    keys = {"address": address, "comp_id": comp_id, "sender_comp_id": sender, "password": PASSWORD}
    return {f"{table}.{key}": value for key, value in keys.items()}


def gateway_client(name, efids):
    keys = {"password": PASSWORD, "efids": efids, "cancel_on_disconnect": "none", "auction_notices": True}
    return {f"clients.{name}.{key}": value for key, value in keys.items()}


class ScriptedVenue:
    """It keeps the session going by itself. Application messages wait in `unread`."""

    def __init__(self, rig):
        self.rig, self.link = rig, None
        self.version = rig.settings.get("book.fix_version", "4.2")
        self.dictionary = dictionary(self.version, DialectName(rig.settings.get("book.dialect", "curbgate")))
        self.next_out = self.next_in = self.next_exec = 1
        self.unread, self._session_messages = [], []
        rig.firms["venue"] = self

    def connect(self, recover=True):
        rig, self.parser = self.rig, simplefix.FixParser()
        session = rig.core.venues.books["default"].link.session
        self.link = rig.batch(lambda: rig.core.engine.dial(session, "127.0.0.1:1"))
        self.pull()
        logon = self._session_messages.pop()
        resets = logon.get(141) == "Y"
        if resets:
            self.next_out, self.next_in = 1, 2
        missed_from = self.next_in if int(logon[34]) > self.next_in else None
        self.send("A", {98: 0, 108: 30, 141: "Y" if resets else None, 7777: "ours alone"}, answer=False)
        if missed_from:
            self.send("2", {7: missed_from, 16: 0}, answer=False)
        if recover:
            self.answer()
        return logon

    def drop(self):
        """What the gateway wrote and the test has not read never arrived."""
        if self.unread:
            self.next_in = int(self.read()[0][34])
        link, self.link = self.link, None
        self.rig.batch(lambda: self.rig.core.engine.lost(link))

    def pull(self):
        while self.link is not None and self.link.has_output:
            self.parser.append_buffer(self.link.pull())
            self.link.written()
            while message := self.parser.get_message():
                report = Report((int(tag), value.decode("latin-1")) for tag, value in message.pairs)
                assert_valid(report, self.dictionary)
                assert report.msg_type not in "3j", report
                if report.msg_type != "A" and int(report[34]) >= self.next_in:
                    self.next_in = int(report.get(36) or int(report[34]) + 1)
                elif int(report[34]) == self.next_in:
                    self.next_in += 1
                (self._session_messages if report.msg_type in "01245A" else self.unread).append(report)

    def answer(self):
        while self._session_messages:
            message = self._session_messages.pop(0)
            if message.msg_type == "1":
                self.send("0", {112: message[112]}, answer=False)

    def read(self):
        unread, self.unread = self.unread, []
        return unread

    def take(self, msg_type):
        (message,) = self.read()
        assert message.msg_type == msg_type, message
        return message

    def wait(self, seconds):
        self.rig.wait(seconds)
        self.answer()

    def send(self, msg_type, fields, answer=True):
        message = simplefix.FixMessage()
        header = {8: f"FIX.{self.version}", 35: msg_type, 34: self.next_out, 49: "BOOK", 56: "GATEWAY"}
        pairs = fields.items() if isinstance(fields, dict) else fields
        for tag, value in [*header.items(), (52, format_timestamp(self.rig.wall_ns)), *pairs]:
            message.append_pair(tag, value)
        self.next_out += 1
        self.rig.batch(lambda: self.rig.core.engine.receive(self.link, message.encode()))
        if answer:
            self.answer()

    def report(self, request, exec_type, status=None, tags=None):
        """Returns the ExecID."""
        self.next_exec += 1
        fields = {
            37: "V1",
            11: request[11],
            17: f"E{self.next_exec}",
            150: exec_type,
            39: status or exec_type,
        }
        fields |= tags or {}
        self.send("8", fields)
        return fields[17]

    def fill(self, request, quantity, price, cum, leaves, tags=None):
        status = "1" if leaves else "2"
        fields = {32: quantity, 31: price, 14: cum, 151: leaves} | (tags or {})
        return self.report(request, "F" if self.version == "4.4" else status, status, fields)

    def status(self, request, status, tags=None):
        kind = {150: "I"} if self.version == "4.4" else {20: 3}
        self.report(request, status, status, kind | (tags or {}))

    def amend(self, request, exec_id, status, tags, bust):
        kind = {150: "H" if bust else "G"} if self.version == "4.4" else {20: 1 if bust else 2}
        return self.report(request, status, status, kind | {19: exec_id} | tags)

    def refuse(self, request, tags):
        self.send("9", {37: "V1", 11: request[11], 41: request[41], 39: 0, 434: 1} | tags)


class Cable:
    """Joins a gateway's rig to a book's."""

    def __init__(self, gateway, book, name="default"):
        self.gateway, self.book = gateway, book
        session = gateway.core.venues.books[name].link.session
        self.near = gateway.batch(lambda: gateway.core.engine.dial(session, "127.0.0.1:1"))
        self.far = book.batch(lambda: book.core.engine.connect("127.0.0.1:2"))
        carry(self)

    def step(self):
        return _pass(self.near, self.book, self.far) + _pass(self.far, self.gateway, self.near)

    def cut(self):
        self.gateway.batch(lambda: self.gateway.core.engine.lost(self.near))
        self.book.batch(lambda: self.book.core.engine.lost(self.far))


def carry(*cables):
    while sum(cable.step() for cable in cables):
        pass


def _pass(source, rig, link):
    if not source.has_output:
        return 0
    data = source.pull()
    source.written()
    rig.batch(lambda: rig.core.engine.receive(link, data))
    return 1
