"""A `host:port` setting."""

# Not compiled: no order runs through it.

import ipaddress
import re
from typing import Final, NamedTuple

_HOST: Final = re.compile(r"[\w.-]+|\[[\w:.%]+\]")


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def parse_address(text: str) -> Address:
    host, _, port = text.rpartition(":")
    if not (_HOST.fullmatch(host) and re.fullmatch("[0-9]{1,5}", port)) or int(port) > 65535:
        raise ValueError(f'{text!r} is not a host and port such as "127.0.0.1:9878"')
    return Address(host.removeprefix("[").removesuffix("]"), int(port))


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
