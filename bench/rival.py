"""native/rival.cpp in quickfix-py: python rival.py SETTINGS. It has no threaded acceptor."""

import signal
import sys
from itertools import count

import quickfix

STATES = {"F": "4", "G": "5"}


class Acknowledger(quickfix.Application):
    serials = count(1)

    def _ignore(self, *_):
        pass

    onCreate = onLogon = onLogout = toAdmin = fromAdmin = toApp = _ignore

    def fromApp(self, request, session):
        msg_type = request.getHeader().getField(35)
        serial, state = str(next(self.serials)), STATES.get(msg_type, "0")
        report = quickfix.Message()
        report.getHeader().setField(35, "8")
        report.setField(6, "0")
        report.setField(11, request.getField(11))
        report.setField(14, "0")
        report.setField(17, serial)
        report.setField(20, "0")
        report.setField(37, serial)
        report.setField(39, state)
        report.setField(54, request.getField(54))
        report.setField(55, request.getField(55))
        report.setField(60, request.getField(60))
        report.setField(150, state)
        report.setField(151, "0" if msg_type == "F" else request.getField(38))
        quickfix.Session.sendToTarget(report, session)


def main(settings_path):
    application, settings = Acknowledger(), quickfix.SessionSettings(settings_path)
    store = quickfix.FileStoreFactory(settings)
    acceptor = quickfix.SocketAcceptor(application, store, settings)
    acceptor.start()
    print("listening", flush=True)
    signal.pause()


if __name__ == "__main__":
    main(sys.argv[1])
