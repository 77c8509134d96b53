"""The QuickFIX initiator, writing its own file log."""

from tests.interop.initiator import Initiator, quickfix


class LoggingInitiator(Initiator):
    def __init__(self, folder, port, version):
        super().__init__(folder, port, version)
        del self._initiator
        self._log = quickfix.FileLogFactory(str(folder / "quickfix"))
        self._initiator = quickfix.SocketInitiator(self, self._store, self._settings, self._log)
