"""A deterministic cyclic schedule, and the search over the cycle length (section 3.2)."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InputError
from selsp.core.timeline import Floats
from selsp.jobshop.plan import Control
from selsp.jobshop.simulation.policy import Policy
from selsp.jobshop.simulation.shop import Shop

TOLERANCE = 1e-9
"""Of a constraint, as a share of the cycle."""
RUNG = 1.04
LONGEST = 20
"""The longest cycle tried, in natural cycles."""


class Schedule(NamedTuple):
    """Start times (d) that keep the routings and never overlap at a work centre."""

    cycle: float
    starts: Floats
    cost: float
    """By the deterministic model."""
    slack: float
    """The share of the cycle outside the longest span of a work centre (gamma)."""

    def leaves(self, slack: float) -> bool:
        """Whether it meets constraint 3 with this slack."""
        return self.slack >= slack - TOLERANCE

    def policy(self, shop: Shop, control: Control) -> Policy:
        """The schedule, for the simulator."""
        periods = np.full(shop.demand.size, self.cycle)
        order = np.argsort(self.starts, kind="stable")
        return Policy(control, periods, np.zeros_like(periods), order, self.starts)

    def figures(self) -> dict[str, float]:
        """What a plan reports of it."""
        return {"deterministic_cost": self.cost, "schedule_slack": max(self.slack, 0.0)}


Scheduler = Callable[[float, float], Schedule | None]
"""A cheap schedule for a cycle that leaves a slack, if it finds one."""


def appraise(shop: Shop, cycle: float, starts: Floats) -> tuple[Floats, Floats]:
    """The cost and slack of each row of start times."""
    routings = shop.routings
    finishes, setup_starts = starts + cycle * routings.work, starts - routings.setup
    later = np.flatnonzero(routings.previous >= 0)
    waiting = (starts[:, later] - finishes[:, later - 1]) @ routings.wip_rate[later]
    spans = [
        finishes[:, here].max(axis=1) - setup_starts[:, here].min(axis=1)
        for here in (routings.machine == machine for machine in range(len(shop.machines)))
    ]
    return shop.cost_without_waiting(cycle) + waiting, 1 - np.max(spans, axis=0) / cycle


def time_scale(shop: Shop, cycle_unit: float | None) -> float:
    """The natural cycle, if the costs give the plant one."""
    scale = max(shop.natural_cycle, cycle_unit or 0.0)
    if math.isinf(scale):
        raise InputError("Every holding_cost is 0, so longer cycles are always cheaper; give one")
    if not scale:
        raise InputError(
            "No operation has a setup_time or setup_cost, so shorter cycles are always cheaper; "
            "give one, or an ordering_cost"
        )
    return scale


def on_grid(cycle: float, cycle_unit: float | None) -> float:
    """The nearest whole multiple of the unit (Phi, constraint 7)."""
    return max(round(cycle / cycle_unit), 1) * cycle_unit if cycle_unit else cycle


def cycle_ladder(shop: Shop, cycle_unit: float | None) -> list[float]:
    """The cycles to try, 4% apart."""
    scale = time_scale(shop, cycle_unit)
    lowest = max(shop.shortest_cycle, scale / 2)
    rungs = lowest * RUNG ** np.arange(math.log(LONGEST * scale / lowest, RUNG))
    return sorted({on_grid(cycle, cycle_unit) for cycle in rungs.tolist()})


def cheapest_schedule(
    shop: Shop, cycles: Sequence[float], scheduler: Scheduler, slack: float
) -> Schedule | None:
    """The two-level procedure: schedule each cycle that could beat the best so far.

    The paper instead assumes that cost is convex in the cycle. A batch may take more than a cycle
    to cross the shop, since only each work centre's own span is limited.
    """
    best = None
    for cycle in sorted(cycles, key=shop.cost_without_waiting):
        if best and shop.cost_without_waiting(cycle) >= best.cost:
            break
        if shop.loads(cycle).max() <= 1 - slack + TOLERANCE:
            found = scheduler(cycle, slack)
            if found and (not best or found.cost < best.cost):
                best = found
    return best


def no_schedule(shop: Shop, cycles: Sequence[float], what: str) -> str:
    """The reason for an `InfeasibleError`."""
    machine, load = max(shop.plant.net_utilisation.items(), key=lambda item: item[1])
    return (
        f"No cycle up to {cycles[-1]:.4g} has {what}. Processing alone takes {load:.1%} of work "
        f"centre {machine!r}, and fixed sequences waste some of the rest; try the method cbc"
    )
