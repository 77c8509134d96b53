"""A real QuickFIX acceptor with default validation, and a stock dictionary unless it is given another.

It has a process of its own, because `SocketAcceptor.stop` can crash the interpreter.
"""

import multiprocessing
import socket
from contextlib import contextmanager
from multiprocessing.managers import BaseManager

from tests.interop.initiator import build, fields_of, quickfix
from tests.interop.installed import stock_dictionary

SETTINGS = """
[SESSION]
ConnectionType=acceptor
StartTime=00:00:00
EndTime=00:00:00
NonStopSession=Y
SocketAcceptPort={port}
DataDictionary={dictionary}
BeginString=FIX.{version[0]}.{version[1]}
SenderCompID=VENUE
TargetCompID=FIRM
"""


class Acceptor(quickfix.Application):
    def __init__(self, folder, version, dictionary):
        super().__init__()
        self.requests, self.orders, self.passwords, self.sent_types = [], [], [], []
        self.version = ".".join(version)
        self.logged_on = False
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        path = folder / "acceptor.cfg"
        path.write_text(SETTINGS.format(port=self.port, dictionary=dictionary, version=version))
        # QuickFIX borrows these, so they must outlive it.
        self._settings = quickfix.SessionSettings(str(path))
        self._store = quickfix.MemoryStoreFactory()
        self._acceptor = quickfix.SocketAcceptor(self, self._store, self._settings)
        self._acceptor.start()

    def get(self, name):
        return getattr(self, name)

    def tell(self, text):
        self.send("j", {372: "D", 380: "0", 58: text})

    def send(self, msg_type, fields):
        quickfix.Session.sendToTarget(build(self.version, msg_type, fields), self._session_id)

    def leave(self):
        """Log out, and hang up on every Logon until `come_back`."""
        quickfix.Session.lookupSession(self._session_id).logout()

    def come_back(self):
        quickfix.Session.lookupSession(self._session_id).logon()

    def onCreate(self, session_id):
        self._session_id = quickfix.SessionID()
        self._session_id.fromString(session_id.toString())

    def onLogon(self, session_id):
        self.logged_on = True

    def onLogout(self, session_id):
        self.logged_on = False

    def toAdmin(self, message, session_id):
        self.sent_types.append(message.getHeader().getField(35))
        if self.sent_types[-1] == "3":
            self.requests.append(fields_of(message))  # so that a test fails at once, with the cause

    def toApp(self, message, session_id):
        self.sent_types.append(message.getHeader().getField(35))

    def fromAdmin(self, message, session_id):
        if (fields := fields_of(message))[35] == "A":
            self.passwords.append(fields.get(554) or fields.get(96))

    def fromApp(self, message, session_id):
        self.requests.append(fields := fields_of(message))
        self.orders.append(fields[11])


class Host(BaseManager):
    pass


Host.register("Acceptor", Acceptor, exposed=("get", "tell", "send", "leave", "come_back"))


@contextmanager
def stock_acceptor(folder, version, dictionary=None):
    with Host(ctx=multiprocessing.get_context("forkserver")) as host:
        acceptor = host.Acceptor(folder, version, dictionary or stock_dictionary(version))
        acceptor._close.cancel()  # releasing the proxy would destroy a running acceptor
        yield acceptor
