"""A FIX 4.2 and 4.4 session engine: an I/O-free core, and an asyncio server that commits before it sends."""

from sessions.addresses import parse_network
from sessions.application import Application
from sessions.batch import Batch, Traffic
from sessions.config import Limits, SessionConfig
from sessions.counters import Counters
from sessions.dictionary import Dictionary, DictionaryError
from sessions.engine import Engine
from sessions.hashes import hash_password
from sessions.history import History, MemoryHistory
from sessions.link import Link
from sessions.message import Entry, Message, Problem
from sessions.parser import parse
from sessions.passwords import PasswordCheck
from sessions.reasons import BusinessRejectReason, DisconnectReason, RejectReason
from sessions.server import Server
from sessions.session import Session
from sessions.tls import client_context, server_context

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
