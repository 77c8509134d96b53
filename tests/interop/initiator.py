"""A real QuickFIX initiator with validation on, and our dictionary unless it is given another."""

import queue

import pytest

from gateway.fix.dialects import dictionary_xml
from tests.process import PASSWORD

quickfix = pytest.importorskip("quickfix", reason="quickfix-py has no wheel for this Python")

WAIT_S = 20
SETTINGS = """
[DEFAULT]
ConnectionType=initiator
StartTime=00:00:00
EndTime=00:00:00
NonStopSession=Y
HeartBtInt=30
ReconnectInterval=1
SocketConnectHost=127.0.0.1
SocketConnectPort={port}
UseDataDictionary=Y
DataDictionary={dictionary}
ValidateFieldsOutOfOrder=Y
ValidateFieldsHaveValues=Y
ValidateUserDefinedFields=Y
AllowUnknownMsgFields=N

[SESSION]
BeginString=FIX.{version}
SenderCompID=A
TargetCompID=CURBGATE
"""
LEG_TAGS = (654, 600, 608, 611, 612, 623, 624, 564)


def fields_of(message):
    """The first value of each tag."""
    pairs = [field.split("=", 1) for field in message.toString().split("\x01")[:-1]]
    return {int(tag): value for tag, value in reversed(pairs)}


def group_entry(count_tag, fields, *inner):
    entry = quickfix.Group(count_tag, next(iter(fields)))
    for tag, value in fields.items():
        entry.setField(tag, value)
    for each in inner:
        entry.addGroup(each)
    return entry


class Initiator(quickfix.Application):
    """`received` has only what passed validation; `sent_types` would show a Reject of anything else."""

    def __init__(self, folder, port, version, dictionary=None, **settings):
        """`dictionary` is a path, and `settings` are QuickFIX's own."""
        super().__init__()
        self.received = queue.Queue()
        self.sent_types = []
        self._logons = queue.Queue()
        self._logouts = queue.Queue()
        if dictionary is None:
            dictionary = folder / "dictionary.xml"
            dictionary.write_text(dictionary_xml(version))
        text = SETTINGS.format(dictionary=dictionary, port=port, version=version)
        text += "".join(f"{key}={value}\n" for key, value in ({"ResetOnLogon": "Y"} | settings).items())
        (folder / "initiator.cfg").write_text(text)
        # QuickFIX borrows these, so they must outlive it.
        self._settings = quickfix.SessionSettings(str(folder / "initiator.cfg"))
        self._store = quickfix.MemoryStoreFactory()
        self._initiator = quickfix.SocketInitiator(self, self._store, self._settings)

    def __enter__(self):
        self._initiator.start()
        try:
            self._logons.get(timeout=WAIT_S)
        except queue.Empty:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self._initiator.stop()
        del self._initiator  # frees the session's name, which QuickFIX keeps in a global table

    @property
    def session(self):
        return quickfix.Session.lookupSession(self._session_id)

    def leave(self):
        """Log out, and stay away until `come_back`."""
        self.session.logout()
        self.expect({35: "5"})
        self._logouts.get(timeout=WAIT_S)

    def come_back(self):
        self.session.logon()
        self._logons.get(timeout=WAIT_S)

    def send(self, msg_type, fields, legs=(), groups=()):
        message = quickfix.Message()
        message.getHeader().setField(35, msg_type)
        message.setField(quickfix.TransactTime())
        for tag, value in fields.items():
            (message.getHeader() if tag in (50, 57, 115) else message).setField(tag, value)
        for leg in legs:
            group = quickfix.Group(555, LEG_TAGS[0])
            for tag, value in zip(LEG_TAGS, leg, strict=True):
                group.setField(tag, value)
            message.addGroup(group)
        for each in groups:
            message.addGroup(each)
        assert quickfix.Session.sendToTarget(message, self._session_id)

    def expect(self, claims):
        try:
            fields = self.received.get(timeout=WAIT_S)
        except queue.Empty:
            raise AssertionError(f"nothing came for {claims}; QuickFIX sent {self.sent_types}") from None
        assert {tag: fields.get(tag) for tag in claims} == claims, fields
        return fields

    def onCreate(self, session_id):
        self._session_id = quickfix.SessionID()
        self._session_id.fromString(session_id.toString())

    def onLogon(self, session_id):
        self._logons.put(True)

    def onLogout(self, session_id):
        self._logouts.put(True)

    def toAdmin(self, message, session_id):
        self.sent_types.append(message.getHeader().getField(35))
        if self.sent_types[-1] == "A":
            message.setField(554, PASSWORD)

    def toApp(self, message, session_id):
        self.sent_types.append(message.getHeader().getField(35))

    def fromAdmin(self, message, session_id):
        if (fields := fields_of(message))[35] in ("3", "5"):
            self.received.put(fields)

    def fromApp(self, message, session_id):
        self.received.put(fields_of(message))
