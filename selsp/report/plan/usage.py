"""How a line spends its time under a plan, which the plan's own rows do not say.

A wheel that skips runs, say, comes round sooner than its rows add up to.
"""

from typing import NamedTuple

import numpy as np

from selsp import line
from selsp.core.timeline import Floats
from selsp.line.cycles.exact import Cycle
from selsp.line.scoring import is_exact
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.streams import Streams


class Usage(NamedTuple):
    """Means a time unit, with one entry for each of the plan's runs. Times are shares."""

    turns: Floats
    """How often the run's turn comes."""
    runs: Floats
    """How often it is made."""
    output: Floats
    changing: Floats
    making: Floats
    idling: Floats
    """From its end to the next turn of any run."""
    left: Floats
    """The stock on hand just before each of its lots arrives, summed."""


def usage_of(plant: line.Plant, plan: line.Plan, streams: Streams) -> Usage:
    """Exact where the score is, and otherwise from the first stretch of demand in `streams`."""
    if is_exact(plant, plan):
        return _of_cycle(Cycle.of(plant, plan), plan)
    programme = Programme.of(plant, plan)
    window = window_for(programme, line.Evaluation().cycles)
    visits = simulate(programme, sample(plant, window, streams)).clocked_visits
    made = ~visits["skipped"]
    columns = (
        np.ones(len(visits)),
        made,
        visits["lot"],
        visits["start"] - visits["setup_start"],
        visits["end"] - visits["start"],
        np.append(visits["setup_start"][1:], visits["end"][-1:]) - visits["end"],
        made * np.maximum(-visits["shortfall"], 0.0),
    )
    totals = [np.bincount(visits["position"], each, len(programme.sequence)) for each in columns]
    places = plan.sequence(plant) if plan.rule else slice(None)  # A rule's are by product.
    return Usage(*np.array(totals)[:, places] / (window.end - window.start))


def _of_cycle(cycle: Cycle, plan: line.Plan) -> Usage:
    once, idle = np.ones(len(plan.runs)), [run.idle for run in plan.runs]
    times = cycle.starts - cycle.setup_starts, cycle.ends - cycle.starts, idle
    return Usage(*np.array([once, once, cycle.lots, *times, 0 * once]) / cycle.length)
