"""Move a rule's base stocks until they meet the plant's targets, or cost least."""

import math

import numpy as np
from scipy.optimize import brentq

from selsp.core.errors import InfeasibleError, InputError
from selsp.core.timeline import Floats
from selsp.rolling.plan import Plan
from selsp.rolling.plant import Plant, Product
from selsp.rolling.simulation.demand import Demand
from selsp.rolling.simulation.simulator import simulate
from selsp.stochastic.streams import Streams

_PERIODS, _MOST_CELLS, _FEWEST_INTERVALS = 20_000, 1_000_000, 10
_ROUNDS = 8
_SETTLED = 0.02
"""A shift counts as none below this share of a period's demand and its spread."""
_MOST_MISS = 0.01


def tune_base_stocks(plant: Plant, plan: Plan, streams: Streams) -> Plan:
    """A rule that reads only `stock - base_stock` needs one round, and any other a few."""
    if plan.rule is None:
        raise InputError("Only a lot-sizing plan with a rule has base stocks to tune.")
    periods = min(_PERIODS, _MOST_CELLS / len(plant.products))
    count = max(math.ceil(periods / plant.periods), _FEWEST_INTERVALS)
    source, streams = Demand(plant), streams.child("base stocks")
    demands = [source.draw(streams, interval) for interval in range(-1, count)]
    demand = np.hstack(demands[1:])
    negligible = _SETTLED * (demand.mean(axis=1) + demand.std(axis=1))
    for rounds_left in reversed(range(_ROUNDS)):
        stock = np.hstack([interval.stock for interval in simulate(plant, plan, demands, 1)[0]])
        shifts = np.array([*map(_shift, plant.products, stock, demand)])
        if not rounds_left or (np.abs(shifts) <= negligible).all():
            break
        levels = plan.levels(plant) + shifts
        plan = plan.replace(base_stocks=dict(zip(plant.names, levels.tolist(), strict=True)))
    require_steady(plant, stock)
    for product, own, wanted in zip(plant.products, stock, demand, strict=True):
        if (fill := _fill_rate(own, wanted)) < (product.service_level or 0) - _MOST_MISS:
            raise InfeasibleError(
                f"no base stock brings {product.name!r} to its target: its fill rate stays at "
                f"{fill:.1%}. The rule must read state.base_stock, and have the capacity to keep up"
            )
    return plan


def require_steady(plant: Plant, stock: Floats) -> None:
    """Refuse stocks that move one way from each tenth of a long simulation to the next."""
    means = np.array([part.mean(axis=1) for part in np.array_split(stock, 10, axis=1)])
    changes = np.diff(means, axis=0)
    drifts = (changes < 0).all(axis=0) | (changes > 0).all(axis=0)
    is_far = np.abs(means[-1] - means[0]) > 10 * plant.forecast.mean(axis=1)
    for row in np.flatnonzero(drifts & is_far & plant.repeats):
        raise InfeasibleError(
            f"the rule has no steady state: the stock of {plant.names[row]!r} moves from "
            f"{means[0, row]:,.6g} to {means[-1, row]:,.6g} over {stock.shape[1]:,} periods. Make "
            "as much as is sold, with fewer setups if their time is lacking"
        )


def _shift(product: Product, stock: Floats, demand: Floats) -> float:
    """What must be added to all these closing stocks. A target goes before a backorder cost."""
    if not demand.any():
        return 0.0
    shifts = []
    if product.backorder_cost:
        share = product.holding_cost / (product.holding_cost + product.backorder_cost)
        shifts.append(-float(np.quantile(stock, share, method="inverted_cdf")))
    if (target := product.service_level) is not None:
        ends = -(stock + demand).max(), -stock.min()
        shift = brentq(lambda shift: _fill_rate(stock + shift, demand) - target, *ends)
        shifts.append(math.ceil(shift - 1e-9) if product.demand_probabilities else shift)
    return max(shifts)


def _fill_rate(stock: Floats, demand: Floats) -> float:
    return float(1 - np.clip(-stock, 0, demand).sum() / demand.sum()) if demand.any() else 1.0
