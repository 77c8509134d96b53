import pytest

from gateway.errors import StartupError
from tests.orders.rig import brief


def rest_three(rig):
    a = rig.firm("A")
    a.order("day", "buy", 1, "1.00")
    a.order("gtc", "buy", 1, "1.00", {59: 1})
    a.order("gtd", "buy", 1, "1.00", {59: 6, 126: "20221020-15:00:00"})
    return a


def live(rig):
    return sorted(rig.core.clients["A"].orders)


@pytest.mark.parametrize("logout", [False, True])
@pytest.mark.parametrize(
    ("policy", "left"), [(None, []), ("day", ["gtc", "gtd"]), ("none", ["day", "gtc", "gtd"])]
)
def test_leaving_cancels_what_the_client_chose(make_rig, policy, left, logout):
    rig = make_rig({"clients.A.cancel_on_disconnect": policy})
    a = rest_three(rig)
    a.send("5", {}) if logout else a.drop()
    assert live(rig) == left


def test_a_restart_cancels_only_when_the_grace_period_is_over(make_rig):
    rig = make_rig({"clients.A.cancel_on_disconnect": "day"})
    a = rest_three(rig)
    rig.restart()
    rig.wait(9.999)
    assert live(rig) == ["day", "gtc", "gtd"]
    rig.wait(0.001)
    a.next_out = 1
    assert brief(a.log_on([(141, "Y")]))[-1] == ("day", "4", "disconnect")


def test_a_client_back_in_time_keeps_its_orders(make_rig):
    rig = make_rig({"clients.A.cancel_on_disconnect": "all"})
    rest_three(rig)
    rig.restart()
    rig.wait(9)
    rig.firm("A")
    rig.wait(60)
    assert live(rig) == ["day", "gtc", "gtd"]


def test_number_one_resets_only_on_a_later_trading_day(rig):
    a = rest_three(rig)
    a.drop()
    a.next_out = 1
    assert [message.msg_type for message in a.log_on()] == ["5"]
    rig.move_clock("2022-10-12T20:00")
    rig.restart()
    a.next_out = 1
    logon, *_, expired = a.log_on()
    assert (logon.msg_type, logon[34]) == ("A", "1")
    assert (expired[11], expired[97], expired.reason) == ("day", "Y", "expired")


def test_a_client_with_live_orders_cannot_be_removed(rig):
    rest_three(rig)
    rig.settings = {key: value for key, value in rig.settings.items() if not key.startswith("clients.A")}
    with pytest.raises(StartupError, match=r"clients\.A: missing, but the journal holds its live orders"):
        rig.restart()


def test_what_fell_due_while_down_happens_at_its_own_time(make_rig):
    rig = make_rig({"clock.start": None, "clock.speed": None}, listed=["XYZ261218C50"])
    a = rig.firm("A")
    a.order("day", "buy", 1, "1.00", name="XYZ261218C50")
    rig.wall_ns += 24 * 3600 * 10**9
    rig.restart()
    a.next_out = 1
    assert a.log_on()[-1][60] == "20260105-21:00:00.000"


def test_a_journal_from_the_future_needs_a_simulated_clock(make_rig):
    rig = make_rig(start="2030-01-07T10:00")
    rig.settings |= {"clock.start": None, "clock.speed": None}
    with pytest.raises(StartupError, match="2030-01-07 10:00 EST, which is in the future"):
        rig.restart()
