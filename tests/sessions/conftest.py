import pytest

from tests.sessions.rig import Rig


@pytest.fixture
def rig():
    return Rig()


@pytest.fixture
def peer(rig):
    return rig.log_on()
