"""A real QuickFIX initiator with default validation, and the released dictionary unless given another."""

import queue
from functools import cache
from importlib import import_module

from tests.compatibility.released import released_dictionary_path
from tests.interop.installed import import_quickfix
from tests.process import PASSWORD

quickfix = import_quickfix()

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
DataDictionary={dictionary}

[SESSION]
BeginString=FIX.{version}
SenderCompID=A
TargetCompID=CURBGATE
"""
LEG_TAGS = (654, 600, 608, 611, 612, 623, 624, 564)
HEADER_TAGS = (50, 57, 115, 116, 142, 143)
REJECTS = ("3", "j")


class Fields(dict):
    """The first value of each tag."""

    def __init__(self, pairs):
        super().__init__(reversed(pairs))
        self.pairs = pairs

    def every(self, tag):
        return [value for each, value in self.pairs if each == tag]

    def __repr__(self):
        return "|".join(f"{tag}={value}" for tag, value in self.pairs)


def fields_of(message):
    pairs = [field.split("=", 1) for field in message.toString().split("\x01")[:-1]]
    return Fields([(int(tag), value) for tag, value in pairs])


@cache
def message_classes(version):
    """QuickFIX's own, by MsgType."""
    module = import_module(f"quickfix{version.replace('.', '')}")
    messages = [each() for each in module.Message.__subclasses__()]  # a header dies with its message
    return {each.getHeader().getField(35): type(each) for each in messages}


def build(version, msg_type, fields):
    """With QuickFIX's own classes where it has them. A list is a group's entries, and None drops a field."""
    message = message_classes(version).get(msg_type, quickfix.Message)()
    message.getHeader().setField(35, msg_type)
    return _fill(message, fields)


def _fill(parent, fields):
    for tag, value in fields.items():
        if isinstance(value, list):
            for entry in value:
                parent.addGroup(_fill(_new_entry(parent, tag, list(entry)), entry))
        elif value is not None:
            (parent.getHeader() if tag in HEADER_TAGS else parent).setField(tag, value)
    return parent


def _new_entry(parent, count_tag, tags):
    own = [each() for name, each in vars(type(parent)).items() if name.startswith("No")]
    return next((each for each in own if each.field() == count_tag), quickfix.Group(count_tag, tags[0]))


def group_entry(count_tag, fields, *inner):
    entry = quickfix.Group(count_tag, next(iter(fields)))
    for tag, value in fields.items():
        entry.setField(tag, value)
    for each in inner:
        entry.addGroup(each)
    return entry


class Initiator(quickfix.Application):
    """`received` has what passed validation, and in place of anything else the Reject that it earned."""

    def __init__(self, folder, port, version, dictionary=None, **settings):
        """`dictionary` is a path, and `settings` are QuickFIX's own."""
        super().__init__()
        self.version = version
        self.received = queue.Queue()
        self.sent_types = []
        self._logons = queue.Queue()
        self._logouts = queue.Queue()
        dictionary = dictionary or released_dictionary_path(version)
        text = SETTINGS.format(dictionary=dictionary, port=port, version=version)
        text += "".join(f"{key}={value}\n" for key, value in ({"ResetOnLogon": "Y"} | settings).items())
        path = folder / f"initiator-{settings.get('SenderCompID', 'A')}.cfg"
        path.write_text(text)
        # QuickFIX borrows these, so they must outlive it.
        self._settings = quickfix.SessionSettings(str(path))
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

    def stop(self):
        self._initiator.stop()

    def __exit__(self, *_):
        self.stop()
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
        message = build(self.version, msg_type, fields)
        if msg_type not in ("1", "g", "H", "AF", "i", "Z"):
            message.setField(quickfix.TransactTime())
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

    def drain(self):
        """All that the gateway has sent so far, which its answer to a TestRequest follows."""
        self.send("1", {112: "DRAIN"})
        found = []
        while 112 not in (fields := self.expect({})):
            found.append(fields)
        return found

    def onCreate(self, session_id):
        self._session_id = quickfix.SessionID()
        self._session_id.fromString(session_id.toString())

    def onLogon(self, session_id):
        self._logons.put(True)

    def onLogout(self, session_id):
        self._logouts.put(True)

    def toAdmin(self, message, session_id):
        self._note_sent(message)
        if message.getHeader().getField(35) == "A":
            message.setField(554, PASSWORD)

    def toApp(self, message, session_id):
        self._note_sent(message)

    def fromAdmin(self, message, session_id):
        if (fields := fields_of(message))[35] in ("3", "5") or fields.get(112) == "DRAIN":
            self.received.put(fields)

    def fromApp(self, message, session_id):
        self.received.put(fields_of(message))

    def _note_sent(self, message):
        self.sent_types.append(msg_type := message.getHeader().getField(35))
        if msg_type in REJECTS:
            self.received.put(fields_of(message))
