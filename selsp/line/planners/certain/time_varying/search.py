"""Simulated annealing over a cycle's runs, their order and their idle times."""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import hot
from selsp.core.timeline import Floats
from selsp.line.cycles.items import Items
from selsp.line.cycles.timing import LotSystem, Schedule
from selsp.line.planners.certain.time_varying.moves import (
    Draws,
    add_run,
    below,
    drop_run,
    exchange_runs,
    move_run,
    respace,
    shift_runs,
    stretch_cycle,
    swap_stretches,
)
from selsp.line.planners.certain.time_varying.state import (
    ITEM,
    RUN,
    Line,
    Records,
    Totals,
    add_up,
    copy,
    settle,
    sweep,
)

MOVES_A_LEG = 500
MAX_SWEEPS = 50
COOLING = 0.01
GROWTH = 1.25
"""Heat favours long cycles, so one annealing run may lengthen its cycle only this much."""


class Search(NamedTuple):
    """The settings of one annealing run."""

    price: float
    """What a time unit of the machine's capacity is worth."""
    max_runs: int
    moves: int
    heat: float
    """The first temperature, in units of the mean cost of a run."""
    held: float
    """The share of the moves that leave the frequencies alone. Dropping a run is easier than
    fitting one in, so heat alone thins the cycle."""


def anneal_schedule(items: Items, start: Schedule, search: Search, draws: Draws) -> Schedule:
    """The schedule at which annealing from `start` comes to rest."""
    size = len(start.sequence)
    if len(items) < 2:
        return start
    room = max(min(search.max_runs, int(GROWTH * size) + 3), size)
    runs, records = np.zeros(room, RUN), np.zeros(len(items), ITEM)
    runs["item"][:size], runs["idle"][:size] = start
    records["load"], records["holding"] = items.load, items.holding
    records["stretch"] = 1 / (1 - items.load * items.as_made)
    priced = items.costs + search.price * items.times
    line = Line(items.times, items.costs, priced, items.spare, not items.sequence_dependent)
    unit = LotSystem(items, start.sequence).cost(start.idle) / size
    temperatures = (
        unit * search.heat * np.geomspace(1, COOLING, max(search.moves // MOVES_A_LEG, 1))
    )
    held = int(search.held * len(temperatures))
    size = _cool(runs, runs.copy(), size, records, records.copy(), line, temperatures, held, draws)
    return Schedule(runs["item"][:size].astype(np.int64), runs["idle"][:size].copy())


@hot
def _cool(
    runs: Records,
    trial: Records,
    size: int,
    items: Records,
    trial_items: Records,
    line: Line,
    temperatures: Floats,
    held: int,
    draws: Draws,
) -> int:
    for leg, temperature in enumerate(temperatures):
        # No move reaches across the cycle's start, so each leg starts the cycle elsewhere.
        turn = below(draws, size)
        for place in range(size):
            trial[place] = runs[(place + turn) % size]
        copy(trial, runs, size)
        totals = add_up(runs, size, items, line, np.inf)
        cost = _cost(runs, size, items, line, totals, np.inf, 1e-4 * temperature)
        for _ in range(MOVES_A_LEG):
            allowance = -temperature * np.log(1 - draws.random())
            copy(runs, trial, size)
            copy(items, trial_items, len(items))
            new_size, new = _move(runs, trial, size, trial_items, line, totals, allowance, draws)
            if new_size != size and leg < held:
                continue
            hopeless = cost + 2 * (allowance + temperature)
            new_cost = _cost(trial, new_size, trial_items, line, new, hopeless, temperature / 50)
            if new_cost < cost + allowance:
                size, totals, cost = new_size, new, new_cost
                copy(trial, runs, size)
                copy(trial_items, items, len(items))
    return size


@hot
def _move(
    source: Records,
    runs: Records,
    size: int,
    items: Records,
    line: Line,
    totals: Totals,
    allowance: float,
    draws: Draws,
) -> tuple[int, Totals]:
    """Make one random move on `runs`, a copy of `source`."""
    length, choice = totals.length, draws.random()
    forward = draws.random() < 0.5
    most_idle = totals.idle if draws.random() < 0.5 else np.inf
    if choice < 0.03:
        length, most_idle = stretch_cycle(runs, size, length, draws), np.inf
    elif choice < 0.06:
        size = add_run(runs, size, items, line, length, draws)
    elif choice < 0.09:
        size = drop_run(runs, size, items, draws)
    elif choice < 0.19:
        size = respace(runs, size, items, line, length, draws)
    elif choice < 0.38 and totals.idle > 0:
        forward = shift_runs(runs, size, length, draws)
    elif choice < 0.5:
        forward = exchange_runs(source, runs, size, draws)
    elif size > 2 and choice < (0.65 if line.may_repeat else 0.9):
        swap_stretches(source, runs, size, line.priced, 2 * allowance * length, draws)
    else:
        forward = move_run(source, runs, size, draws)
    settle(runs, size, line.times, length, forward)
    return size, add_up(runs, size, items, line, most_idle)


@hot
def _cost(
    runs: Records,
    size: int,
    items: Records,
    line: Line,
    totals: Totals,
    hopeless: float,
    tolerance: float,
) -> float:
    """Sweep until the cost stands still within `tolerance`, or is seen to be `hopeless`."""
    even = totals.setup_cost / totals.length
    for item in range(len(items)):
        even += items[item]["holding"] * totals.length / items[item]["runs"]
    if not even < hopeless:
        return np.inf
    cost = np.inf
    for _ in range(MAX_SWEEPS):
        before, cost = cost, sweep(runs, size, items, line.times, totals)
        if cost > hopeless or abs(cost - before) < tolerance:
            break
    return cost
