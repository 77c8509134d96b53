"""Which time a logged request is judged at."""

from collections import deque
from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import Final

from gateway.fix import fields as tags
from gateway.logcheck.frames import Frame
from sessions.timestamps import parse_timestamp

MAX_MESSAGES_TO_ANSWER: Final = 5_000


class TimeSource(StrEnum):
    TRANSACT = "transact"
    SENDING = "sending"
    REPORT = "report"


def time_of(frame: Frame, source: TimeSource) -> int | None:
    if source is TimeSource.REPORT:
        return parse_timestamp(frame.report_time or "")
    sending_ns = parse_timestamp(frame.fields.get(tags.SENDING_TIME, ""))
    if source is TimeSource.SENDING:
        return sending_ns
    return parse_timestamp(frame.fields.get(tags.TRANSACT_TIME, "")) or sending_ns


def with_report_times(frames: Iterable[Frame]) -> Iterator[Frame]:
    """Hold messages back for a while, to give each request the TransactTime of its first answer."""
    held: deque[Frame] = deque()
    unanswered: dict[tuple[str, str, str], Frame] = {}

    def release() -> Frame:
        frame = held.popleft()
        key = (frame.sender, frame.target, name_of(frame))
        if unanswered.get(key) is frame:
            del unanswered[key]
        return frame

    for frame in frames:
        if frame.is_request:
            unanswered[frame.sender, frame.target, name_of(frame)] = frame
        elif tags.TRANSACT_TIME in frame.fields:
            for tag in (tags.CL_ORD_ID, tags.QUOTE_ID):
                request = unanswered.pop((frame.target, frame.sender, frame.fields.get(tag, "")), None)
                if request is not None:
                    request.report_time = frame.fields[tags.TRANSACT_TIME]
        held.append(frame)
        if len(held) > MAX_MESSAGES_TO_ANSWER:
            yield release()
    while held:
        yield release()


def name_of(request: Frame) -> str:
    return request.fields.get(tags.CL_ORD_ID) or request.fields.get(tags.QUOTE_ID, "")
