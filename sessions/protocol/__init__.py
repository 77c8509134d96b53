"""The FIX session protocol, with no I/O: logon, sequencing, resends and heartbeats."""
