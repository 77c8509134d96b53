"""Settings that are more than their TOML type: each is parsed once, as the file is read."""

import os
from datetime import datetime
from pathlib import Path
from typing import Any

from gateway.market.calendar.days import check_time
from gateway.model.address import parse_address
from gateway.model.times import check_one_instant, parse_moment, to_ns
from sessions.auth.addresses import parse_network
from sessions.auth.hashes import stored_hash

_FROM_ENVIRONMENT = "env:"


class Secret:
    """Text that may come from the environment, and never shows in a repr."""

    def __init__(self, text: str) -> None:
        if text.startswith(_FROM_ENVIRONMENT):
            name = text.removeprefix(_FROM_ENVIRONMENT)
            text = os.environ.get(name, "")
            if not text:
                raise ValueError(f"the environment variable {name} is not set, or is empty")
        if not text:
            raise ValueError("is empty; leave the key out to have none")
        self.value = text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Secret) and other.value == self.value

    def __hash__(self) -> int:
        return hash(self.value)


class Password(Secret):
    """A secret that may be a stored hash."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        stored_hash(self.value)


class AddressBlock:
    def __init__(self, text: str) -> None:
        self.network = parse_network(text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AddressBlock) and other.network == self.network

    def __hash__(self) -> int:
        return hash(self.network)


class Endpoint:
    def __init__(self, text: str) -> None:
        self.address = parse_address(text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Endpoint) and other.address == self.address

    def __hash__(self) -> int:
        return hash(self.address)

    def __str__(self) -> str:
        return str(self.address)


class Instant:
    """An ISO time, quoted or not; Eastern unless it has an offset. Or a FIX timestamp."""

    def __init__(self, moment: str | datetime) -> None:
        try:
            parsed = parse_moment(moment) if isinstance(moment, str) else moment
        except ValueError:
            raise ValueError(f'{moment!r} is not a time such as "2022-10-12T10:00:00-04:00"') from None
        check_one_instant(parsed)
        self.ns = to_ns(parsed)
        check_time(self.ns)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instant) and other.ns == self.ns

    def __hash__(self) -> int:
        return hash(self.ns)


def parse_value(folder: Path, with_secrets: bool, kind: type, value: Any) -> Any:
    """msgspec's `dec_hook` for the types above, and for paths, which start at `folder`."""
    if not isinstance(value, str) and not (kind is Instant and isinstance(value, datetime)):
        raise ValueError("expected text in quotes")
    if not with_secrets and issubclass(kind, Secret):
        return kind("unread")
    if kind is not Path:
        return kind(value)
    try:
        return folder / Path(str(value)).expanduser()
    except RuntimeError:
        raise ValueError(f"{value!r} starts with a home folder that does not exist") from None
