"""`dispatch_periods`: learn a network for the plant, and make it a rule."""

from copy import deepcopy

import numpy as np

from selsp.core.errors import InfeasibleError
from selsp.rolling.plan import Plan
from selsp.rolling.planners.dispatch.learning import Learner
from selsp.rolling.planners.dispatch.network import parameters
from selsp.rolling.planners.dispatch.rule import dispatch_periods_rule
from selsp.rolling.planners.economics import require_steady_plant
from selsp.rolling.planners.on_forecast import on_the_forecast
from selsp.rolling.planners.trials import Effort, Trial
from selsp.rolling.plant import Plant
from selsp.rolling.rule import Rule
from selsp.rolling.simulation.tuning import tune_base_stocks
from selsp.stochastic.streams import Streams

MAX_PRODUCTS = 100
_WORK, _SAMPLES = 60_000_000, (1_500_000, 6_000_000)
"""A sample takes about as long as its products, and five more."""
_STAGES, _MUCH_WORSE = 20, 1.3
_RATE, _RISE = 0.006, 100
_FIRST_FORGETTING, _FORGETTING_A_PRODUCT = 0.3, 0.0007
"""The discount on what is learnt falls until halfway, and less far with many products."""


def dispatch_periods(plant: Plant, streams: Streams, *, effort: Effort = 1.0) -> Plan:
    """A rule that chooses each period's lots by a learnt cost of the stocks that they leave.

    `effort` scales the number of simulated periods that it learns from, the figure `samples`.
    `setbacks` counts the stages of learning that went wrong and were undone.
    """
    count = len(plant.products)
    if count > MAX_PRODUCTS:
        raise InfeasibleError(
            f"dispatch_periods takes {MAX_PRODUCTS} products, not {count:,}; use the method ambs"
        )
    require_steady_plant(plant, "dispatch_periods")
    samples = round(effort * np.clip(_WORK / (count + 5), *_SAMPLES))
    rule, setbacks = _learnt_rule(plant, samples, streams)
    plan = Plan(rule=rule, figures={"samples": samples, "setbacks": setbacks})
    return on_the_forecast(plant, tune_base_stocks(plant, plan, streams))


def _learnt_rule(plant: Plant, samples: int, streams: Streams) -> tuple[Rule, int]:
    """A stage that leaves the rule much worse is undone, and learning then looks less far ahead."""
    learner = Learner(plant, streams.child("learning").generator())
    check = Trial(plant, streams.child("stages"), 2_000)
    updates, setbacks = max(samples // learner.copies, _STAGES), 0
    least_cost, last_forgetting = np.inf, max(0.01, len(plant.products) * _FORGETTING_A_PRODUCT)
    for done in np.array_split(np.arange(updates), _STAGES):
        rates = _RATE * np.minimum(1 - done / updates, (done + 1) / _RISE)
        ends = np.log([_FIRST_FORGETTING, min(last_forgetting * 2**setbacks, _FIRST_FORGETTING)])
        learner.train(int(done[0]), rates, 1 - np.exp(np.interp(done / updates, (0, 0.5), ends)))
        rule = Rule(function=dispatch_periods_rule, params=parameters(learner.network))
        if (cost := check.cost(rule)) < least_cost:
            least_cost, best, kept = cost, rule, deepcopy(learner.progress)
        elif cost > _MUCH_WORSE * least_cost:
            setbacks += 1
            for array, earlier in zip(learner.progress, kept, strict=True):
                array[...] = earlier
    return min(rule, best, key=Trial(plant, streams.child("play-off"), 50_000).cost), setbacks
