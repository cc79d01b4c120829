"""`ambs`: the aggregate modified base-stock heuristic of van Hezewijk et al. (2023, 2025)."""

import math
from itertools import product as combinations
from typing import NamedTuple

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats
from selsp.rolling.plan import Plan
from selsp.rolling.planners.economics import Economics
from selsp.rolling.planners.on_forecast import on_the_forecast
from selsp.rolling.planners.trials import Effort, Trial
from selsp.rolling.plant import NO_SETUP, Plant
from selsp.rolling.rule import Rule, State
from selsp.rolling.simulation.safety_stock import expected_backlog
from selsp.rolling.simulation.tuning import require_steady, tune_base_stocks
from selsp.stochastic.streams import Streams

_THRESHOLDS = (0.03, 0.06, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 1.0, 1.5)
_LEVELS = np.arange(0.5, 1.51, 0.05).round(2).tolist()
_ROUNDS = ((12_000, 100), (80_000, 12), (500_000, 1))
"""The products times periods on which settings are tried, and how many settings go on."""
_STEPS_A_PERIOD = 20


class Setting(NamedTuple):
    """The heuristic's three parameters, B, H and Z."""

    backlog_threshold: float
    """The expected backlog, in periods of mean demand, above which a product is made."""
    level: float
    """In economic lots: what the products that are set up are then filled to."""
    most_setups: int


def ambs(plant: Plant, streams: Streams, *, effort: Effort = 1.0) -> Plan:
    """Make what is about to run out, and then fill up what is set up.

    The three parameters come from a grid, by simulation, and are given in the plan's figures.
    `effort` scales the simulations.
    """
    economics = Economics.of(plant)
    fine = economics.mean / _STEPS_A_PERIOD
    figures = np.where(plant.whole_units, np.ceil(fine), fine), economics.mean, economics.lot

    def rule(setting: Setting) -> Rule:
        return Rule(function=ambs_rule, params=np.concatenate([setting, *figures]).tolist())

    usual = float((economics.mean / economics.lot).sum())
    limits = np.linspace(max(math.floor(usual), 1), 1.5 * usual + 2, 5).clip(max=len(fine))
    grid = combinations(_THRESHOLDS, _LEVELS, np.unique(limits.round()).tolist())
    settings = [Setting(*values) for values in grid]
    for size, kept in _ROUNDS:
        periods = math.ceil(effort * max(size / len(fine), size / 20))
        trial = Trial(plant, streams.child(f"ambs {size}"), max(periods, 100))
        costs = [trial.cost(rule(setting)) for setting in settings]
        settings = [settings[index] for index in np.argsort(costs, kind="stable")[:kept]]
    plan = Plan(rule=rule(settings[0]), figures=settings[0]._asdict())
    if any(product.service_level is not None for product in plant.products):
        plan = tune_base_stocks(plant, plan, streams)
    else:
        require_steady(plant, trial.run(rule(settings[0])).stock)
    return on_the_forecast(plant, plan)


@kernel
def ambs_rule(state: State, params: Floats) -> Floats:
    """`params` holds a `Setting`, and then every product's step, mean demand and economic lot."""
    count = len(state.stock)
    if len(params) != 3 + 3 * count or not params[3:].min() > 0:
        raise ValueError("the parameters are not those of ambs for this plant")
    stock, carried = state.stock - state.base_stock, state.setup if state.carry_over else NO_SETUP
    step, mean, lot = params[3:].reshape(3, count)
    lots, free = _against_backlog(state, stock, carried, params[0], params[2], step, mean)
    is_set_up = (lots > 0) | (np.arange(count) == carried)
    order = np.flatnonzero(is_set_up)
    for product in order[np.argsort(-(stock[order] + lots[order]) / mean[order])]:
        lack = params[1] * lot[product] - stock[product] - lots[product]
        more = max(min(lack, free / state.unit_time[product]), 0.0)
        more = np.floor(more + 1e-9) if state.demand_probabilities[product].any() else more
        lots[product] += more
        free -= more * state.unit_time[product]
    cover = np.where(order == carried, np.inf, (stock[order] + lots[order]) / mean[order])
    order = order[np.argsort(-cover)]
    return np.column_stack((order * 1.0, lots[order]))


@kernel
def _against_backlog(
    state: State,
    stock: Floats,
    carried: int,
    threshold: float,
    setups_left: float,
    step: Floats,
    mean: Floats,
) -> tuple[Floats, float]:
    """Add a step at a time to the largest expected backlog. Also gives the time left free."""
    lots, free = np.zeros(len(stock)), state.capacity
    backlog = np.empty(len(stock))
    for product in range(len(stock)):
        backlog[product] = _backlog(state, product, stock[product]) / mean[product]
    while backlog.max() > max(threshold, 0.0):
        product = int(backlog.argmax())
        is_new = not lots[product] and product != carried
        time = step[product] * state.unit_time[product] + is_new * state.setup_time[product]
        if time > free + 1e-9 or (is_new and setups_left < 1):
            backlog[product] = 0.0
            continue
        lots[product] += step[product]
        free, setups_left = free - time, setups_left - is_new
        backlog[product] = _backlog(state, product, stock[product] + lots[product]) / mean[product]
    return lots, free


@kernel
def _backlog(state: State, product: int, stock: float) -> float:
    """Expected at the end of this period."""
    total = mass = 0.0
    for units in range(state.demand_probabilities.shape[1]):
        chance = state.demand_probabilities[product, units]
        total, mass = total + chance * max(units - stock, 0.0), mass + chance
    if mass:
        return total
    mean, sd = state.forecast[product, state.time], state.demand_sd[product, state.time]
    return expected_backlog(sd**2, stock - mean)
