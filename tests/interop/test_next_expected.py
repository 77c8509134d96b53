"""QuickFIX with SendNextExpectedMsgSeqNum=Y never asks for what it missed, so the gateway must offer it."""

from contextlib import contextmanager

import pytest

from gateway.fix.dialects import VERSIONS
from tests.interop.initiator import Initiator
from tests.interop.installed import stock_dictionary
from tests.interop.test_quickfix import LIMIT
from tests.process import Gateway

SETTINGS = {"ResetOnLogon": "N", "SendNextExpectedMsgSeqNum": "Y"}


@contextmanager
def away_during_a_fill(folder, version):
    """The firm rests an order and leaves, and another firm's order fills it."""
    other_version = "4.4" if version == "4.2" else "4.2"
    settings = {"clients.A.fix_version": version, "clients.B.fix_version": other_version}
    settings["clients.A.dialect"] = "standard"
    with (
        Gateway(folder, settings) as gateway,
        Initiator(folder, gateway.fix_port, version, stock_dictionary(version), **SETTINGS) as firm,
    ):
        firm.send("D", LIMIT | {11: "BUY"})
        firm.expect({11: "BUY", 150: "0"})
        firm.leave()
        with Initiator(folder, gateway.fix_port, other_version, SenderCompID="B") as other:
            other.send("D", LIMIT | {11: "SELL", 54: "2"})
            other.expect({11: "SELL", 150: "0"})
            other.expect({11: "SELL", 39: "2"})
        yield firm
    assert not {"2", "3", "j"} & set(firm.sent_types)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_missed_fill_is_recovered(tmp_path, version):
    with away_during_a_fill(tmp_path, version) as firm:
        firm.come_back()
        firm.expect({11: "BUY", 39: "2", 32: "10", 43: "Y"})
        firm.send("D", LIMIT | {11: "NEXT"})
        firm.expect({11: "NEXT", 150: "0", 43: None})


@pytest.mark.parametrize("version", VERSIONS)
def test_gaps_on_both_sides_close(tmp_path, version):
    with away_during_a_fill(tmp_path, version) as firm:
        firm.send("D", LIMIT | {11: "STORED"})
        firm.come_back()
        firm.expect({11: "BUY", 39: "2", 43: "Y"})
        firm.expect({11: "STORED", 150: "0"})
        firm.send("D", LIMIT | {11: "NEXT"})
        firm.expect({11: "NEXT", 150: "0"})


@pytest.mark.parametrize("version", VERSIONS)
def test_a_stock_dictionary_takes_our_logon_and_our_refusal(tmp_path, version):
    with (
        Gateway(tmp_path, {"clients.A.fix_version": version}) as gateway,
        Initiator(tmp_path, gateway.fix_port, version, stock_dictionary(version), **SETTINGS) as firm,
    ):
        firm.leave()
        firm.session.setNextTargetMsgSeqNum(50)
        firm.session.logon()
        assert "NextExpectedMsgSeqNum(789) too high" in firm.expect({35: "5"})[58]
    assert "3" not in firm.sent_types
