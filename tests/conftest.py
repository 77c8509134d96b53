import pytest

from tests.orders.rig import Rig


@pytest.fixture
def make_rig(tmp_path):
    rigs = []

    def make(settings=None, **options):
        rigs.append(Rig(tmp_path / f"rig{len(rigs)}", settings, **options))
        return rigs[-1]

    yield make
    for rig in rigs:
        rig.close()


@pytest.fixture
def rig(make_rig):
    return make_rig()
