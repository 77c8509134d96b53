"""Which time a logged request is judged at."""

from collections import deque
from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import Final

from gateway.fix import fields as tags
from gateway.logcheck.reader import LoggedMessage
from sessions.timestamps import parse_timestamp

MAX_MESSAGES_TO_ANSWER: Final = 5_000


class TimeSource(StrEnum):
    TRANSACT = "transact"
    SENDING = "sending"
    REPORT = "report"


def time_of(logged: LoggedMessage, source: TimeSource) -> int | None:
    if source is TimeSource.REPORT:
        return parse_timestamp(logged.report_time or "")
    sending_ns = parse_timestamp(logged.fields.get(tags.SENDING_TIME, ""))
    if source is TimeSource.SENDING:
        return sending_ns
    return parse_timestamp(logged.fields.get(tags.TRANSACT_TIME, "")) or sending_ns


def with_report_times(messages: Iterable[LoggedMessage]) -> Iterator[LoggedMessage]:
    """Hold messages back for a while, to give each request the TransactTime of its first answer."""
    held: deque[LoggedMessage] = deque()
    unanswered: dict[tuple[str, str, str], LoggedMessage] = {}

    def release() -> LoggedMessage:
        logged = held.popleft()
        key = (logged.sender, logged.target, request_id_of(logged))
        if unanswered.get(key) is logged:
            del unanswered[key]
        return logged

    for logged in messages:
        if logged.is_request:
            unanswered[logged.sender, logged.target, request_id_of(logged)] = logged
        elif tags.TRANSACT_TIME in logged.fields:
            for tag in (tags.CL_ORD_ID, tags.QUOTE_ID):
                request = unanswered.pop((logged.target, logged.sender, logged.fields.get(tag, "")), None)
                if request is not None:
                    request.report_time = logged.fields[tags.TRANSACT_TIME]
        held.append(logged)
        if len(held) > MAX_MESSAGES_TO_ANSWER:
            yield release()
    while held:
        yield release()


def request_id_of(request: LoggedMessage) -> str:
    return request.fields.get(tags.CL_ORD_ID) or request.fields.get(tags.QUOTE_ID, "")
