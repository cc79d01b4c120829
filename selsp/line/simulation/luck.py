"""How lucky a replication was. Each measure has the expectation 0, and so is a control variate."""

import math

import numpy as np

from selsp.core.jit import hot
from selsp.core.timeline import Floats
from selsp.line.plant import Plant
from selsp.line.simulation.demand import Stretch, renews_each_cycle, selling_time
from selsp.line.simulation.line import line_of
from selsp.line.simulation.records import STOCK, Records, records
from selsp.line.simulation.simulator import Outcome
from selsp.line.simulation.stock import demand_until
from selsp.stochastic.tapes import Tapes


def surprises(plant: Plant, stretch: Stretch) -> Floats:
    """Each product's demand in the window of a sampled stretch, less its expectation."""
    before, after = _demand_at(stretch.tapes, np.array(stretch.window[:2], float)).T
    expected = line_of(plant).demand * selling_time(plant.calendar, stretch.window)
    return np.asarray(after - before - expected)


def ill_timing(outcome: Outcome) -> float:
    """How far surprising work came when the line was behind already, which is when it hurts.

    It is the sum, over cycles, of the backlog of work as a cycle begins times the surprise in that
    cycle's work. The backlog cannot know of the surprise, so each term averages 0. The sum
    explains much of the service where orders are released by the clock and queue up, and elsewhere
    too little to be worth its time.
    """
    if not outcome.programme.control.traits.early_gate:
        return 0.0
    line, (start, end, cycle) = outcome.programme.line, outcome.stretch.window
    marks = cycle * np.arange(
        math.ceil(start / cycle), math.floor(end / cycle) + 1, dtype=np.float64
    )
    demand = _demand_at(outcome.stretch.tapes, marks)
    backlog = (1 / line.production_rate) @ demand
    _take_out_production(outcome.log, marks, backlog)
    weights = renews_each_cycle(line.plant, cycle) * (line.variance > 0) / line.production_rate
    return float(backlog[:-1] @ (np.diff(weights @ demand) - weights @ line.demand * cycle))


def _demand_at(tapes: Tapes, marks: Floats) -> Floats:
    """Each product's cumulative demand at some rising times."""
    readers = records(STOCK, len(tapes.flows), knot=tapes.first[:-1], flows=tapes.flows)
    demand = np.empty((len(readers), len(marks)))
    _read_tapes(*tapes[:2], readers, marks, demand)
    return demand


@hot
def _read_tapes(
    times: Floats, totals: Floats, readers: Records, marks: Floats, demand: Floats
) -> None:
    for product, reader in enumerate(readers):
        for mark in range(len(marks)):
            demand[product, mark] = demand_until(times, totals, reader, marks[mark])


@hot
def _take_out_production(log: Records, marks: Floats, backlog: Floats) -> None:
    """Less the time that the machine has spent on making lots by each mark."""
    place, made = 0, 0.0
    for mark in range(len(marks)):
        while place < len(log) and log[place].start < marks[mark]:
            place, made = place + 1, made + (log[place].end - log[place].start)
        backlog[mark] -= made - (max(log[place - 1].end - marks[mark], 0.0) if place else 0.0)
