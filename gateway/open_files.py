"""Make room in the process for as many sockets as the connection limit allows."""

import resource

import structlog
from msgspec.structs import replace

from gateway.config import Config

SPARE_FILES = 256  # the journal, HTTP connections and sockets on their way out


def fit_open_files(config: Config) -> Config:
    """Raise the soft limit. If the hard one is too low, take fewer connections, not the journal's files."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    connections = config.limits.max_connections
    wanted = 2 * connections + SPARE_FILES  # a burst is accepted before the excess is closed
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return config
    try:
        allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    except (OSError, ValueError):
        allowed = soft
    room = max(allowed - SPARE_FILES, allowed // 2)
    if room >= connections:
        return config
    structlog.get_logger().warning("the open-file limit caps connections", files=allowed, connections=room)
    return replace(config, limits=replace(config.limits, max_connections=room))
