"""The default method: a cyclic plan, unless first come, first served is cheaper."""

import math
from contextlib import suppress

import numpy as np

from selsp.core.errors import InfeasibleError
from selsp.core.model import Positive
from selsp.core.progress import announce
from selsp.jobshop.plan import Plan
from selsp.jobshop.planners.cbc import CostModel, first_come
from selsp.jobshop.planners.cpp_search import plan_cpp_search
from selsp.jobshop.planners.levels import tuned_cost, tuned_plan
from selsp.jobshop.planners.options import Budget, Share
from selsp.jobshop.planners.schedule import on_grid
from selsp.jobshop.plant import Plant
from selsp.jobshop.simulation.policy import Policy, read_plan
from selsp.jobshop.simulation.shop import Shop
from selsp.stochastic.streams import Streams

RUNS = 3
"""Of each control, on demand that neither was chosen on."""


def plan_cpp_or_cbc(
    plant: Plant,
    streams: Streams,
    *,
    moves: Budget = 5_000,
    trial_cycles: Budget = 1_000,
    cycle_unit: Positive | None = None,
    precision: Share = 0.004,
) -> Plan:
    """The plan of `cpp_search` or that of `cbc`, whichever costs less at the service targets.

    A cyclic plan is cheaper on most shops. But where long routings cross at a high load, fixed
    sequences need a very long cycle or cannot keep up at all.
    """
    shop = Shop(plant)
    rival = _first_come_on_grid(shop, cycle_unit)
    with suppress(InfeasibleError):
        cyclic = plan_cpp_search(
            plant,
            streams,
            moves=moves,
            trial_cycles=trial_cycles,
            cycle_unit=cycle_unit,
            precision=precision,
        )
        announce("comparing with first come, first served")
        if _cost(shop, read_plan(shop, cyclic)[0], streams) <= _cost(shop, rival, streams):
            return cyclic
    announce("verifying service")
    return tuned_plan(shop, rival, streams, precision)


def _cost(shop: Shop, policy: Policy, streams: Streams) -> float:
    return sum(tuned_cost(shop, policy, streams.child(f"choice {run}")) for run in range(RUNS))


def _first_come_on_grid(shop: Shop, unit: float | None) -> Policy:
    """CBC's policy. With a unit, every review falls on a whole multiple of it."""
    model = CostModel(shop)
    best = model.best_periods()
    if not unit:
        return first_come(best)
    periods = np.array([on_grid(period, unit) for period in best])
    if (model.workable(periods) > periods).any():
        periods = np.array([unit * math.ceil(period / unit) for period in best])
    staggered = first_come(periods)
    return staggered._replace(offsets=unit * np.floor(staggered.offsets / unit))
