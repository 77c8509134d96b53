from collections import Counter

from tests.drills.timings import FREEZE, KILL, KILL_STREAM_LEADER, Round, plan, too_slow, worst


def test_twenty_rounds_repeat_every_fault():
    assert sorted(Counter(plan(20)).values()) == [2, 2, 3, 3, 5, 5]


def test_only_an_election_may_miss_the_aim_and_it_is_printed_as_a_miss():
    quick, slow = Round(1, KILL, "gateway1", 4.9), Round(2, FREEZE, "gateway2", 5.1)
    election, long_election = (Round(n, KILL_STREAM_LEADER, "nats1", s) for n, s in ((3, 5.1), (4, 12.1)))
    rounds = [quick, slow, long_election, election]
    assert [fault.partition(":")[0] for fault in too_slow(rounds)] == ["round 2", "round 4"]
    assert str(quick).endswith("4.90 s") and "FAILED" in str(slow) and "MISSED the 5 s aim" in str(election)
    assert worst(rounds) == [quick, slow, long_election]
