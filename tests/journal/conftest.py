import pytest

from tests.cluster.conftest import nats_server, stream_config  # noqa: F401
from tests.cluster.journals import StreamBackEnd
from tests.journal import support


@pytest.fixture(params=["file", "stream"])
def back_end(request, tmp_path_factory):
    """Has `opened` and `recovered`. The stream's `recovered` starts from an empty folder."""
    if request.param == "file":
        return support
    return StreamBackEnd(request.getfixturevalue("stream_config"), tmp_path_factory)
