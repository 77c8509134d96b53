"""Sockets, TLS and the event loop: the only part of the package that does I/O or reads a clock.

Each module depends only on those after it:

- `server` is the public face. It listens, runs the timers, checks password hashes and shuts down.
- `dialer` keeps an initiator connected.
- `connection` moves bytes between one socket and its link, through `tls` if need be.
- `batch_runner` opens, commits and releases batches, and stops at the first failure.
- `read_scheduler` decides whose input is read next, and when a batch is due.
"""
