"""Build the image, start the stack, trade through a day, check what Prometheus saw, and remove it all."""

import argparse
import asyncio
import sys
import time
from functools import partial

from deploy.harness.checks import PATIENCE_S, HarnessError, eventually, expect, say
from deploy.harness.day import Day
from deploy.harness.images import add_images_option, base_images
from deploy.harness.prometheus import Prometheus, check_dashboard, check_rejects
from deploy.harness.stack import Stack, interrupt_on_signals, private_stack, run
from gateway.client import Client, ClientError

CURBGATES = ("gateway", "book")


async def check_containers(stack: Stack) -> None:
    say("Checking health, user, build and ports")
    for service in CURBGATES:
        await eventually(f"the {service}'s health", partial(stack.health, service), "healthy")
        expect(f"the {service}'s user", stack.execute(service, "stat", "-c", "%u", "/proc/1"), "10001")
    version = stack.execute("gateway", "curbgate", "--version")
    expect(f"{version} is compiled", "(compiled)" in version, stack.settings["CURBGATE_BUILD"] != "plain")
    for service in (*CURBGATES, "prometheus"):
        bindings = stack.inspect(service)["HostConfig"]["PortBindings"].values()
        hosts = {binding["HostIp"] for port in bindings for binding in port}
        expect(f"where {service} is published", hosts, {"127.0.0.1"})


async def check_clean_stop(stack: Stack, client: Client) -> None:
    say("Stopping with SIGTERM")
    await asyncio.to_thread(stack.compose, "stop", "traffic", *CURBGATES)
    try:
        farewell = str(await client.next_report())
    except ClientError as error:
        farewell = str(error)
    expect(f"a Logout in {farewell!r}", "shutting down" in farewell, True)
    for service in ("traffic", *CURBGATES):
        expect(f"the {service}'s exit status", stack.inspect(service)["State"]["ExitCode"], 0)
    for service in CURBGATES:
        stack.compose("run", "--rm", "-T", "--no-deps", service, "journal", "verify", "/var/lib/curbgate")


def firm(stack: Stack, name: str, fix: str) -> Client:
    password, address = stack.settings[f"{name}_PASSWORD"], stack.address("gateway", 9878)
    return Client(name, password, address=address, fix=fix, timeout_s=PATIENCE_S)


async def exercise(stack: Stack) -> None:
    await check_containers(stack)
    prometheus = Prometheus(stack.address("prometheus", 9090))
    await eventually("the targets that are up", lambda: len(prometheus.query("up{job='curbgate'} == 1")), 2)
    async with firm(stack, "FIRM1", "4.2") as buyer, firm(stack, "FIRM44", "4.4") as seller:
        day = Day(stack, buyer, seller)
        await day.walk()
        await check_rejects(prometheus, day.rejects)
        await day.move_clocks("rth", "rth")
        say("Starting the traffic")
        await asyncio.to_thread(stack.compose, "up", "--detach", "--no-build", "--no-deps", "traffic")
        trading = "count(delta(curbgate_fills_total[6s]) > 0) and count(curbgate_rejects_total{class='VIX'})"
        await eventually("the traffic's fills and mistakes", lambda: bool(prometheus.query(trading)), True)
        await check_dashboard(prometheus)
        await check_clean_stop(stack, buyer)


def main() -> None:
    parser = argparse.ArgumentParser(prog="harness", description=__doc__)
    add_images_option(parser)
    options = parser.parse_args()
    interrupt_on_signals()
    started = time.monotonic()
    try:
        run("docker", "version")
        images = base_images(options.images)
        with private_stack(images) as stack:
            say(f"Building the {stack.settings['CURBGATE_BUILD']} image; new source takes minutes to compile")
            stack.compose("build", "--force-rm", "book")
            say(f"Starting {stack.project}")
            stack.compose("up", "--detach", "--no-build", "prometheus", *CURBGATES)
            asyncio.run(exercise(stack))
    except (HarnessError, ClientError) as error:
        sys.exit(f"FAILED: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted")
    say(f"Passed in {time.monotonic() - started:.0f} s on {' and '.join(images.values())}")


if __name__ == "__main__":
    main()
