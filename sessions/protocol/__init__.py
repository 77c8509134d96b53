"""The FIX session protocol, with no I/O. Start with `states`, which describes a link's life.

- `session` is a counterparty and `link` is a connection. While attached, each refers to the other.
  `context` is what all those of one engine share.
- `acceptor` and `initiator` are the states before logon, and `logon` has the rules common to both.
- Input, once logged on, passes `checks` on its header and is put in order by `sequencing`.
- Output gets its `header`, and after the commit waits in the link's `outbox`. `resend` streams it
  from the history.
"""
