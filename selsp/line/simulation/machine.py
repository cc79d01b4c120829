"""The first pass of a simulation: the machine works through its sequence and writes a log."""

from selsp.core.jit import hot, inlined
from selsp.core.timeline import Floats
from selsp.line.simulation.controls.cyclic import (
    cut_to_bound,
    gate_time,
    gated_lot,
    overproduce,
    wait_after_cycle,
    wait_after_run,
)
from selsp.line.simulation.durations import run_time, setup_factor
from selsp.line.simulation.lots import is_needless, rounded_down, rounded_up
from selsp.line.simulation.records import Record, Records
from selsp.line.simulation.stock import (
    ROUNDING,
    count_space,
    deepest_in_run,
    demand_until,
    note_space,
    read_ahead,
)


@hot
def run_until(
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
    """Work until the given time, or until the log is full. `setups[i, j]` is a time and a cost."""
    machine = machines[0]
    count_space(times, totals, machine, stocks, machine.now)
    while machine.now < until and machine.visits < len(log):
        make_run(times, totals, machine, runs, stocks, setups, noise, log)
        wait_after_run(machine, runs[machine.position])
        move_on(machine, len(runs))


@inlined
def make_run(
    times: Floats,
    totals: Floats,
    machine: Record,
    runs: Records,
    stocks: Records,
    setups: Floats,
    noise: Floats,
    log: Records,
) -> None:
    """Make and log the run at the machine's position. `noise` is empty if times are certain."""
    run, visit = runs[machine.position], log[machine.visits]
    stock = stocks[run.product]
    _fix_lot(machine, run, stock, visit, demand_until(times, totals, stock, gate_time(machine)))
    if not visit.skipped:
        _set_up(machine, stock, visit, setups, noise)
        if machine.late_gate:
            visit.gate_demand = demand_until(times, totals, stock, visit.start)
            visit.lot = gated_lot(run, stock, visit.gate_demand)
        if machine.rounds_lots:
            visit.lot = rounded_up(stock, visit.lot)
        cut_to_bound(machine, run, stock, visit)
        if machine.overproduces:
            overproduce(times, totals, machine, run, stocks, visit)
        if machine.rounds_lots:  # A control's bounds give way to the least lot.
            lot = rounded_down(stock, visit.lot)
            visit.cutback = max(visit.cutback + visit.lot - lot, 0.0) if visit.cutback else 0.0
            visit.lot = lot
    _finish(times, totals, machine, stock, visit, noise)


@inlined
def make_lot(
    times: Floats,
    totals: Floats,
    machine: Record,
    stocks: Records,
    setups: Floats,
    noise: Floats,
    visit: Record,
    product: int,
    lot: float,
) -> None:
    """Set up for a product and make a given lot of it, rounded up to one that is allowed."""
    stock = stocks[product]
    _begin(machine, visit, product, product, demand_until(times, totals, stock, machine.now))
    visit.lot, visit.skipped = rounded_up(stock, lot) if machine.rounds_lots else lot, False
    _set_up(machine, stock, visit, setups, noise)
    _finish(times, totals, machine, stock, visit, noise)


@inlined
def _finish(
    times: Floats, totals: Floats, machine: Record, stock: Record, visit: Record, noise: Floats
) -> None:
    if len(noise):
        _produce(machine, visit, run_time(stock, visit.lot, noise[machine.visits, 1]))
    else:
        _produce(machine, visit, visit.lot / stock.production_rate)
    demand = demand_until(times, totals, stock, visit.arrival)
    visit.arrival_demand = demand
    visit.shortfall = demand - stock.supplied - ROUNDING * abs(demand)
    if stock.floor == 0 and not visit.skipped:
        stock.supplied = max(stock.supplied, demand)
        if visit.arrival < visit.end:
            stock.supplied = max(stock.supplied, deepest_in_run(times, totals, stock, visit))
    stock.supplied += visit.lot
    visit.supplied = stock.supplied
    note_space(machine, stock, demand)
    read_ahead(times, totals, stock.knot)
    machine.visits += 1


@hot
def _fix_lot(machine: Record, run: Record, stock: Record, visit: Record, demand: float) -> None:
    _begin(machine, visit, machine.position, run.product, demand)
    lot = gated_lot(run, stock, demand)
    visit.skipped = lot <= machine.skip_below * run.mean_lot and machine.skip_below >= 0
    if machine.rounds_lots:
        stock.fixed_lot = run.fixed_lot
        visit.skipped |= is_needless(stock, lot)
    visit.lot = 0.0 if visit.skipped else lot


@hot
def _begin(machine: Record, visit: Record, position: int, product: int, demand: float) -> None:
    visit.position, visit.product = position, product
    visit.setup_start = visit.start = machine.now
    visit.gate_demand = demand
    visit.cutback = visit.setup_cost = 0.0


@inlined
def _set_up(machine: Record, stock: Record, visit: Record, setups: Floats, noise: Floats) -> None:
    factor = setup_factor(stock, noise[machine.visits, 0]) if len(noise) else 1.0
    visit.start += factor * setups[machine.product, visit.product, 0]
    visit.setup_cost = setups[machine.product, visit.product, 1]
    machine.product = visit.product


@hot
def _produce(machine: Record, visit: Record, duration: float) -> None:
    machine.now = visit.end = visit.start + duration
    visit.arrival = visit.start if machine.as_made else visit.end


@hot
def move_on(machine: Record, runs: int) -> None:
    """Go to the next run of the sequence."""
    machine.position += 1
    if machine.position == runs:
        machine.position = 0
        wait_after_cycle(machine)
