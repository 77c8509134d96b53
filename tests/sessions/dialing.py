"""An initiator, FIRM, and what its application hears."""

import asyncio

from sessions import Application, Engine, Limits, MemoryHistory, Server, SessionConfig
from tests.sessions.rig import START, Peer, Rig, frame, soh, stock, utc_timestamp

ANSWER = "98=0|108=30|"


class Listener(Application):
    def __init__(self):
        self.events, self.messages, self.failures, self.logouts, self.peer_rejects = [], [], [], [], []
        self.new_day = False

    def starts_new_day(self, session):
        return self.new_day

    def on_reset(self, session):
        self.new_day = False
        self.events.append("reset")

    def on_logon(self, session):
        self.events.append("logon")

    def on_recovered(self, session):
        self.events.append("recovered")

    def on_message(self, session, message):
        self.messages.append(message.fields)

    def on_peer_reject(self, session, message):
        self.peer_rejects.append(session.sent_message(int(message.fields[45])).fields[11])

    def on_dial_failed(self, session, cause):
        self.failures.append(cause)

    def on_logout(self, session, reason):
        self.logouts.append(reason)


def firm_config(version="44", **settings):
    settings = {"password": "hunter2", "initiator": True} | settings
    return SessionConfig("FIRM", "FIRM", "VENUE", stock(version), **settings)


class DialRig(Rig):
    def __init__(self, history=None, config=None, **limits):
        self.history = history or MemoryHistory()
        self.app = Listener()
        self.engine = Engine(self.app, self.history, Limits(**limits))
        self.session = self.engine.add_session(config or firm_config())
        self.begin_string = self.session.config.dictionary.begin_string
        self.batches = []
        self.now = START
        self.engine.set_time(START)
        if "FIRM" in self.history.counters:
            self.session.restore(self.history.counters["FIRM"])

    def dial(self):
        venue = Venue(self)
        self.commit()
        return venue

    def recover(self):
        """The first logon, after which each side's next number is 3."""
        venue = self.dial()
        venue.send("A", 1, ANSWER)
        _, test = venue.expect("35=A|34=1", "35=1|34=2")
        venue.send("0", 2, f"112={test[112]}|")
        return venue

    def order(self, cl_ord_id):
        self.session.send("D", f"11={cl_ord_id}\x01")
        self.commit()


class Venue(Peer):
    def __init__(self, rig):
        self.rig, self.name = rig, "VENUE"
        self.link = rig.engine.dial(rig.session, "venue:1")

    def frame(self, kind, seq, body=""):
        header = f"35={kind}|34={seq}|49={self.name}|52={utc_timestamp(self.rig.now)}|56=FIRM|"
        return frame(header + body, self.rig.begin_string)


class Firm:
    """The initiator on a real server."""

    def __init__(self, config=None, **limits):
        self.app, history = Listener(), MemoryHistory()
        engine = Engine(self.app, history, Limits(**limits))
        self.session = engine.add_session(config or firm_config())
        self.server = Server(engine, history.store)

    def send(self, msg_type, *bodies):
        self.server.open_batch()
        for body in bodies:
            self.session.send(msg_type, soh(body))
        self.server.flush()

    async def __aenter__(self):
        return self

    async def __aexit__(self, *_):
        await self.server.shutdown()
        assert self.server.failure is None


async def until(condition):
    async with asyncio.timeout(20):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.005)
