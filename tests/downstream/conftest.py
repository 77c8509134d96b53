import pytest

from tests.downstream.broker import Broker, Member
from tests.downstream.firms import VARIANTS, speaking
from tests.downstream.port import SETTINGS
from tests.downstream.venue import book_settings


@pytest.fixture
def make_broker(make_rig):
    return lambda settings=None: Broker(make_rig(book_settings() | (settings or {})))


@pytest.fixture
def broker(make_broker):
    return make_broker()


@pytest.fixture(params=["4.2", "4.4"])
def either(request, make_broker):
    """The venue and the firm speak each version in turn."""
    return make_broker({"book.fix_version": request.param, "clients.A.fix_version": request.param})


@pytest.fixture
def make_member(make_rig):
    def make(variant="curbgate 4.2", settings=None):
        return Member(make_rig(SETTINGS | speaking("clients.A", variant) | (settings or {})))

    return make


@pytest.fixture
def member(make_member):
    return make_member()


@pytest.fixture(params=VARIANTS)
def any_member(request, make_member):
    """Its firm speaks each dialect in turn."""
    return make_member(request.param)
