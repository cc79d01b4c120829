"""Each kind of product on a grid of stocks, and what a stock costs with a machine to itself."""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.ndimage import minimum_filter1d

from selsp.core.timeline import Floats, Ints
from selsp.rolling.planners.dispatch.network import FIGURES
from selsp.rolling.planners.economics import Economics, chances_in_steps
from selsp.rolling.plant import Plant

_POINTS = (48, 160)
_STEPS_A_PERIOD = 4
_MOST_SWEEPS = 3_000


class Alone(NamedTuple):
    """Products with the same figures are of one kind. The last four have a row a kind."""

    products: Floats
    """As in `Network.products`."""
    cost: float
    """The mean cost of a product and a period."""
    chances: Floats
    """Of a demand of 0, 1, 2... steps."""
    period_cost: Floats
    """The mean holding and backorder cost of a period that starts at each point."""
    before: Floats
    """The relative cost of all the future from each point, before the period's lot."""
    after: Floats

    @classmethod
    def of(cls, plant: Plant) -> Self:
        economics = Economics.of(plant)
        keys = [product.replace(name="kind", initial_stock=0) for product in plant.products]
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        kinds = np.array([numbers[key] for key in keys])
        lowest, step, points = _grids(plant, economics)
        firsts = np.unique(kinds, return_index=True)[1]
        spreads = [chances_in_steps(plant.products[at], step[at]) for at in firsts]
        chances = np.array([np.pad(it, (0, max(map(len, spreads)) - len(it))) for it in spreads])
        stocks = lowest[:, None] + step[:, None] * np.arange(points)
        # With carry-over a lot may go on for several periods.
        fits = (plant.capacity[0] - plant.column("setup_time")) / plant.column("unit_time") / step
        most = np.clip(fits + 1e-9 + points * plant.carry_over, 1, points).astype(int)
        solved = [
            _solve(economics, at, stocks[at], own, most[at])
            for at, own in zip(firsts, spreads, strict=True)
        ]
        costs, period_cost, before, after = map(np.array, zip(*solved, strict=True))
        level, cover = after.argmin(axis=1)[kinds], period_cost.argmin(axis=1)[kinds]
        steepness = economics.backorder_cost * step**2 / economics.mean / 2
        products = np.column_stack(
            [kinds, lowest, step, level, cover, steepness, plant.whole_units]
        )
        assert products.shape[1] == FIGURES
        return cls(products, float(costs[kinds].mean()), chances, period_cost, before, after)


def _grids(plant: Plant, economics: Economics) -> tuple[Floats, Floats, int]:
    """Each product's lowest stock and step, and the number of points that all share."""
    mean, sd, lot = economics.mean, economics.sd, economics.lot
    short = economics.holding_cost / (economics.holding_cost + economics.backorder_cost)
    lowest, highest = -(0.2 + short) * lot - 3 * sd, 1.25 * lot + 4 * sd + mean
    span, whole = highest - lowest, plant.whole_units
    wanted = np.where(whole, np.maximum(mean / _STEPS_A_PERIOD, 1), mean / _STEPS_A_PERIOD)
    points = math.ceil(np.clip((span / wanted).max() + 1, *_POINTS))
    step = span / (points - 1)
    step = np.where(whole, np.ceil(step - 1e-9), step)
    return step * np.round(lowest / span * (points - 1)), step, points


def _solve(
    economics: Economics, product: int, stocks: Floats, chances: Floats, most_steps: int
) -> tuple[float, Floats, Floats, Floats]:
    """Relative value iteration, damped because a cycle of steady demand is periodic."""
    falls = np.arange(len(chances))
    left = stocks[:, None] - (stocks[1] - stocks[0]) * falls
    holding, backorder = economics.holding_cost[product], economics.backorder_cost[product]
    period_cost = np.maximum(holding * left, -backorder * left) @ chances
    following: Ints = np.maximum(np.arange(len(stocks))[:, None] - falls, 0)
    before = np.zeros(len(stocks))
    for _ in range(_MOST_SWEEPS):
        after = period_cost + before[following] @ chances
        refilled = minimum_filter1d(
            after, most_steps + 1, mode="nearest", origin=-((most_steps + 1) // 2)
        )
        refilled += economics.setup_cost[product]
        rise = np.minimum(after, refilled) - before
        before += (rise - rise[0]) / 2
        if np.ptp(rise) <= 1e-4 * rise.max():
            break
    return float(rise.mean()), period_cost, before - after.min(), after - after.min()
