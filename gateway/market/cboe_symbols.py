"""Cboe's six-character symbols, and the series that they name.

A symbol file has two million, and a dict of them would be larger than the rest of the catalog. So each is a
14-byte record in one of a few thousand byte strings, and a look-up searches one of those.
"""

from struct import Struct
from typing import Final

from gateway.model.series import Series

SYMBOL_LENGTH: Final = 6
_RECORD: Final = Struct("<6sII")  # the symbol, its chain's number and its strike
_BUCKET_MASK: Final = 4095


def is_cboe_symbol(text: str) -> bool:
    return len(text) == SYMBOL_LENGTH and text.isascii() and text.isalnum()


class CboeSymbols:
    __slots__ = ("_buckets", "_chains", "_numbers")

    def __init__(self) -> None:
        self._buckets: dict[int, bytearray] = {}
        self._chains: list[tuple[str, int, bool]] = []  # root, expiry and right
        self._numbers: dict[tuple[str, int, bool], int] = {}

    def chain_number(self, series: Series) -> int:
        chain = (series.root, series.expiry, series.is_call)
        number = self._numbers.setdefault(chain, len(self._chains))
        if number == len(self._chains):
            self._chains.append(chain)
        return number

    def add(self, symbol: str, chain_number: int, strike: int) -> None:
        """`symbol` has passed `is_cboe_symbol`."""
        index = hash(symbol) & _BUCKET_MASK
        bucket = self._buckets.get(index)
        if bucket is None:
            bucket = self._buckets[index] = bytearray()
        bucket.extend(_RECORD.pack(symbol.encode(), chain_number, strike))

    def series_of(self, symbol: str) -> set[Series]:
        """Every series that was added under it."""
        found: set[Series] = set()
        bucket = self._buckets.get(hash(symbol) & _BUCKET_MASK)
        if bucket is None or not is_cboe_symbol(symbol):
            return found
        wanted = symbol.encode()
        start = bucket.find(wanted)
        while start >= 0:
            if start % _RECORD.size == 0:  # elsewhere, the bytes only happen to spell it
                _, chain_number, strike = _RECORD.unpack_from(bucket, start)
                root, expiry, is_call = self._chains[chain_number]
                found.add(Series(root, expiry, is_call, strike))
            start = bucket.find(wanted, start + 1)
        return found
