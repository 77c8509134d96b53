"""The replicated journal and the hot standby, on NATS JetStream. See docs/operating/recovery.md."""

from importlib.util import find_spec

from gateway.errors import StartupError

if find_spec("nats") is None:
    raise StartupError("journal.url: needs the extra `cluster`; run: pip install 'curbgate[cluster]'")
