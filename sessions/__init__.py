"""A FIX 4.2 and 4.4 session engine: an I/O-free core, and an asyncio server that commits before it sends.

A *session* is one counterparty and its sequence numbers, and outlives connections. A *link* is one
connection, without its socket. A *frame* is one whole message as bytes. An *epoch* runs from one sequence
reset to the next. A *batch* is all that happened between two commits, and none of its output reaches a
socket until it has been stored.

- `engine` holds the sessions and links, and is the place to start reading. It calls the user's
  `application`, and is set up by `config`.
- `codec` turns bytes into messages and back.
- `protocol` is the FIX session layer: logon, sequencing, resends and heartbeats.
- `store` is what must survive a restart.
- `auth` decides who may log on.
- `transport` runs an engine on asyncio.

Only the names exported here, and `sessions.timestamps`, are public.
"""

from sessions.application import Application
from sessions.auth.addresses import parse_network
from sessions.auth.hashes import hash_password
from sessions.auth.passwords import PasswordCheck
from sessions.codec.dictionary import Dictionary, DictionaryError
from sessions.codec.message import Entry, Message, Problem
from sessions.codec.parser import parse
from sessions.config import Limits, SessionConfig
from sessions.engine import Engine
from sessions.protocol.link import Link
from sessions.protocol.session import Session
from sessions.reasons import BusinessRejectReason, DisconnectReason, RejectReason
from sessions.store.batch import Batch, Traffic
from sessions.store.counters import Counters
from sessions.store.history import History, MemoryHistory
from sessions.transport.server import Server
from sessions.transport.tls import client_context, server_context

__all__ = [
    "Application",
    "Batch",
    "BusinessRejectReason",
    "Counters",
    "Dictionary",
    "DictionaryError",
    "DisconnectReason",
    "Engine",
    "Entry",
    "History",
    "Limits",
    "Link",
    "MemoryHistory",
    "Message",
    "PasswordCheck",
    "Problem",
    "RejectReason",
    "Server",
    "Session",
    "SessionConfig",
    "Traffic",
    "client_context",
    "hash_password",
    "parse",
    "parse_network",
    "server_context",
]
