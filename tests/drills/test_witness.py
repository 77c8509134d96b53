"""The witnesses catch two real gateways that nothing fences, and pass an honest handover."""

import signal
import time

from tests.drills.waiting import wait_until
from tests.drills.witness import Probe, Witness, double_leaders, put_to_the_deposed
from tests.process import Gateway


def await_answer(witness):
    since = time.monotonic()
    wait_until(lambda: witness.was_answered(since), "an acknowledgement")


def test_a_thawed_leader_that_goes_on_acknowledging_is_caught(tmp_path):
    with (
        Gateway(tmp_path / "old") as old,
        Gateway(tmp_path / "new") as new,
        Witness("old", "A", old.fix_port) as at_old,
    ):
        await_answer(at_old)
        old.process.send_signal(signal.SIGSTOP)
        with Witness("new", "B", new.fix_port) as at_new:
            await_answer(at_new)
            wait_until(
                lambda: put_to_the_deposed(at_old.probes + at_new.probes), "an order to the frozen one"
            )
            assert double_leaders(at_old.probes + at_new.probes) == []
            old.process.send_signal(signal.SIGCONT)
            await_answer(at_old)
    (fault,) = double_leaders(at_old.probes + at_new.probes)
    assert fault.startswith("old and new each acknowledged")


def test_a_slow_answer_and_a_second_term_are_not_faults():
    unanswered = Probe("a", 1, 7)
    first = [Probe("a", 1, 0, 1), Probe("a", 1, 2, 8), unanswered]
    second = [Probe("b", 1, 4, 5), Probe("b", 1, 9, 10)]
    third = [Probe("a", 2, 12, 13), Probe("a", 2, 14, 15)]
    assert double_leaders(first + second + third) == []
    assert put_to_the_deposed(first + second + third) == [unanswered]
    assert len(double_leaders([*first, *second, Probe("a", 1, 6, 8)])) == 1
