"""A FIX 4.2 and 4.4 session engine."""

from sessions.dictionary import Dictionary, DictionaryError
from sessions.message import Entry, Message, Problem
from sessions.parser import parse
from sessions.reasons import BusinessRejectReason, DisconnectReason, RejectReason

__all__ = [
    "BusinessRejectReason",
    "Dictionary",
    "DictionaryError",
    "DisconnectReason",
    "Entry",
    "Message",
    "Problem",
    "RejectReason",
    "parse",
]
