"""Run a plan against demand, one evaluation interval after another."""

from collections.abc import Iterable, Iterator
from itertools import tee

from selsp.core.timeline import Floats
from selsp.rolling.plan import Plan
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.asking import RuleSchedule
from selsp.rolling.simulation.hindsight import Hindsight
from selsp.rolling.simulation.period import Interval
from selsp.rolling.simulation.rolling_schedule import RollingSchedule
from selsp.rolling.simulation.schedule import FixedLots, Log, Schedule
from selsp.rolling.simulation.static_schedule import StaticSchedule


def continues(plant: Plant, plan: Plan) -> bool:
    """Whether an interval begins where the last one ended, and not from the initial stock."""
    return plant.repeats and plan.follows_demand


def simulate(
    plant: Plant, plan: Plan, demands: Iterable[Floats], warm_up: int = 0
) -> tuple[Iterator[Interval], Log]:
    """One interval for each demand, leaving out those of the warm-up.

    They are run as they are read, so a long simulation needs little memory. The log is whole once
    the last has been read.
    """
    schedule, demands = _schedule(plant, plan, demands)
    log = Log()

    def intervals() -> Iterator[Interval]:
        start = plant.column("initial_stock"), plant.first_setup
        stock, setup = start
        for number, demand in enumerate(demands):
            if number == warm_up:
                schedule.log = log
            if not (number and continues(plant, plan)):
                stock, setup = start
                schedule.restart()
            interval, setup = schedule.run(stock, setup, demand)
            stock = interval.stock[:, -1]
            if number >= warm_up:
                yield interval

    return intervals(), log


def _schedule(
    plant: Plant, plan: Plan, demands: Iterable[Floats]
) -> tuple[Schedule, Iterable[Floats]]:
    if plan.rule is not None:
        return RuleSchedule(plant, plan.rule, plan.levels(plant)), demands
    if plan.policy is None:
        return FixedLots(plant, plan), demands
    if plan.policy.name == "hindsight":
        foreseen, demands = tee(demands)
        return Hindsight(plant, plan.policy, foreseen), demands
    if plan.policy.name == "static_uncertainty":
        return StaticSchedule(plant, plan.policy), demands
    return RollingSchedule(plant, plan.policy), demands
