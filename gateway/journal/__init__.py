"""The durable record of everything the gateway did. docs/operating/recovery.md describes the files."""

from gateway.journal.errors import JournalError
from gateway.journal.file_journal import FileJournal
from gateway.journal.image import Recovered
from gateway.journal.records import Record, Traffic
from gateway.journal.tools import Summary, read_records, verify

__all__ = [
    "FileJournal",
    "JournalError",
    "Record",
    "Recovered",
    "Summary",
    "Traffic",
    "read_records",
    "verify",
]
