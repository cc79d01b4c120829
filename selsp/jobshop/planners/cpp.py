"""Cyclical production planning as published (Van Nyen, Bertrand and Van Ooijen, section 3)."""

from itertools import count
from typing import Literal

from selsp.core.errors import InfeasibleError
from selsp.core.model import Positive
from selsp.jobshop.plan import Control, Plan
from selsp.jobshop.planners.annealer import Annealer
from selsp.jobshop.planners.levels import tuned_plan
from selsp.jobshop.planners.options import Budget, Share
from selsp.jobshop.planners.sampler import Sampler
from selsp.jobshop.planners.schedule import (
    Schedule,
    Scheduler,
    cheapest_schedule,
    cycle_ladder,
    no_schedule,
)
from selsp.jobshop.planners.stability import is_stable
from selsp.jobshop.plant import Plant
from selsp.jobshop.simulation.shop import Shop
from selsp.stochastic.streams import Streams


def plan_cpp(
    plant: Plant,
    streams: Streams,
    *,
    scheduler: Literal["non_delay", "active", "annealing"] = "non_delay",
    samples: Budget = 1_000,
    slack_step: Share = 0.01,
    cycle_unit: Positive | None = None,
    precision: Share = 0.004,
) -> Plan:
    """Raise the slack until the cheapest deterministic schedule is stable, then tune its levels.

    The paper does not say which kind of schedule it samples; `non_delay` gives cheaper plans.
    `annealing` swaps in our scheduler, with `samples` moves, to show what sampling costs.
    """
    shop = Shop(plant)
    cycles = cycle_ladder(shop, cycle_unit)
    schedule_for: Scheduler = Sampler(shop, streams, samples, active=scheduler == "active")
    control: Control = "sequence"
    if scheduler == "annealing":
        schedule_for, control = Annealer(shop, streams, samples), "timetable"
    unstable: Schedule | None = None
    for step in count():
        slack = step * slack_step
        if unstable and unstable.leaves(slack):
            continue
        schedule = cheapest_schedule(shop, cycles, schedule_for, slack)
        if schedule is None:
            break
        policy = schedule.policy(shop, control)
        if is_stable(shop, policy, streams):
            return tuned_plan(shop, policy, streams, precision).replace(figures=schedule.figures())
        unstable = schedule
    what = f"a schedule with {slack:.1%} slack, and those with less are unstable"
    raise InfeasibleError(no_schedule(shop, cycles, what if unstable else "a schedule that fits"))
