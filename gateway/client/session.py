"""The client's side of a FIX session: numbering and gap recovery, with no I/O of its own."""

from collections import OrderedDict
from collections.abc import Callable
from typing import Final, NamedTuple

from gateway.client.errors import ClientError
from gateway.client.report import Report
from gateway.client.wire import Fields, encode, timestamp_now

HEARTBEAT: Final = "0"
TEST_REQUEST: Final = "1"
RESEND_REQUEST: Final = "2"
SEQUENCE_RESET: Final = "4"
LOGOUT: Final = "5"
LOGON: Final = "A"
ADMIN_TYPES: Final = frozenset({HEARTBEAT, TEST_REQUEST, RESEND_REQUEST, SEQUENCE_RESET, LOGOUT, LOGON})

MAX_KEPT_FOR_RESEND: Final = 100_000
MAX_QUEUED_BEHIND_GAP: Final = 100_000


class _Sent(NamedTuple):
    msg_type: str
    fields: Fields
    sending_time: str


class Session:
    """Outlives its connections. `deliver` gets each message once, and all but a Logout in sequence."""

    def __init__(
        self,
        begin_string: str,
        sender: str,
        target: str,
        write: Callable[[bytes], None],
        deliver: Callable[[Report], None],
    ) -> None:
        self._begin_string = begin_string
        self._comp_ids = [(49, sender), (56, target)]
        self._write = write
        self._deliver = deliver
        self._sent: OrderedDict[int, _Sent] = OrderedDict()
        self._queued: dict[int, Report] = {}
        self.open_test_requests: set[str] = set()
        self.next_out = 1
        self.next_in = 1

    def log_on(self, fields: Fields, reset: bool) -> None:
        self._queued.clear()
        if reset:
            self._sent.clear()
            self.next_out = self.next_in = 1
            fields = [*fields, (141, "Y")]
        self.send(LOGON, fields)

    def send(self, msg_type: str, fields: Fields) -> int:
        number, now = self.next_out, timestamp_now()
        self._transmit(msg_type, number, [(52, now), *fields])
        self.next_out += 1
        if msg_type not in ADMIN_TYPES:
            self._sent[number] = _Sent(msg_type, fields, now)
            if len(self._sent) > MAX_KEPT_FOR_RESEND:
                self._sent.popitem(last=False)
        return number

    def receive(self, message: Report) -> None:
        number = _number(message, 34)
        if message.msg_type == LOGOUT:
            # A Logout that refuses a logon may be out of sequence.
            if number == self.next_in:
                self.next_in += 1
            self._deliver(message)
        elif message.msg_type == SEQUENCE_RESET and message.get(123) != "Y":
            self._skip_to(_number(message, 36))
            self._deliver_in_sequence()
        elif number >= self.next_in:
            self._accept(number, message)
        elif message.get(43) != "Y":
            raise ClientError(f"the gateway sent MsgSeqNum {number} when {self.next_in} was due")

    def _accept(self, number: int, message: Report) -> None:
        # Served even past a gap, or two sides that are both recovering would wait for each other.
        if message.msg_type == RESEND_REQUEST:
            self._resend(_number(message, 7), _number(message, 16))
        elif message.msg_type == TEST_REQUEST:
            self.send(HEARTBEAT, [(112, message.get(112) or "")])
        if number > self.next_in and not self._queued:
            self.send(RESEND_REQUEST, [(7, str(self.next_in)), (16, "0")])
        if len(self._queued) >= MAX_QUEUED_BEHIND_GAP:
            raise ClientError(f"{MAX_QUEUED_BEHIND_GAP:,} messages wait behind the missing {self.next_in}")
        already_queued = self._queued.get(number)
        self._queued[number] = message
        if already_queued is not None and message.msg_type == SEQUENCE_RESET:
            self._hand_over(already_queued)
        self._deliver_in_sequence()

    def _deliver_in_sequence(self) -> None:
        while (message := self._queued.pop(self.next_in, None)) is not None:
            self.next_in += 1
            if message.msg_type == SEQUENCE_RESET:
                self._skip_to(_number(message, 36))
            else:
                self._hand_over(message)

    def _skip_to(self, new_number: int) -> None:
        self.next_in = max(self.next_in, new_number)
        # A gap fill may cover a queued Logon or Heartbeat, which someone is still waiting for.
        for number in sorted(number for number in self._queued if number < self.next_in):
            self._hand_over(self._queued.pop(number))

    def _hand_over(self, message: Report) -> None:
        if message.cl_ord_id is None and 45 in message and (sent := self._sent.get(_number(message, 45))):
            message.cl_ord_id = dict(sent.fields).get(11)
        self._deliver(message)

    def _resend(self, first: int, last: int) -> None:
        end = self.next_out if last == 0 else min(last + 1, self.next_out)
        covered_to = first
        for number, sent in self._sent.items():
            if first <= number < end:
                self._fill_gap(covered_to, number)
                poss_dup_header = [(52, timestamp_now()), (43, "Y"), (122, sent.sending_time)]
                self._transmit(sent.msg_type, number, poss_dup_header + sent.fields)
                covered_to = number + 1
        self._fill_gap(covered_to, end)
        # The gap fills may have covered a TestRequest that was never answered.
        for test_id in self.open_test_requests:
            self.send(TEST_REQUEST, [(112, test_id)])

    def _fill_gap(self, first: int, end: int) -> None:
        if first < end:
            now = timestamp_now()
            self._transmit(
                SEQUENCE_RESET, first, [(52, now), (43, "Y"), (122, now), (123, "Y"), (36, str(end))]
            )

    def _transmit(self, msg_type: str, number: int, fields: Fields) -> None:
        self._write(encode(self._begin_string, msg_type, [*self._comp_ids, (34, str(number)), *fields]))


def _number(message: Report, tag: int) -> int:
    try:
        return int(message[tag])
    except (KeyError, ValueError):
        raise ClientError(f"the gateway sent a message with no number in tag {tag}") from None
