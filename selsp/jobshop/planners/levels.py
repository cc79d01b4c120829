"""Base stocks tuned by simulation (phase 3), in the same way for every method."""

import math
from collections.abc import Sequence

import numpy as np

from selsp.core.timeline import Floats
from selsp.jobshop.plan import Plan
from selsp.jobshop.plant import Product
from selsp.jobshop.simulation.costs import costs_of
from selsp.jobshop.simulation.policy import Policy, write_plan
from selsp.jobshop.simulation.shop import Shop
from selsp.jobshop.simulation.simulator import Run, simulate, window_of
from selsp.jobshop.simulation.stock import ledgers_of
from selsp.stochastic.intervals import half_width
from selsp.stochastic.streams import Streams
from selsp.stochastic.tuning import service_at, shift_for_target

CYCLES, WARM_UP = 2_000, 100
PILOT_RUNS, MOST_RUNS = 5, 40

Shortfalls = tuple[Floats, Floats | None]


def tuned_plan(shop: Shop, policy: Policy, streams: Streams, precision: float) -> Plan:
    """The plan with the least base stocks that meet the targets, and its simulated cost.

    Pilot runs show how many runs bring each product's service within `precision` (95%).
    """
    window, tuning = window_of(policy, CYCLES, WARM_UP), streams.child("tuning")
    first = simulate(shop, policy, window, tuning, 0)

    def sample(numbers: range) -> list[list[Shortfalls]]:
        return [_shortfalls(shop, simulate(shop, policy, window, tuning, n)) for n in numbers]

    samples = [_shortfalls(shop, first)]
    if not shop.plant.is_certain:
        samples += sample(range(1, PILOT_RUNS))
        samples += sample(range(PILOT_RUNS, _runs_needed(shop, samples, precision)))
    levels = _rounded_up(shop, policy, _levels(shop, samples))
    cost = costs_of(shop, policy, first, ledgers_of(shop, first), levels).total
    return write_plan(shop, policy, levels).replace(cost=cost)


def tuned_cost(shop: Shop, policy: Policy, streams: Streams, cycles: int = CYCLES) -> float:
    """The cost of one run at the base stocks that just meet the targets in that run."""
    run = simulate(shop, policy, window_of(policy, cycles, WARM_UP), streams, 0)
    levels = _levels(shop, [_shortfalls(shop, run)])
    return costs_of(shop, policy, run, ledgers_of(shop, run), levels).total


def _rounded_up(shop: Shop, policy: Policy, levels: Floats) -> Floats:
    """To whole units where demand comes in them; otherwise just clear of rounding errors."""
    whole = shop.plant.column("has_whole_orders") > 0
    return np.where(whole, np.ceil(levels), levels + 1e-9 * shop.demand * policy.periods)


def _shortfalls(shop: Shop, run: Run) -> list[Shortfalls]:
    ledgers = zip(shop.plant.products, ledgers_of(shop, run), strict=True)
    return [ledger.shortfalls(product.service_measure) for product, ledger in ledgers]


def _levels(shop: Shop, samples: Sequence[Sequence[Shortfalls]]) -> Floats:
    by_product = zip(shop.plant.products, zip(*samples, strict=True), strict=True)
    return np.array([_level(product, runs) for product, runs in by_product])


def _level(product: Product, runs: Sequence[Shortfalls]) -> float:
    depths = np.concatenate([depth for depth, _ in runs])
    sizes = [size for _, size in runs if size is not None]
    return shift_for_target(product.service_level, depths, np.concatenate(sizes) if sizes else None)


def _runs_needed(shop: Shop, samples: Sequence[Sequence[Shortfalls]], precision: float) -> int:
    by_product = zip(_levels(shop, samples), zip(*samples, strict=True), strict=True)
    widest = max(
        half_width([service_at(level, *run) for run in runs]) or 0.0 for level, runs in by_product
    )
    return min(math.ceil(len(samples) * (widest / precision) ** 2), MOST_RUNS)
