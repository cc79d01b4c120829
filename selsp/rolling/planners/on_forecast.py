"""Show a plan that follows demand by what it makes if demand equals the forecast."""

import numpy as np

from selsp.rolling.plan import Plan, lots_of
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.scores import score
from selsp.rolling.simulation.simulator import simulate


def on_the_forecast(plant: Plant, plan: Plan) -> Plan:
    """The plan with those lots, and with their cost unless it has a better estimate."""
    whole = np.diff(plant.forecast.cumsum(axis=1).round(), prepend=0)
    demand = np.where(plant.whole_units[:, None], whole, plant.forecast)
    (interval,), log = simulate(plant, plan, [demand])
    cost = score(plant, [interval], log).cost if plan.cost is None else plan.cost
    return plan.replace(lots=lots_of(plant, interval.lots, interval.places), cost=cost)
