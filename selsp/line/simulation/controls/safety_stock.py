"""The time-to-safety-stock control (Brander, Paper IV, section 2.3)."""

from collections.abc import Callable
from functools import partial

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats
from selsp.line.simulation.controls.watching import is_at_risk, watch_records
from selsp.line.simulation.machine import make_run, move_on
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import Record, Records
from selsp.line.simulation.stock import demand_until

LOOKS_A_CYCLE = 25
HALVINGS = 8
"""The paper's line watches its stocks all the time. Ours looks so often while it idles, then
halves the last step to find when the risk arose. Service is sensitive to a late start."""


def safety_stock_driver(programme: Programme) -> Callable[..., None]:
    """The control as a stand-in for `run_until`."""
    cycle = programme.timetable.cycle_length / np.bincount(programme.sequence).max()
    watches = watch_records(programme, reserve=_reserves(programme))
    return partial(_run_until, watches, programme.control.cycle_cv or 0.0, cycle / LOOKS_A_CYCLE)


def _reserves(programme: Programme) -> Floats:
    """The safety stock in the levels beyond what the control was set for.

    The control does not count it, so raising a product's levels leaves the timing alone.
    """
    line, expected = programme.line, programme.control.safety_stocks
    if expected is None:
        return np.zeros(len(line))
    runs = np.bincount(programme.sequence, minlength=len(line))
    held = np.bincount(programme.sequence, programme.levels - programme.mean_levels, len(line))
    return np.asarray(held / np.maximum(runs, 1) - line.by_name(expected, np.zeros(len(line))))


@kernel
def _run_until(
    watches: Records,
    cycle_cv: float,
    idle_step: float,
    times: Floats,
    totals: Floats,
    machines: Records,
    runs: Records,
    stocks: Records,
    setups: Floats,
    noise: Floats,
    log: Records,
    until: float,
) -> None:
    machine = machines[0]
    while machine.now < until and machine.visits < len(log):
        safe = machine.now
        while not _must_produce(times, totals, machine, runs, stocks, setups, watches, cycle_cv):
            safe, machine.now = machine.now, machine.now + idle_step
            if safe >= until:
                return
        risky = machine.now
        for _ in range(HALVINGS if safe < risky else 0):
            machine.now = (safe + risky) / 2
            if _must_produce(times, totals, machine, runs, stocks, setups, watches, cycle_cv):
                risky = machine.now
            else:
                safe = machine.now
        machine.now = risky
        make_run(times, totals, machine, runs, stocks, setups, noise, log)
        move_on(machine, len(runs))


@kernel
def _must_produce(
    times: Floats,
    totals: Floats,
    machine: Record,
    runs: Records,
    stocks: Records,
    setups: Floats,
    watches: Records,
    cycle_cv: float,
) -> bool:
    """Whether any product is at risk (27), were the line to start now with the lots of (28)."""
    for watch in watches:
        watch.next_time = -1.0
    wait, last = 0.0, machine.product
    for position in range(machine.position - len(runs), machine.position):  # Once round.
        run = runs[position]
        stock, watch = stocks[run.product], watches[run.product]
        wait += setups[last, run.product, 0]
        if watch.next_time < 0 and watch.rate > 0:
            net = stock.supplied - demand_until(times, totals, stock, machine.now)
            lot = run.base_stock - max(net, stock.floor) + watch.rate * wait
            making = max(lot, 0.0) / stock.production_rate
            if is_at_risk(watch, net, wait if machine.as_made else wait + making, cycle_cv):
                return True
        else:
            making = watch.rate / stock.production_rate * (wait - watch.next_time)
        watch.next_time, last = wait, run.product
        wait += making
    return False
