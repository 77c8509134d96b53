"""What firms see of halts and of a delayed Curb."""

from gateway.model.times import MINUTE
from tests.market.markets import at

SPX = "SPXW221118C4000"


def operate(rig, change):
    def work():
        change(rig.core.market)
        rig.core.scheduler.follow_market()

    rig.batch(work)


def executions(reports):
    return [(report.cl_ord_id, report.get(150)) for report in reports if report.msg_type == "8"]


def test_orders_queue_through_a_timed_halt_and_a_restart(rig):
    operate(rig, lambda market: market.halt("XYZ", 5 * MINUTE))
    firm = rig.firm("A")
    assert executions(firm.order("buy", "buy", 1, "1.00", {59: 2})) == [("buy", "0")]
    assert executions(firm.order("sell", "sell", 1, "1.00")) == [("sell", "0")]
    rig.restart()
    text = rig.firm("A").order("ioc", "buy", 1, "1.00", {59: 3})[-1].get(58)
    assert text.startswith("H: not_open: IOC orders cannot wait, and XYZ is halted")
    rig.move_clock("2022-10-12T10:05")
    assert sorted(executions(firm.read())) == [("buy", "2"), ("sell", "2")]


def test_day_orders_expire_on_time_in_a_halt(rig):
    firm = rig.firm("A")
    firm.order("day", "buy", 1, "1.00")
    operate(rig, lambda market: market.decline(3))
    assert firm.order("opg", "buy", 1, "1.00", {59: 2})[-1].reason == "no_opening"
    rig.move_clock("2022-10-12T15:59:59")
    assert executions(firm.read()) == []
    rig.move_clock("2022-10-12T16:00")
    assert executions(firm.read()) == [("day", "4")]


def test_a_delayed_curb(rig):
    firm = rig.firm("A")
    firm.order("rth", "buy", 1, "9.00", name=SPX)
    firm.order("sell", "sell", 1, "10.00", {22017: "B"}, name=SPX)
    operate(rig, lambda market: market.delay_curb(at("2022-10-12T16:30")))
    rig.move_clock("2022-10-12T16:15")
    assert executions(firm.read()) == [("rth", "4")]
    assert (
        firm.order("ioc", "buy", 1, "10.00", {22017: "B", 59: 3}, name=SPX)[-1].get(58)[:11] == "Z: not_open"
    )
    assert executions(firm.order("opg", "buy", 1, "10.00", {22017: "B", 59: 2}, name=SPX)) == [("opg", "0")]
    rig.move_clock("2022-10-12T16:30")
    fills = [(report.get(150), report.get(336), report.get(9730)) for report in firm.read() if report.get(32)]
    assert fills == [("2", "CURB", "C")] * 2
    assert firm.order("late", "buy", 1, "10.00", {22017: "B", 59: 2}, name=SPX)[-1].reason == "no_opening"
