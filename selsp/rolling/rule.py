"""A rule: one function that looks at the stocks and gives a period's lots."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from selsp.core.rule import BaseRule, read_only
from selsp.core.timeline import Floats
from selsp.rolling.plant import Plant


class State(NamedTuple):
    """What a rule sees. Each array has one row a product, in the plant's order, and is read-only.

    Nothing here tells of future demand, beyond its forecast.
    """

    time: int
    """The period, from 0. In a plant that repeats it starts again with each interval."""
    setup: int
    """The product last made, or `NO_SETUP`."""
    capacity: float
    """This period's time for setups and production."""
    stock: Floats
    """Stock on hand less backorders."""
    base_stock: Floats
    carry_over: bool
    unit_time: Floats
    setup_time: Floats
    holding_cost: Floats
    setup_cost: Floats
    backorder_cost: Floats
    forecast: Floats
    """`forecast[i, t]` is the mean demand for product i in period t."""
    demand_sd: Floats
    demand_probabilities: Floats
    """`demand_probabilities[i, n]` is the chance of n units, and 0 where demand is normal."""


class Rule(BaseRule):
    """A policy as a function `(state, params) -> [(product, quantity), ...]`, with its parameters.

    The function is asked once a period, before the demand. It lists the lots in the order in which
    they are made, each product at most once, and they must fit the period's capacity. It is plain
    Python, or under `numba.njit` for full speed, and its answer depends on its arguments alone.
    """


def state_of(plant: Plant, base_stock: Floats, stock: Floats, setup: int, time: int = 0) -> State:
    """The state at the start of a period."""
    stocks = read_only(stock), read_only(base_stock)
    return State(time, setup, plant.capacity[time], *stocks, plant.carry_over, *_figures(plant))


@lru_cache(maxsize=2)
def _figures(plant: Plant) -> list[Any]:
    given = [product.demand_probabilities for product in plant.products]
    chances = np.zeros((len(given), max(map(len, given))))
    for row, own in zip(chances, given, strict=True):
        row[: len(own)] = own
    columns = [plant.column(name) for name in State._fields[6:-1]]
    return [read_only(values) for values in (*columns, chances)]
