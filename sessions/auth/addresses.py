"""A peer's address, and the lists of networks from which a session may log on."""

# Not compiled: no order runs through it.

from collections.abc import Iterable
from ipaddress import (
    IPv4Address,
    IPv4Network,
    IPv6Address,
    IPv6Network,
    collapse_addresses,
    ip_address,
    ip_network,
)
from typing import Final

Network = IPv4Network | IPv6Network

_MAPPED_PREFIX_BITS: Final = 96
_SUBSCRIBER_PREFIX_BITS: Final = 64


def parse_network(text: str) -> Network:
    """An address or a CIDR block. An IPv4-mapped one is read as IPv4."""
    try:
        network = ip_network(text, strict=False)
    except ValueError:
        raise ValueError(f'{text!r} is not an address or a block such as "192.0.2.0/24"') from None
    if int(ip_address(text.partition("/")[0])) != int(network.network_address):
        raise ValueError(f"{text!r} has bits set past its prefix; did you mean {network}?")
    if isinstance(network, IPv6Network) and (mapped := network.network_address.ipv4_mapped) is not None:
        return IPv4Network((mapped, network.prefixlen - _MAPPED_PREFIX_BITS))
    return network


def admits_everyone(networks: Iterable[Network]) -> bool:
    """Whether the blocks add up to the whole of IPv4, or of IPv6."""
    blocks = list(networks)
    merged: list[Network] = [
        *collapse_addresses(block for block in blocks if isinstance(block, IPv4Network)),
        *collapse_addresses(block for block in blocks if isinstance(block, IPv6Network)),
    ]
    return any(block.prefixlen == 0 for block in merged)


def is_listed(peer: str, networks: Iterable[Network]) -> bool:
    address = _address(peer)
    return address is not None and any(address in network for network in networks)


def format_peer(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def source_of(peer: str) -> str:
    """What limits count a `host:port` under: its IPv4 address, or its IPv6 /64, as one party has a /64."""
    address = _address(peer)
    if isinstance(address, IPv6Address):
        return str(IPv6Network((int(address), _SUBSCRIBER_PREFIX_BITS), strict=False))
    return str(address or peer.rpartition(":")[0] or peer)


def _address(peer: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(peer.rpartition(":")[0].strip("[]"))
    except ValueError:
        return None
    return (address.ipv4_mapped or address) if isinstance(address, IPv6Address) else address
