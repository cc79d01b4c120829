"""The first pass of a simulation: the machine works through its sequence and writes a log."""

from selsp.core.jit import kernel
from selsp.core.timeline import Floats
from selsp.line.simulation.controls import (
    OVERPRODUCE,
    cut_to_bound,
    gated_lot,
    overproduce,
    wait_after_cycle,
    wait_after_run,
)
from selsp.line.simulation.records import Record, Records
from selsp.line.simulation.stock import ROUNDING, count_space, demand_until, note_space, read_ahead


@kernel
def run_until(
    times: Floats,
    totals: Floats,
    machines: Records,
    runs: Records,
    stocks: Records,
    setups: Floats,
    log: Records,
    until: float,
) -> None:
    """Work until the given time, or until the log is full. `setups[i, j]` is a time and a cost."""
    machine = machines[0]
    count_space(times, totals, machine, stocks, machine.now)
    while machine.now < until and machine.visits < len(log):
        run, visit = runs[machine.position], log[machine.visits]
        stock = stocks[run.product]
        _fix_lot(machine, run, stock, visit, demand_until(times, totals, stock, machine.now))
        if not visit.skipped:
            last, product = machine.product, run.product
            _set_up(machine, visit, setups[last, product, 0], setups[last, product, 1])
            cut_to_bound(machine, run, stock, visit)
            if machine.control == OVERPRODUCE:
                overproduce(times, totals, machine, run, stocks, visit)
        _produce(machine, stock, visit)
        _receive(machine, stock, visit, demand_until(times, totals, stock, visit.arrival))
        read_ahead(times, totals, stock.knot)
        wait_after_run(machine, run)
        _move_on(machine, len(runs))


@kernel
def _fix_lot(machine: Record, run: Record, stock: Record, visit: Record, demand: float) -> None:
    visit.position, visit.product = machine.position, run.product
    visit.setup_start = visit.start = machine.now
    visit.gate_demand = demand
    visit.cutback = visit.setup_cost = 0.0
    lot = gated_lot(run, stock, demand)
    visit.skipped = lot <= machine.skip_below * run.mean_lot and machine.skip_below >= 0
    visit.lot = 0.0 if visit.skipped else lot


@kernel
def _set_up(machine: Record, visit: Record, duration: float, cost: float) -> None:
    machine.product = visit.product
    visit.start += duration
    visit.setup_cost = cost


@kernel
def _produce(machine: Record, stock: Record, visit: Record) -> None:
    machine.now = visit.end = visit.start + visit.lot / stock.production_rate
    visit.arrival = visit.start if machine.as_made else visit.end


@kernel
def _receive(machine: Record, stock: Record, visit: Record, demand: float) -> None:
    visit.arrival_demand = demand
    visit.shortfall = demand - stock.supplied - ROUNDING * abs(demand)
    stock.supplied += visit.lot
    visit.supplied = stock.supplied
    note_space(machine, stock, demand)


@kernel
def _move_on(machine: Record, runs: int) -> None:
    machine.visits += 1
    machine.position += 1
    if machine.position == runs:
        machine.position = 0
        wait_after_cycle(machine)
