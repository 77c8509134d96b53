"""The order that `curbgate send` was asked for: parse it, send it and print its reports."""

import asyncio
import re
from contextlib import suppress
from dataclasses import dataclass
from math import gcd
from typing import Any, Self

import typer
from rich.console import Console

from gateway.cli.send.reports import print_report
from gateway.client import Client, ClientTimeout, Report
from gateway.client.terms import SIDES, TIMES_IN_FORCE, Leg, choose
from gateway.fix.dialects import dictionary
from gateway.model.prices import parse_price
from gateway.model.series import parse_series


@dataclass(frozen=True)
class OrderArguments:
    legs: list[Leg]
    price: str | None
    stop: str | None
    options: dict[str, Any]

    @classmethod
    def parse(
        cls,
        words: list[str],
        price: str | None,
        stop: str | None,
        tif: str,
        sessions: str,
        capacity: str,
        cl_ord_id: str | None,
        tags: list[str],
    ) -> Self:
        """Validates before any logon, since logging on resets the client's sequence numbers."""
        try:
            legs = _parse_legs(words)
            choose("time in force", tif, TIMES_IN_FORCE)
            for amount in (price, stop):
                if amount is not None:
                    parse_price(amount)
            if stop is not None and len(legs) > 1:
                raise ValueError("a spread takes no --stop")
            extra = dict(map(_parse_tag, tags))
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None
        options = {"tif": tif, "sessions": sessions, "capacity": capacity, "cl_ord_id": cl_ord_id}
        return cls(legs, price, stop, {**options, "tags": extra})

    async def send(self, client: Client) -> Report:
        if len(self.legs) == 1:
            return await client.order(*self.legs[0], self.price, stop=self.stop, **self.options)
        quantity = gcd(*(size for _, size, _ in self.legs))
        ratios = [(side, size // quantity, series) for side, size, series in self.legs]
        return await client.spread(ratios, quantity, self.price, **self.options)


async def send_and_print(client: Client, order: OrderArguments, fix: str, wait_s: float) -> bool:
    """Whether the order was accepted. Reports kept for the client while it was away come first."""
    console, fix_dictionary = Console(soft_wrap=True), dictionary(fix)
    if earlier := await client.drain():
        console.print("Reports on earlier orders:")
        for report in earlier:
            print_report(console, report, fix_dictionary)
        console.print("This order:")
    answer = await order.send(client)
    for report in (answer, *await client.drain()):
        print_report(console, report, fix_dictionary)
    if answer.refused:
        return False
    now = asyncio.get_running_loop().time
    deadline = now() + wait_s
    with suppress(ClientTimeout):
        while (left_s := deadline - now()) > 0:
            print_report(console, await client.next_report(timeout_s=left_s), fix_dictionary)
    # Print what arrives during the logout, such as a cancel on disconnect: it will not be sent again.
    await client.close()
    for report in await client.drain():
        print_report(console, report, fix_dictionary)
    return True


def _parse_legs(words: list[str]) -> list[Leg]:
    if len(words) % 3:
        raise ValueError("give a side, a size and a series for each leg, as in: buy 10 SPXW221118C4000")
    legs = []
    for side, size, series in zip(words[::3], words[1::3], words[2::3], strict=True):
        choose("side", side, SIDES)
        parse_series(series)
        if not re.fullmatch("[0-9]{1,18}", size) or int(size) == 0:
            raise ValueError(f"{size!r} is not a size: use a whole number above zero")
        legs.append((side, int(size), series))
    return legs


def _parse_tag(text: str) -> tuple[int, str | None]:
    match = re.fullmatch("([0-9]{1,9})=(.*)", text, re.DOTALL)
    if match is None:
        raise ValueError(f"{text!r} is not a field: write TAG=VALUE, as in 111=5")
    return int(match[1]), match[2] or None
