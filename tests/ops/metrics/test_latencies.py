from gateway.model.times import MILLISECOND, SECOND
from gateway.ops.latencies import Histogram, Latencies
from gateway.ops.metrics import histogram
from gateway.ops.monitor import Monitor
from tests.downstream.firms import firm
from tests.downstream.venue import ScriptedVenue, book_settings


def test_buckets_include_their_bound_and_a_clock_set_back_does_no_harm():
    durations = Histogram()
    for duration_ns in (-SECOND, MILLISECOND, MILLISECOND + 1, 11 * SECOND):
        durations.add(duration_ns)
    *buckets, count, total = histogram("x", "", [], {(): durations}).samples
    below = {sample.labels["le"]: sample.value for sample in buckets}
    assert [below[bound] for bound in ("2.5e-05", "0.0005", "0.001", "0.0025", "10.0", "+Inf")] == [
        1,
        1,
        2,
        3,
        3,
        4,
    ]
    assert (count.value, total.value) == (4, 11.002000001)


def test_a_batch_weighs_as_many_as_its_requests():
    monitor = Monitor()
    latencies = Latencies(monitor, {}, 1)
    for requests in (50, 0, 1):
        monitor.requests += requests
        latencies.committed(1000, 1700, 2000, 1)
    assert (sum(latencies.acknowledgement.counts), latencies.acknowledgement.sum_ns) == (51, 51 * 1000)
    assert (sum(latencies.commit.counts), latencies.commit.sum_ns) == (3, 3 * 300)


def test_a_round_trip_follows_one_new_order_from_its_own_batch(make_rig):
    rig = make_rig(book_settings())
    core, venue, trader = rig.core, ScriptedVenue(rig), firm(rig, "A")
    venue.connect()
    awaited = {"default": core.venues.books["default"].link.awaited}
    latencies = Latencies(core.monitor, awaited, core.store.next_order_id)
    trips = latencies.round_trips[0].histogram

    def commit(opened_ns):
        latencies.committed(opened_ns, opened_ns, opened_ns + 10, core.store.next_order_id)

    sent = []
    for name, opened_ns in (("first", 100), ("second", 200)):
        trader.order(name, "buy", 1, "1.00")
        sent.append(venue.take("D"))
        commit(opened_ns)
    venue.report(sent[0], "0")
    trader.order("refused", "buy", 1, "1.001")
    commit(500)
    venue.report(sent[1], "0")
    commit(900)
    assert (sum(trips.counts), trips.sum_ns) == (1, 500 - 110)
