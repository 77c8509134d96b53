"""Move the simulated clocks of a book and of the gateway in front of it to the same time."""

import argparse
import asyncio
import os
import sys
from datetime import datetime

from gateway.client import ClientError, Operator


async def move_together(book: Operator, gateway: Operator, time: str | None) -> None:
    if time is not None:
        # What `rth` means depends on the time, so start level even if the gateway was moved alone.
        book_time, gateway_time = (await book.status())["time"], (await gateway.status())["time"]
        if datetime.fromisoformat(book_time) < datetime.fromisoformat(gateway_time):
            await book.move_clock(gateway_time)
        await gateway.move_clock((await book.move_clock(time))["time"])
    for name, operator in (("book", book), ("gateway", gateway)):
        status = await operator.status()
        print(f"{name:8}{status['time']}  {status['session']}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="clock", description=__doc__)
    parser.add_argument("time", nargs="?", help="gth, rth, curb, HH:MM or an ISO time; leave out to read")
    parser.add_argument("--book", default="book:9879")
    parser.add_argument("--gateway", default="gateway:9879")
    options = parser.parse_args()
    token = os.environ.get("CURBGATE_TOKEN")
    try:
        asyncio.run(
            move_together(Operator(options.book, token), Operator(options.gateway, token), options.time)
        )
    except (ClientError, ValueError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
