"""Who may log on. `protocol.acceptor` applies these checks.

`addresses` matches a peer against a session's list. `passwords` compares a Logon's password, plain or
stored by `hashes`, and masks it wherever a message is kept. `throttle` delays a source that keeps failing.
"""
