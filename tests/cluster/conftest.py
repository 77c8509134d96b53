import secrets

import pytest

from gateway.config.journal import JournalConfig
from tests.cluster.servers import Server


@pytest.fixture(scope="session")
def nats_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("nats")) as server:
        yield server


@pytest.fixture
def stream_config(nats_server):
    """A new stream on one server, with a lease so long that no test's pause ends it."""
    return JournalConfig(url=nats_server.url, stream=f"s{secrets.token_hex(6)}", replicas=1, lease_s=60)
