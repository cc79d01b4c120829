"""Wagner and Smits's (2004) local search on the cost of a schedule under random demand."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field, PositiveInt

from selsp.core.errors import InfeasibleError
from selsp.core.model import Positive
from selsp.line.control import Control
from selsp.line.cycles.items import Items, Rates, before_each_run
from selsp.line.cycles.periods import Periods
from selsp.line.plan import Plan
from selsp.line.planners.adapting import LARGEST_MULTIPLIER, Tuning, at_mean_demand, tuned
from selsp.line.planners.certain.annealing import (
    Cooling,
    Multipliers,
    Neighbourhood,
    anneal,
    initial_solution,
)
from selsp.line.planners.certain.basic_period import repair
from selsp.line.planners.certain.buckets import fill_buckets
from selsp.line.planners.certain.frame import certain_items, without_repeats
from selsp.line.planners.certain.schedules import bucket_schedule, cheapest_rotation
from selsp.line.planners.control.release_queue import Prediction, predict
from selsp.line.plant import Plant
from selsp.line.simulation.line import Line, line_of
from selsp.line.simulation.programme import Programme
from selsp.stochastic.streams import Streams

Solution = tuple[Multipliers, float]
_STRETCH = 1.02
_STRETCHES = 400


def stochastic_annealing(
    plant: Plant,
    streams: Streams,
    *,
    temperature: Positive = 5.0,
    cooling: Annotated[float, Field(gt=0, lt=1)] = 0.8,
    plateau: PositiveInt = 50,
    plateaus: PositiveInt = 40,
    search: Annotated[int, Field(ge=0)] = 0,
    tuning: Tuning = "verified",
) -> Plan:
    """(R, S) releases on a power-of-two schedule. Each `search` number draws other moves."""
    model = ScheduleModel(line_of(plant), certain_items(at_mean_demand(plant)))
    start = model.start()
    draws = streams.child("annealing").generator(search)
    schedule = Cooling(temperature, cooling, plateau, plateaus)
    best = anneal(start, Neighbourhood(model.rates).step, model.cost, draws, schedule)
    if (found := model.analyse(best)) is None:
        raise InfeasibleError(
            "in no schedule tried do the waits of released orders settle; the line is too full "
            "for fixed release times. Use a method whose cycle can stretch, such as safety_stock"
        )
    programme, prediction = found
    figures = {
        "basic_period": best[1],
        "start_cost": model.cost(start),
        "planned_wait": float(prediction.waits.mean.mean()),
    }
    plan = programme.with_levels(prediction.levels).plan(prediction.cost)
    return tuned(plant, plan.replace(figures=figures), streams, tuning)


@dataclass(frozen=True)
class ScheduleModel:
    """From multipliers and a basic period to a schedule and its cost."""

    line: Line
    items: Items

    @cached_property
    def rates(self) -> Rates:
        """Bounds and buckets need one setup an item: its changeover in the cheapest rotation."""
        rotation = cheapest_rotation(self.items)
        places = np.argsort(rotation)
        return self.items.rates._replace(
            setup_time=before_each_run(self.items.times, rotation)[places],
            setup_cost=before_each_run(self.items.costs, rotation)[places],
        )

    def analyse(self, solution: Solution) -> tuple[Programme, Prediction] | None:
        """None unless every bucket fits and the waits settle."""
        periods = Periods(np.array(solution[0]), solution[1])
        if periods.multipliers.max() > LARGEST_MULTIPLIER:
            return None
        buckets = fill_buckets(self.rates, *periods, first_fit=False)
        if buckets.shortest_period > periods.period:
            return None
        sequence, idle = without_repeats(self.items, bucket_schedule(self.items, periods, buckets))
        if not idle.any():
            return None
        made, control = self.items.products[sequence], Control(name="periodic_release")
        programme = Programme.for_sequence(self.line, made, control, idle)
        prediction = predict(programme)
        return None if prediction is None else (programme, prediction)

    def cost(self, solution: Solution) -> float:
        """The model's cost a time unit; infinite where there is no schedule."""
        found = self.analyse(solution)
        return math.inf if found is None else found[1].cost

    def start(self) -> Solution:
        """Algorithm 1, with the period lengthened while that pays: a full line's has no slack."""
        periods = initial_solution(self.rates).periods
        if periods.multipliers.max() > LARGEST_MULTIPLIER:
            fewer = periods.multipliers.clip(max=LARGEST_MULTIPLIER)
            periods = repair(self.rates, fewer, halve=False).periods
        multipliers, period = tuple(periods.multipliers.tolist()), periods.period
        least = self.cost((multipliers, period))
        for _ in range(_STRETCHES):
            cost = self.cost((multipliers, period * _STRETCH))
            if math.isfinite(least) and cost >= least:
                break
            period, least = period * _STRETCH, cost
        return multipliers, period
