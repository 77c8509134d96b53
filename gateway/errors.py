"""Failures that a user can mend. Each reads as one line, and is shown without a traceback."""


class GatewayError(Exception):
    pass


class StartupError(GatewayError):
    """The gateway cannot start: its configuration, a file or a port is at fault."""
