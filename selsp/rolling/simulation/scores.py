"""Turn simulated intervals into a score."""

from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

import numpy as np

from selsp.core.score import ProductScore, Replication, Score
from selsp.core.timeline import Floats
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.period import Interval
from selsp.rolling.simulation.schedule import Log
from selsp.rolling.solvers.problem import Rates, overtime
from selsp.stochastic.intervals import half_width


class _Totals(NamedTuple):
    """A row an interval. The first five have a column a product."""

    stock: Floats
    backlog: Floats
    setups: Floats
    lots: Floats
    fill_rates: Floats
    overtime: Floats
    shares: Floats
    """Of a whole interval's periods."""


def score(plant: Plant, intervals: Iterable[Interval], log: Log) -> Score:
    """Costs are for a whole evaluation interval, so one that was cut short is scaled up."""
    totals = _totals(plant, intervals)
    costs = np.array(
        [
            totals.stock @ plant.column("holding_cost"),
            totals.setups @ plant.column("setup_cost"),
            totals.backlog @ plant.column("backorder_cost"),
        ]
    )
    count, has_target = totals.shares.sum(), np.isfinite(plant.column("service_level"))
    services = totals.fill_rates[:, has_target | ~has_target.any()].mean(axis=1)
    replications = [
        Replication(held + set_up + owed, held, set_up, service, owed)
        for held, set_up, owed, service in np.vstack([costs / totals.shares, services]).T.tolist()
    ]
    holding_cost, setup_cost, shortage_cost = (costs.sum(axis=1) / count).tolist()
    return Score(
        cost=holding_cost + setup_cost + shortage_cost,
        cost_ci=half_width([replication.cost for replication in replications]),
        holding_cost=holding_cost,
        setup_cost=setup_cost,
        shortage_cost=shortage_cost,
        products=_product_scores(plant, totals),
        replications=replications,
        figures=_figures(plant, totals) | _work(log, count),
    )


def _totals(plant: Plant, intervals: Iterable[Interval]) -> _Totals:
    rates, capacity = Rates.of(plant), np.array(plant.capacity)
    rows = [
        (
            np.maximum(each.stock, 0).sum(axis=1),
            np.maximum(-each.stock, 0).sum(axis=1),
            each.setups.sum(axis=1),
            np.count_nonzero(each.lots, axis=1),
            each.fill_rates,
            overtime(rates, np.resize(capacity, each.periods), each.lots, each.setups).sum(),
            each.periods / plant.periods,
        )
        for each in intervals
    ]
    return _Totals(*map(np.array, zip(*rows, strict=True)))


def _product_scores(plant: Plant, totals: _Totals) -> list[ProductScore]:
    count = totals.shares.sum()
    stock, backlog = totals.stock.sum(axis=0) / count, totals.backlog.sum(axis=0) / count
    service = np.average(totals.fill_rates, axis=0, weights=totals.shares)
    return [
        ProductScore(
            product=product.name,
            service=float(service[row]),
            service_target=product.service_level,
            service_measure="fill",
            holding_cost=float(product.holding_cost * stock[row]),
            mean_stock=float(stock[row] / plant.periods),
            fill_rate=float(service[row]),
            service_by_replication=totals.fill_rates[:, row].tolist(),
            shortage_cost=float(product.backorder_cost * backlog[row]),
            mean_backlog=float(backlog[row] / plant.periods),
        )
        for row, product in enumerate(plant.products)
    ]


def _figures(plant: Plant, totals: _Totals) -> dict[str, float]:
    count, targets = totals.shares.sum(), plant.column("service_level")
    shortfall = np.maximum(targets - totals.fill_rates, 0)[:, np.isfinite(targets)]
    return {
        **({"downside_deviation": float(np.sqrt(np.mean(shortfall**2)))} if shortfall.size else {}),
        "overtime": float(totals.overtime.sum() / count),
        "overtime_intervals": float(np.count_nonzero(totals.overtime)),
        "lot_count": float(totals.lots.sum() / count),
    }


def _work(log: Log, count: float) -> dict[str, float]:
    """What a policy did and how well its re-plans were solved. Fixed lots have none of this."""
    if not log.solves:
        return {}
    gaps = [solve.gap for solve in log.solves]
    return {
        "aborted_cycles": float(log.aborted_cycles / count),
        "nervousness": float(log.setups_changed / max(log.setups_compared, 1)),
        "infeasible_plans": float(log.infeasible_plans),
        "plans_below_target": float(log.plans_below_target),
        "solves": float(len(gaps)),
        "mip_solves": float(sum(solve.solver == "mip" for solve in log.solves)),
        "optimal_solves": float(sum(solve.status == "optimal" for solve in log.solves)),
        "mean_gap": fmean(gaps),
        "max_gap": max(gaps),
    }
