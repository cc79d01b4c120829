"""Time-varying lots: any whole frequencies, a searched sequence, and the best idle times."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from selsp.core.errors import InfeasibleError
from selsp.line.cycles.bounds import Relaxation, capacity_bound
from selsp.line.cycles.items import Items
from selsp.line.cycles.timing import EXACTLY, LotSystem, Schedule
from selsp.line.plan import Plan
from selsp.line.planners.adapting import at_mean_demand, for_the_real_line
from selsp.line.planners.certain import basic_period, brander
from selsp.line.planners.certain.annealing import annealing
from selsp.line.planners.certain.frame import certain_items, finished
from selsp.line.planners.certain.schedules import MAX_RUNS
from selsp.line.planners.certain.time_varying.search import Search, anneal_schedule
from selsp.line.planners.certain.time_varying.starts import ideal_schedules
from selsp.line.plant import Plant
from selsp.stochastic.streams import Streams

ROUNDS = ((16, 0.25, 0.3), (6, 0.25, 0.0), (3, 0.2, 0.1), (2, 0.3, 0.4))
"""Each round of the race: its entrants, its share of the work, and `Search.held`."""
WORK_AN_ITEM = 6.5e6
"""Work is counted in runs visited: a move visits each run of its cycle once."""
FEW = 20
OVERHEAD_OF_A_MOVE = 40
HEAT_RANGE = (0.015, 0.1)
ROUGHLY = 1e-7
"""The tolerance of idle times during the race."""


class Entrant(NamedTuple):
    """A schedule with its exact cost."""

    cost: float
    schedule: Schedule


def time_varying(
    plant: Plant,
    streams: Streams,
    *,
    max_runs: Annotated[int, Field(ge=1, le=MAX_RUNS)] | None = None,
    effort: Annotated[float, Field(gt=0, le=1000)] = 1.0,
) -> Plan:
    """Race annealing runs that start from the bound's frequencies and the published methods."""
    items, real = certain_items(plant), plant
    plant = plant if plant.is_ideal else at_mean_demand(plant).replace(storage=plant.storage)
    if max_runs is not None and max_runs < len(items):
        raise InfeasibleError(
            f"max_runs is {max_runs}, but {len(items)} products have demand and each needs a run"
        )
    limit = max_runs or min(max(200, 12 * len(items)), MAX_RUNS)
    relaxed = capacity_bound(items)
    published = [_entrant(items, each) for each in _published_schedules(plant, items, streams)]
    published = [each for each in published if _runs(each) <= (max_runs or MAX_RUNS)]
    field = [each for each in published if _runs(each) <= limit]
    field += [_entrant(items, each) for each in ideal_schedules(items, relaxed.frequencies, limit)]
    work = effort * WORK_AN_ITEM * min(max(len(items), FEW), 100) * share_of_work(len(items))
    found = _race(items, field, relaxed, limit, work, streams.child("time_varying"))
    for rivals in filter(None, (published, found)):
        found.append(_retimed(items, min(rivals, key=_cost).schedule))
    return for_the_real_line(real, _cheapest_that_fits(plant, items, found + published))


def share_of_work(items: int) -> float:
    """With few items, a whole search comes to rest much sooner."""
    return min(max((items / FEW) ** 2, 0.3), 1.0)


def _race(
    items: Items, field: list[Entrant], bound: Relaxation, limit: int, work: float, streams: Streams
) -> list[Entrant]:
    """Anneal the best entrants of each round for longer. Returns every schedule met."""
    met, draws = list(field), streams.generator()
    for count, share, held in ROUNDS:
        field = _leaders(field, bound.cost)[:count]
        for place, entrant in enumerate(field):
            moves = int(work * share / len(field) / (_runs(entrant) + OVERHEAD_OF_A_MOVE))
            # The further a schedule is from the bound, the more of it should melt.
            heat = float(np.clip(2.5 * (1 - bound.cost / entrant.cost), *HEAT_RANGE))
            search = Search(bound.price, limit, moves, heat, held)
            schedule = anneal_schedule(items, entrant.schedule, search, draws)
            field[place] = min(entrant, _retimed(items, schedule, ROUGHLY), key=_cost)
        met += field
    return met


def _leaders(field: list[Entrant], bound: float) -> list[Entrant]:
    """The distinct entrants that are not hopelessly behind, best first."""
    ranked = sorted({f"{each.cost:.7g}": each for each in field}.values(), key=_cost)
    reach = 4 * (ranked[0].cost - bound) + 0.1 * bound
    return [each for each in ranked if each.cost - bound <= reach]


def _published_schedules(plant: Plant, items: Items, streams: Streams) -> Iterator[Schedule]:
    methods: list[Callable[[Plant], Plan]] = [
        basic_period.common_cycle,
        basic_period.bomberger,
        basic_period.doll_whybark,
        basic_period.haessler,
        basic_period.segerstedt,
        brander.frequency_doubling,
        brander.disassembly,
        brander.changeover_doubling,
        partial(annealing, streams=streams),
    ]
    item = {plant.names[product]: index for index, product in enumerate(items.products)}
    for method in methods:
        with suppress(InfeasibleError):
            runs = method(plant).runs
            sequence, idle = [item[run.product] for run in runs], [run.idle for run in runs]
            yield Schedule(np.array(sequence), np.array(idle))


def _cheapest_that_fits(plant: Plant, items: Items, entrants: list[Entrant]) -> Plan:
    """Cutting idle time to fit the storage makes a plan dearer, so the next may be better."""
    best, least = None, np.inf
    for cost, schedule in sorted(entrants, key=_cost):
        if cost >= least:
            break
        with suppress(InfeasibleError):
            plan = finished(plant, items, schedule, cost)
            idle = np.array([run.idle for run in plan.runs])
            if (fitted := LotSystem(items, schedule.sequence).cost(idle)) < least:
                best, least = plan.replace(cost=fitted), fitted
    if best is None:
        raise InfeasibleError(
            f"no cycle that was found fits the storage of {plant.storage}, even with no idle time"
        )
    return best


def _entrant(items: Items, schedule: Schedule) -> Entrant:
    return Entrant(LotSystem(items, schedule.sequence).cost(schedule.idle), schedule)


def _retimed(items: Items, schedule: Schedule, tolerance: float = EXACTLY) -> Entrant:
    system = LotSystem(items, schedule.sequence)
    idle = system.best_idle(schedule.idle, tolerance)
    return Entrant(system.cost(idle), Schedule(schedule.sequence, idle))


def _cost(entrant: Entrant) -> float:
    return entrant.cost


def _runs(entrant: Entrant) -> int:
    return len(entrant.schedule.sequence)
