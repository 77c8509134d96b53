import json

import pytest

from tests.api.calls import call, get
from tests.core.support import actions, can_log_on, client
from tests.orders.rig import brief
from tests.process import PASSWORD


async def post(rig, path, body=None, status=200):
    return await call(rig, "POST", f"/api/clients/{path}", body, status=status)


async def test_the_list_has_each_clients_state_and_no_secret(make_rig):
    rig = make_rig(client("D", drop_copy="fills", efids=["AAAA"], fix_version="4.4"))
    rig.firm("A").order("a", "buy", 1, "1.00")
    listed = await get(rig, "/api/clients")
    a, _, _, d = listed["clients"]
    assert a == await get(rig, "/api/clients/A")
    assert a == {
        "name": "A",
        "role": "trading",
        "state": "logged_on",
        "peer": "127.0.0.1:1",
        "fix_version": "4.2",
        "next_in": 3,
        "next_out": 3,
        "backlog_bytes": 0,
        "drop_copy": None,
        "efids": ["AAAA"],
        "cancel_on_disconnect": "none",
        "live_orders": 1,
    }
    assert (d["role"], d["drop_copy"], d["state"], d["peer"]) == ("drop_copy", "fills", "away", None)
    assert PASSWORD not in json.dumps(listed)
    assert "'Z'" in (await get(rig, "/api/clients/Z", status=404))["error"]


async def test_a_disconnect_says_why_and_cancels_on_disconnect(make_rig):
    rig = make_rig({"clients.A.cancel_on_disconnect": "all"})
    a = rig.firm("A")
    a.order("a", "buy", 1, "1.00")
    first, again = await post(rig, "A/disconnect"), await post(rig, "A/disconnect")
    assert (first["changed"], first["state"], first["live_orders"], again["changed"]) == (
        True,
        "away",
        0,
        False,
    )
    assert [(each.msg_type, each[58]) for each in a.read()] == [("5", "an operator has ended the connection")]
    assert actions(rig) == ["A disconnected", "A disconnected (no change)"]
    assert can_log_on(rig, "A")


async def test_disabling_and_enabling_both_survive_a_restart(rig):
    rig.firm("A")
    assert [(await post(rig, "A/disable"))["changed"] for _ in range(2)] == [True, False]
    assert not can_log_on(rig, "A")
    rig.restart()
    assert not can_log_on(rig, "A")
    assert (await get(rig, "/api/clients/A"))["state"] == "disabled"
    assert can_log_on(rig, "B")
    await post(rig, "A/enable")
    rig.restart()
    assert can_log_on(rig, "A")
    assert actions(rig) == ["A disabled", "A disabled (no change)", "A enabled"]


async def test_numbers_are_set_while_away_and_survive_a_restart(rig):
    a = rig.firm("A")
    assert "logged on" in (await post(rig, "A/sequence-numbers", {"next_in": 9}, 409))["error"]
    a.drop()
    for changed in (True, False):
        assert (await post(rig, "A/sequence-numbers", {"next_in": 40, "next_out": 70}))["changed"] is changed
    rig.restart()
    a.next_out = 40
    assert [(each.msg_type, each[34]) for each in a.log_on()] == [("A", "70")]
    assert actions(rig)[0] == "A sequence numbers set from in 2, out 2 to in 40, out 70"


async def test_lowering_the_numbers_loses_no_report(rig):
    a = rig.firm("A")
    a.order("a", "buy", 1, "1.00")
    a.drop()
    rig.firm("B").order("b", "sell", 1, "1.00")
    for _ in range(2):
        assert (await post(rig, "A/sequence-numbers", {"next_in": 1, "next_out": 1}))["next_out"] == 2
    a.next_out = 1
    a.log_on()
    assert brief(a.send("2", {7: 1, 16: 1})) == [("a", "2", None)]


async def test_a_book_links_numbers_can_be_set(make_rig):
    rig = make_rig({"book.address": "127.0.0.1:9", "book.comp_id": "BOOK", "book.sender_comp_id": "GATEWAY"})
    await post(rig, "book:default/disable")
    await post(rig, "book:default/sequence-numbers", {"next_in": 12, "next_out": 34})
    rig.restart()
    link = await get(rig, "/api/clients/book:default")
    assert (link["role"], link["state"], link["next_in"], link["next_out"]) == ("book", "disabled", 12, 34)


@pytest.mark.parametrize("body", [{}, {"next_in": 0}, {"next_out": 2**31}, {"next_in": "1"}, {"next": 1}])
async def test_bad_numbers_change_nothing(rig, body):
    await post(rig, "A/sequence-numbers", body, 400)
    assert (rig.core.sessions["A"].next_in, rig.core.sessions["A"].next_out, actions(rig)) == (1, 1, [])
