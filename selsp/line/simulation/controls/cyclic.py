"""The controls, as the steps in which they differ: a lot's bounds, and the wait after a run."""

import numpy as np

from selsp.core.jit import hot
from selsp.core.timeline import Floats
from selsp.line.simulation.records import Record, Records
from selsp.line.simulation.stock import count_space, net_stock

PAUSE = 0.1
"""The share of a planned cycle that the line waits after a cycle in which it skipped every run.
Where lots are rounded, most runs may be skipped, and no cycle is shorter than this."""


@hot
def gate_time(machine: Record) -> float:
    """When the next lot is fixed: now, or at its release if it has had to wait since."""
    return float(machine.released if machine.early_gate else machine.now)


@hot
def gated_lot(run: Record, stock: Record, demand: float) -> float:
    """The base stock less the inventory position."""
    return float(max(run.base_stock - net_stock(stock, demand), 0.0))


@hot
def cut_to_bound(machine: Record, run: Record, stock: Record, visit: Record) -> None:
    """Cut the run short where it would cross the upper bound (strategies 1 to 3)."""
    deadline = np.inf
    if machine.bounds_runs:
        deadline = run.finished + machine.longest
    elif machine.bounds_cycle:
        deadline = machine.cycle_start + machine.longest - run.fixed_time_left
    visit.cutback = max(visit.lot - max(deadline - visit.start, 0.0) * stock.production_rate, 0.0)
    visit.lot -= visit.cutback


@hot
def overproduce(
    times: Floats, totals: Floats, machine: Record, run: Record, stocks: Records, visit: Record
) -> None:
    """Run on to the lower bound, as far as the storage allows (strategy 3)."""
    stock = stocks[run.product]
    lot = (run.finished + machine.shortest - visit.start) * stock.production_rate
    if lot <= visit.lot:
        return
    if stock.space > 0 and machine.space_used + stock.space * lot > machine.storage:
        count_space(times, totals, machine, stocks, visit.setup_start)
        backlog = max(-net_stock(stock, visit.gate_demand), 0.0)
        lot = min(lot, backlog + (machine.storage - machine.space_used) / stock.space)
    visit.lot = max(lot, visit.lot)


@hot
def wait_after_run(machine: Record, run: Record) -> None:
    """Keep the planned idle time, and idle to a run's lower bound or its time on the clock."""
    if machine.bounds_runs:
        machine.now = run.finished = max(machine.now, run.finished + machine.shortest)
    elif machine.clocks_runs:
        machine.released = machine.clock + run.due
        machine.now = max(machine.now, machine.released)
    machine.now += run.idle


@hot
def wait_after_cycle(machine: Record) -> None:
    """Idle to the cycle's lower bound or its time on the clock, and begin the next cycle."""
    machine.clock += machine.cycle_length
    if machine.bounds_cycle:
        machine.now = max(machine.now, machine.cycle_start + machine.shortest)
    elif machine.clocks_cycle:
        machine.now = max(machine.now, machine.clock)
    if machine.now == machine.cycle_start or machine.rounds_lots:
        machine.now = max(machine.now, machine.cycle_start + PAUSE * machine.cycle_length)
    machine.cycle += 1
    machine.cycle_start = machine.now
    if machine.reset_cycles and machine.cycle % machine.reset_cycles == 0:
        machine.clock = machine.now
