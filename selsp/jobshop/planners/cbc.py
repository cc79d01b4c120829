"""Coordinated batch control: a review period a product, and first come, first served."""

import math
from statistics import fmean

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from selsp.core.jit import inlined, kernel
from selsp.core.timeline import Floats
from selsp.jobshop.plan import Plan
from selsp.jobshop.planners.levels import tuned_cost, tuned_plan
from selsp.jobshop.planners.options import Share
from selsp.jobshop.planners.queueing import times_at_operations
from selsp.jobshop.planners.schedule import time_scale
from selsp.jobshop.plant import Plant
from selsp.jobshop.simulation.policy import Policy
from selsp.jobshop.simulation.shop import Moments, Shop
from selsp.stochastic.distributions import normal_cdf, normal_loss, normal_square_loss
from selsp.stochastic.streams import Streams

WIDEST = 16.0
"""Review periods stay within this factor of the best common one."""
FACTORS = (0.73, 0.81, 0.9, 1.0, 1.1, 1.25)
SETUP_SHARE = 0.98
"""The most that setups may take of the time that processing leaves."""


def plan_cbc(
    plant: Plant, streams: Streams, *, rescale: bool = False, precision: Share = 0.004
) -> Plan:
    """Minimise the approximate cost over the review periods, then tune levels by simulation.

    `rescale` first multiplies all periods by the factor with the least simulated cost, which
    takes back some of what the approximation loses. It is no part of the published method.
    """
    shop = Shop(plant)
    model = CostModel(shop)
    periods = model.best_periods()
    if rescale:
        periods = min(
            (model.workable(factor * periods) for factor in FACTORS),
            key=lambda trial: tuned_cost(shop, first_come(trial), streams.child("search")),
        )
    figures = {
        "approximate_cost": model.cost(periods),
        "approximate_throughput_time": fmean(model.throughput_times(periods).mean),
    }
    return tuned_plan(shop, first_come(periods), streams, precision).replace(figures=figures)


def first_come(periods: Floats) -> Policy:
    """Reviews are staggered, or products with equal periods would always arrive together."""
    return Policy("fcfs", periods, periods * np.arange(periods.size) / periods.size)


class CostModel:
    """The approximate cost a time unit of any review periods."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        plant = shop.plant
        self._batch_cost, self._holding_cost, self._demand_variance, self._target = (
            plant.column(name)
            for name in ("batch_cost", "holding_cost", "demand_variance", "service_level")
        )
        self._by_fill = np.array([product.service_measure == "fill" for product in plant.products])

    def best_periods(self) -> Floats:
        """A local minimum, from the best common period."""
        ones = np.ones(self._shop.demand.size)
        common = time_scale(self._shop, None) * np.geomspace(0.25, 8, 21)
        start = min((self.workable(period * ones) for period in common), key=self.cost)
        scale = self.cost(start)
        result = minimize(
            lambda logs: self.cost(self.workable(start * np.exp(logs))) / scale,
            np.zeros(ones.size),
            method="L-BFGS-B",
            bounds=[(-math.log(WIDEST), math.log(WIDEST))] * ones.size,
            options={"maxiter": 60, "maxfun": 10**6, "ftol": 1e-7, "eps": 1e-6},
        )
        return self.workable(start * np.exp(result.x))

    def cost(self, periods: Floats) -> float:
        """Ordering and setups, work in process, and finished stock."""
        times = times_at_operations(self._shop, periods)
        stock = self._mean_stocks(periods, Moments(*map(self._shop.by_product, times)))
        wip = self._shop.routings.wip_rate @ times.mean
        return float(np.sum(self._batch_cost / periods) + wip + self._holding_cost @ stock)

    def throughput_times(self, periods: Floats) -> Moments:
        """Each product's time from release to delivery."""
        return Moments(*map(self._shop.by_product, times_at_operations(self._shop, periods)))

    def _mean_stocks(self, periods: Floats, lead_time: Moments) -> Floats:
        """Demand over a lead time, with and without a review period, is taken as normal."""
        lot = self._shop.demand * periods
        early = self._demand_variance * lead_time.mean + self._shop.demand**2 * lead_time.variance
        late = early + self._demand_variance * periods
        early, late = np.maximum(np.sqrt([early, late]) / lot, 1e-9)
        return lot * _stocks_in_lots(early, late, self._target, self._by_fill)

    def workable(self, periods: Floats) -> Floats:
        """The periods, stretched alike if setups would overload a work centre."""
        processing = self._shop.by_machine(self._shop.routings.work)
        taken = (self._shop.loads(periods) - processing) / (1 - processing)
        return periods * max(1.0, float(taken.max()) / SETUP_SHARE)


@kernel
def _stocks_in_lots(
    early: Floats, late: Floats, target: Floats, by_fill: NDArray[np.bool_]
) -> Floats:
    """Mean stock on hand at the level that meets each target, in mean lots.

    Net stock is normal: of mean `level` and deviation `early` just after a delivery, and of mean
    `level` - 1 and deviation `late` just before the next.
    """
    stocks = np.empty(target.size)
    for product in range(target.size):
        a, b = early[product], late[product]
        low, high = -8 * b, 1 + 8 * b
        for _ in range(48):
            level = (low + high) / 2
            if _service(level, a, b, by_fill[product]) < target[product]:
                low = level
            else:
                high = level
        sd = math.sqrt((a * a + b * b) / 2)
        ends = normal_square_loss(-level / sd) - normal_square_loss((1 - level) / sd)
        stocks[product] = sd * sd * ends / 2
    return stocks


@inlined
def _service(level: float, early: float, late: float, by_fill: bool) -> float:
    if not by_fill:
        return normal_cdf((level - 1) / late)
    return 1 - late * normal_loss((level - 1) / late) + early * normal_loss(level / early)
