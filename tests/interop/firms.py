"""Several QuickFIX firms at one gateway, each with the dictionary that a firm of its dialect would load."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from gateway.fix.dialects import dictionary_xml
from gateway.model.client_settings import DialectName
from tests.compatibility.released import released_dictionary_path
from tests.interop.initiator import REJECTS, Initiator
from tests.interop.installed import stock_dictionary
from tests.process import PASSWORD, Gateway


def client(dialect, version, **keys):
    return {"dialect": dialect, "fix_version": version, "password": PASSWORD} | keys


def drop_copy(dialect, version):
    return client(dialect, version, drop_copy="all", efids=["AAAA", "BBBB", "CCCC"])


@contextmanager
def rejecting_nothing(folder, settings=None, **clients):
    """Yields the gateway and then each firm. At the end, neither side may know of a firm's Reject."""
    keys = {f"clients.{name}.{key}": value for name, own in clients.items() for key, value in own.items()}
    with Gateway(folder, keys | (settings or {})) as gateway, ExitStack() as stack:
        firms = [stack.enter_context(_firm(gateway, name, own)) for name, own in clients.items()]
        stack.callback(_stop_together, firms)
        yield gateway, *firms
        for firm in firms:
            unread = firm.drain()
            assert not set(REJECTS) & set(firm.sent_types), unread
        assert gateway.metric("curbgate_peer_rejects_total") == 0


def _stop_together(firms):
    """QuickFIX takes a second or two over each."""
    with ThreadPoolExecutor(len(firms)) as pool:
        list(pool.map(Initiator.stop, firms))


def _firm(gateway, name, keys):
    version = keys["fix_version"]
    if keys["dialect"] == "standard":
        dictionary = stock_dictionary(version)
    elif keys["dialect"] == "curbgate":
        dictionary = released_dictionary_path(version)
    else:
        dictionary = gateway.folder / "cboe.xml"
        dictionary.write_text(dictionary_xml(version, DialectName.CBOE))
    return Initiator(gateway.folder, gateway.fix_port, version, dictionary, SenderCompID=name)
