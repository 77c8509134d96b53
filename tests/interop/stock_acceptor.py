"""A real QuickFIX acceptor with a stock dictionary and validation on.

It has a process of its own, because `SocketAcceptor.stop` can crash the interpreter.
"""

import multiprocessing
import socket
from contextlib import contextmanager
from multiprocessing.managers import BaseManager

from tests.interop.initiator import fields_of, quickfix
from tests.sessions.rig import stock_path

SETTINGS = """
[SESSION]
ConnectionType=acceptor
StartTime=00:00:00
EndTime=00:00:00
NonStopSession=Y
SocketAcceptPort={port}
UseDataDictionary=Y
DataDictionary={dictionary}
BeginString=FIX.{version[0]}.{version[1]}
SenderCompID=VENUE
TargetCompID=FIRM
"""


class Acceptor(quickfix.Application):
    def __init__(self, folder, version):
        super().__init__()
        self.orders, self.passwords, self.sent_types = [], [], []
        self.logged_on = False
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        path = folder / "acceptor.cfg"
        path.write_text(SETTINGS.format(port=self.port, dictionary=stock_path(version), version=version))
        # QuickFIX borrows these, so they must outlive it.
        self._settings = quickfix.SessionSettings(str(path))
        self._store = quickfix.MemoryStoreFactory()
        self._acceptor = quickfix.SocketAcceptor(self, self._store, self._settings)
        self._acceptor.start()

    def get(self, name):
        return getattr(self, name)

    def tell(self, text):
        message = quickfix.Message()
        message.getHeader().setField(35, "j")
        for tag, value in {372: "D", 380: "0", 58: text}.items():
            message.setField(tag, value)
        quickfix.Session.sendToTarget(message, self._session_id)

    def onCreate(self, session_id):
        self._session_id = quickfix.SessionID()
        self._session_id.fromString(session_id.toString())

    def onLogon(self, session_id):
        self.logged_on = True

    def onLogout(self, session_id):
        self.logged_on = False

    def toAdmin(self, message, session_id):
        self.sent_types.append(message.getHeader().getField(35))

    def toApp(self, message, session_id):
        pass

    def fromAdmin(self, message, session_id):
        if (fields := fields_of(message))[35] == "A":
            self.passwords.append(fields.get(554) or fields.get(96))

    def fromApp(self, message, session_id):
        self.orders.append(fields_of(message)[11])


class Host(BaseManager):
    pass


Host.register("Acceptor", Acceptor, exposed=("get", "tell"))


@contextmanager
def stock_acceptor(folder, version):
    with Host(ctx=multiprocessing.get_context("forkserver")) as host:
        acceptor = host.Acceptor(folder, version)
        acceptor._close.cancel()  # releasing the proxy would destroy a running acceptor
        yield acceptor
