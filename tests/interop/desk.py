"""A venue's answers, given through a QuickFIX acceptor."""

from itertools import count

from tests.drills.waiting import wait_until


def book_settings(acceptor, version):
    return {
        "book.address": f"127.0.0.1:{acceptor.get('port')}",
        "book.comp_id": "VENUE",
        "book.sender_comp_id": "FIRM",
        "book.password": "hunter2",
        "book.fix_version": version,
        "book.answer_timeout_s": 60,
    }


class Desk:
    """Answers for the acceptor, as the test directs."""

    def __init__(self, acceptor, version):
        self.acceptor = acceptor
        self.version = version
        self.partial_fill = "1" if version == "4.2" else "F"
        self.as_status = {20: "3"} if version == "4.2" else {150: "I"}
        self._transaction = {20: "0"} if version == "4.2" else {}
        self._exec_ids = count(1)
        self._taken = 0

    def take(self, claims):
        wait_until(lambda: len(self.acceptor.get("requests")) > self._taken, f"QuickFIX to accept {claims}")
        request = self.acceptor.get("requests")[self._taken]
        self._taken += 1
        assert {tag: request.get(tag) for tag in claims} == claims, request
        return request

    def report(self, request, exec_type, status, filled, leaves, extra=None):
        fields = {tag: request[tag] for tag in (11, 41, 55, 54, 38, 44) if tag in request}
        fields |= {37: "V1", 17: f"E{next(self._exec_ids)}", 150: exec_type, 39: status}
        fields |= {14: str(filled), 151: str(leaves), 6: "12.4" if filled else "0"}
        self.acceptor.send("8", fields | self._transaction | (extra or {}))
        return fields[17]
