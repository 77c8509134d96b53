"""A FIX acceptor that sends orders and security definitions back, built on `sessions` alone.

It takes its FIX version from the dictionary, and starts afresh with each Logon numbered 1.
"""

import argparse
import asyncio
import sys
from collections.abc import Container

from sessions import (
    Application,
    BusinessRejectReason,
    Dictionary,
    DictionaryError,
    Engine,
    Entry,
    MemoryHistory,
    Message,
    Server,
    Session,
    SessionConfig,
)

CL_ORD_ID = 11
POSS_RESEND = 97
NEW_ORDER_SINGLE = "D"
SECURITY_DEFINITION = "d"


def render(entry: Entry, leave_out: Container[int] = ()) -> str:
    """Its fields as `tag=value` text, with each group after its count."""
    return "".join(
        f"{tag}={value}\x01" + "".join(map(render, entry.groups.get(tag, ())))
        for tag, value in entry.fields.items()
        if tag not in leave_out
    )


class Echo(Application):
    def __init__(self) -> None:
        self.cl_ord_ids: set[str] = set()

    def starts_new_day(self, session: Session) -> bool:
        self.cl_ord_ids.clear()
        return True

    def on_message(self, session: Session, message: Message) -> None:
        if message.msg_type not in (NEW_ORDER_SINGLE, SECURITY_DEFINITION):
            reason = BusinessRejectReason.UNSUPPORTED_MESSAGE_TYPE
            session.business_reject(message, reason, "only orders and security definitions are echoed")
            return
        poss_resend = message.fields.get(POSS_RESEND) == "Y"
        if message.msg_type == NEW_ORDER_SINGLE:
            if poss_resend and message.fields[CL_ORD_ID] in self.cl_ord_ids:
                return  # already echoed
            self.cl_ord_ids.add(message.fields[CL_ORD_ID])
        dictionary = session.config.dictionary
        body = render(message, dictionary.header_tags | dictionary.trailer_tags)
        session.send(message.msg_type, body, f"{POSS_RESEND}=Y\x01" if poss_resend else "")


async def serve(config: SessionConfig, port: int) -> None:
    history = MemoryHistory()
    engine = Engine(Echo(), history)
    engine.add_session(config)
    server = Server(engine, history.store)
    print(f"listening on 127.0.0.1:{await server.listen('127.0.0.1', port)}", flush=True)
    try:
        raise await server.wait_failed()
    finally:
        await server.shutdown()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, required=True, help="0 picks a free one")
    parser.add_argument("--dictionary", required=True, help="a QuickFIX-format XML file")
    parser.add_argument("--sender", required=True, help="this acceptor's CompID")
    parser.add_argument("--target", required=True, help="the client's CompID")
    options = parser.parse_args()
    try:
        dictionary = Dictionary.load(options.dictionary)
        config = SessionConfig(options.target, options.sender, options.target, dictionary)
        asyncio.run(serve(config, options.port))
    except (OSError, DictionaryError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()
