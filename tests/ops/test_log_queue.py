from tests.orders.rig import brief


def test_one_client_cannot_flood_the_log_or_silence_another(rig):
    a, b = rig.firm("A"), rig.firm("B")
    rig.wait(1)
    rig.core.monitor.log.take()
    for _ in range(130):
        assert brief(a.order("bad", "buy", 1, "1.001")) == [("bad", "8", "price_increment")]
    b.order("bad", "buy", 1, "1.001")
    rig.wait(1)
    *rejects, summary = rig.core.monitor.log.take()
    assert [line.values["client"] for line in rejects] == ["A"] * 100 + ["B"]
    assert summary.values == {"source": "A", "count": 30}
    assert sum(rig.core.monitor.rejects.values()) == 131
