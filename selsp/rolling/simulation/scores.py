"""Turn simulated intervals into a score."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from selsp.core.score import ProductScore, Replication, Score
from selsp.core.timeline import Floats
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.schedule import Log
from selsp.rolling.simulation.simulator import Interval
from selsp.rolling.solvers.problem import Rates, overtime
from selsp.stochastic.intervals import half_width


def score(plant: Plant, intervals: Sequence[Interval], log: Log) -> Score:
    """Costs are for a whole evaluation interval, so one that was cut short is scaled up."""
    shares = np.array([interval.periods / plant.periods for interval in intervals])
    holding = np.array([interval.holding_costs(plant) for interval in intervals])
    setup = np.array([interval.setup_cost(plant) for interval in intervals])
    fill_rates = np.array([interval.fill_rates for interval in intervals])
    replications = [
        Replication(float(held + set_up), float(held), float(set_up), float(rates.mean()))
        for held, set_up, rates in zip(
            holding.sum(axis=1) / shares, setup / shares, fill_rates, strict=True
        )
    ]
    holding_cost, setup_cost = holding.sum() / shares.sum(), setup.sum() / shares.sum()
    return Score(
        cost=float(holding_cost + setup_cost),
        cost_ci=half_width([replication.cost for replication in replications]),
        holding_cost=float(holding_cost),
        setup_cost=float(setup_cost),
        products=_product_scores(plant, intervals, fill_rates, shares),
        replications=replications,
        figures=_figures(plant, intervals, fill_rates, shares.sum()) | _work(log, shares.sum()),
    )


def _product_scores(
    plant: Plant, intervals: Sequence[Interval], fill_rates: Floats, shares: Floats
) -> list[ProductScore]:
    stock = np.maximum(np.hstack([interval.stock for interval in intervals]), 0).mean(axis=1)
    service = np.average(fill_rates, axis=0, weights=shares)
    return [
        ProductScore(
            product=product.name,
            service=float(service[row]),
            service_target=product.service_level,
            service_measure="fill",
            holding_cost=float(product.holding_cost * stock[row] * plant.periods),
            mean_stock=float(stock[row]),
            fill_rate=float(service[row]),
            service_by_replication=fill_rates[:, row].tolist(),
        )
        for row, product in enumerate(plant.products)
    ]


def _figures(
    plant: Plant, intervals: Sequence[Interval], fill_rates: Floats, count: float
) -> dict[str, float]:
    shortfall = np.maximum(plant.column("service_level") - fill_rates, 0)
    rates, capacity = Rates.of(plant), np.array(plant.capacity)
    overtimes = [
        overtime(rates, capacity[: each.periods], each.lots, np.sign(each.lots)).sum()
        for each in intervals
    ]
    return {
        "downside_deviation": float(np.sqrt(np.mean(shortfall**2))),
        "overtime": float(sum(overtimes) / count),
        "overtime_intervals": float(np.count_nonzero(overtimes)),
        "lot_count": float(sum(np.count_nonzero(each.lots) for each in intervals) / count),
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
