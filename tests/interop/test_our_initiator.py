"""Our initiator against a real QuickFIX acceptor with validation on."""

import asyncio

import pytest

from tests.interop.stock_acceptor import stock_acceptor
from tests.sessions.dialing import Firm, firm_config, until
from tests.sessions.rig import order


@pytest.mark.parametrize("version", ["42", "44"])
def test_gaps_in_both_directions_a_reset_and_a_refusal(tmp_path, version):
    async def run(venue):
        async with Firm(firm_config(version)) as firm:
            session, events = firm.session, firm.app.events

            async def go_away():
                session.disabled = True
                firm.server.open_batch()
                session.logout()
                await until(lambda: not (session.logged_on or venue.get("logged_on")))
                events.clear()

            async def come_back():
                session.disabled = False
                await until(lambda: "recovered" in events)

            firm.server.keep_connected(session, "127.0.0.1", venue.get("port"))
            await come_back()
            await go_away()
            firm.send("D", order("a") + "21=1|", order("b") + "21=1|")
            venue.tell("missed")
            await come_back()
            assert (venue.get("orders"), [fields[58] for fields in firm.app.messages]) == (
                ["a", "b"],
                ["missed"],
            )

            await go_away()
            firm.send("D", order("stale") + "21=1|")
            firm.app.new_day = True
            await come_back()
            assert (events, venue.get("orders")) == (["reset", "logon", "recovered"], ["a", "b"])
            assert venue.get("passwords") == ["hunter2"] * 3

            await go_away()
            firm.server.open_batch()
            session.set_numbers(None, 2)
            session.disabled = False
            await until(lambda: any(cause.startswith("numbers_refused") for cause in firm.app.failures))
            assert "3" not in venue.get("sent_types")

    with stock_acceptor(tmp_path, version) as venue:
        asyncio.run(run(venue))
