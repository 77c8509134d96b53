"""Sees every message that leaves the gateway, including those the network goes on to lose."""

from zlib import crc32

from tests.simulation import wire
from tests.simulation.drop_copy import READER
from tests.simulation.violation import require


class Tap:
    def __init__(self):
        self.digest = 0  # of all output, to show that a seed replays exactly
        self._numbered = {}
        self._reports = {}

    def see(self, firm, epoch, data):
        self.digest = crc32(data, self.digest)
        messages, rest = wire.decode(data)
        require(not rest, "garbled output", rest)
        for message in messages:
            if message["35"] == "4":
                self._see_gap_fill(firm, epoch, message)
            else:
                self._see_message(firm, epoch, message)
        return messages

    def see_trunk(self, data):
        self.digest = crc32(data, self.digest)

    def _see_message(self, firm, epoch, message):
        content = wire.content(message)
        first = self._numbered.setdefault((firm, epoch, int(message["34"])), content)
        require(first == content, "sequence number reused", first, "then", content)
        key = wire.report_key(message)
        if key is not None:
            report = wire.content(message, "34", "97")
            first = self._reports.setdefault((firm == READER, key), report)
            require(first == report, "ExecID reused", first, "then", report)

    def _see_gap_fill(self, firm, epoch, message):
        for seq in range(int(message["34"]), int(message["36"])):
            skipped = self._numbered.get((firm, epoch, seq))
            if skipped is not None:
                require(skipped["35"] in wire.SESSION_TYPES, "report gap-filled", skipped)
