"""Two clients that trade, replace, cancel and make mistakes, so that the dashboard has something to show.

They keep to the VIX 25 put and leave nothing resting, so they do not disturb a firm's tests in other series.
"""

import asyncio
import os
import random
import signal
import sys
from contextlib import suppress

from gateway.client import Client, ClientError

SERIES = "VIX221116P25"
VERTICAL = [("buy", 1, SERIES), ("sell", 1, "VIX221116P20")]
PAUSE_S = 2
MISTAKES = (
    lambda client: client.order("buy", 1, SERIES, sessions="B"),
    lambda client: client.order("buy", 1, SERIES, stop="3.00", sessions="A"),
    lambda client: client.order("buy", 1, SERIES, "3.01", sessions="A"),
    lambda client: client.order("buy", 1, "VIX221116P26", "1.00", sessions="A"),
    lambda client: client.spread(VERTICAL, 1, "0", sessions="A"),
    lambda client: client.cancel("NEVER-SENT"),
)


async def play_round(maker: Client, taker: Client, chance: random.Random) -> None:
    price = f"2.{chance.randrange(10, 90)}"
    bid = await maker.order("buy", 20, SERIES, price, sessions="A")
    if not bid.refused:
        await taker.order("sell", chance.randint(1, 25), SERIES, price, tif="ioc", sessions="A")
        replaced = await maker.replace(bid[11], 30, "2.00")
        if not replaced.refused:
            await maker.cancel(replaced[11])
    await chance.choice(MISTAKES)(taker)
    await maker.drain()
    await taker.drain()


async def trade(address: str, password: str) -> None:
    chance = random.Random()
    while True:
        try:
            async with (
                Client("TRAFFIC1", password, address=address) as maker,
                Client("TRAFFIC2", password, address=address) as taker,
            ):
                while True:
                    await play_round(maker, taker, chance)
                    await asyncio.sleep(PAUSE_S)
        except ClientError as error:
            print(f"{error}; trying again in {PAUSE_S} s", file=sys.stderr)
            await asyncio.sleep(PAUSE_S)


async def main() -> None:
    trading = asyncio.create_task(trade("gateway:9878", os.environ["TRAFFIC_PASSWORD"]))
    asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, trading.cancel)
    with suppress(asyncio.CancelledError):
        await trading


if __name__ == "__main__":
    asyncio.run(main())
