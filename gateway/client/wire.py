"""Fields to bytes and back, through simplefix."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import Final

import simplefix

from gateway.client.errors import ClientError
from gateway.client.report import Report

Value = str | int | Decimal
Fields = list[tuple[int, str]]

MAX_MESSAGE_BYTES: Final = 1 << 20
_HEADER_TAGS: Final = frozenset({34, 43, 49, 50, 52, 56, 57, 97, 115, 116, 122, 128, 129, 142, 143, 144, 145})


def to_fields(pairs: Iterable[tuple[int, Value | None]]) -> Fields:
    """Write each value as FIX text, leaving out those that are None."""
    return [(tag, _to_text(tag, value)) for tag, value in pairs if value is not None]


def _to_text(tag: int, value: object) -> str:
    if isinstance(value, bool):
        return "Y" if value else "N"
    if isinstance(value, Decimal):
        return format(value, "f")
    if not isinstance(value, str | int):
        raise TypeError(f"tag {tag} takes a str, an int or a Decimal, not the {type(value).__name__} {value}")
    if "\x01" in str(value):
        raise ValueError(f"the value of tag {tag} holds the FIX field delimiter")
    return str(value)


def timestamp_now() -> str:
    return datetime.now(UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def encode(begin_string: str, msg_type: str, fields: Fields) -> bytes:
    message = simplefix.FixMessage()
    message.append_pair(8, begin_string, header=True)
    message.append_pair(35, msg_type, header=True)
    for tag, value in fields:
        message.append_pair(tag, value.encode("utf-8", "surrogateescape"), header=tag in _HEADER_TAGS)
    return bytes(message.encode())


class Decoder:
    """Turns one connection's bytes into messages."""

    def __init__(self) -> None:
        self._parser = simplefix.FixParser()
        self._pending_bytes = 0

    def feed(self, data: bytes) -> Iterator[Report]:
        self._parser.append_buffer(data)
        self._pending_bytes += len(data)
        try:
            while (message := self._parser.get_message()) is not None:
                self._pending_bytes = 0
                yield Report(
                    (int(tag), value.decode("utf-8", "surrogateescape")) for tag, value in message.pairs
                )
        except (simplefix.errors.ParsingError, ValueError) as error:
            raise ClientError("the answer is not FIX") from error
        if self._pending_bytes > MAX_MESSAGE_BYTES:
            raise ClientError(f"no complete FIX message in {MAX_MESSAGE_BYTES:,} bytes")
