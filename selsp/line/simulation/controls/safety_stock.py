"""The time-to-safety-stock control (Brander, Paper IV, section 2.3)."""

from collections.abc import Callable
from functools import partial

import numpy as np

from selsp.core.jit import Index, hot
from selsp.core.timeline import Floats
from selsp.line.simulation.controls.watching import is_at_risk, watch_records
from selsp.line.simulation.machine import make_run, move_on
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import Record, Records
from selsp.line.simulation.stock import watch_demand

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


@hot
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

    def look(now: float, reach: int, to_first: bool) -> int:
        return _runs_to_risk(
            times, totals, machine, runs, stocks, setups, watches, cycle_cv, now, reach, to_first
        )

    while machine.now < until and machine.visits < len(log):
        safe = risky = machine.now
        reach = look(risky, len(runs), True)
        while not reach:
            safe, risky = risky, risky + idle_step
            if safe >= until:
                machine.now = risky
                return
            reach = look(risky, len(runs), False)
        # A product that is not at risk at the end of a step was not at risk within it.
        for _ in range(HALVINGS if safe < risky else 0):
            middle = (safe + risky) / 2
            found = look(middle, reach, False)
            if found:
                risky, reach = middle, found
            else:
                safe = middle
        machine.now = risky
        make_run(times, totals, machine, runs, stocks, setups, noise, log)
        move_on(machine, len(runs))


@hot
def _runs_to_risk(
    times: Floats,
    totals: Floats,
    machine: Record,
    runs: Records,
    stocks: Records,
    setups: Floats,
    watches: Records,
    cycle_cv: float,
    now: float,
    reach: int,
    to_first: bool,
) -> int:
    """The number of runs up to the last one at risk (27) of the next `reach`, or to the first.

    It is 0 if none would be, were the line to start now with the lots of (28).
    """
    for index in range(len(watches)):
        watches[index].next_time = -1.0
    wait, last, position, found = 0.0, Index(machine.product), machine.position, 0
    for count in range(1, reach + 1):
        run = runs[Index(position)]
        product = Index(run.product)
        stock, watch = stocks[product], watches[product]
        wait += setups[last, product, 0]
        if watch.next_time < 0 and watch.rate > 0:
            net = stock.supplied - watch_demand(times, totals, stock, now)
            lot = run.base_stock - max(net, stock.floor) + watch.rate * wait
            making = max(lot, 0.0) * (1 / stock.production_rate)
            if is_at_risk(watch, net, wait if machine.as_made else wait + making, cycle_cv):
                found = count
                if to_first:
                    break
        else:
            making = watch.rate / stock.production_rate * (wait - watch.next_time)
        watch.next_time, last = wait, product
        wait += making
        position = position + 1 if position + 1 < len(runs) else 0
    return found
