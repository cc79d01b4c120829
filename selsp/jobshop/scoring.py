"""The one judge of job-shop plans, on drawn or recorded demand."""

from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InputError
from selsp.core.progress import announced
from selsp.core.score import ProductScore, Replication, Score
from selsp.core.timeline import DemandHistory, Floats
from selsp.jobshop.plan import Plan
from selsp.jobshop.plant import Plant, Product
from selsp.jobshop.settings import Evaluation
from selsp.jobshop.simulation.costs import Costs, costs_of, throughput_times, workloads
from selsp.jobshop.simulation.demand import recorded_tapes
from selsp.jobshop.simulation.policy import Policy, read_plan
from selsp.jobshop.simulation.shop import Shop
from selsp.jobshop.simulation.simulator import (
    Run,
    Window,
    release_jobs,
    simulate,
    window_of,
    work_through,
)
from selsp.jobshop.simulation.stock import ledgers_of
from selsp.stochastic.intervals import half_width
from selsp.stochastic.streams import Streams
from selsp.stochastic.tuning import service_at


class Outcome(NamedTuple):
    """What is kept of a run. Arrays go by product, except `workloads`, by work centre."""

    costs: Costs
    service: dict[str, Floats]
    """By measure."""
    demand: Floats
    throughput_times: Sequence[Floats]
    workloads: Floats


def evaluate(plant: Plant, plan: Plan, streams: Streams, evaluation: Evaluation) -> Score:
    """Score a plan on demand drawn from `streams`."""
    shop = Shop(plant)
    policy, base_stocks = read_plan(shop, plan)
    window = window_of(policy, evaluation.cycles, evaluation.warm_up)
    replications = announced("simulating", range(evaluation.replications))
    runs = (simulate(shop, policy, window, streams, r) for r in replications)
    outcomes = [_outcome(shop, policy, run, base_stocks) for run in runs]
    _require_capacity(shop, policy, outcomes)
    return _score(plant, policy, outcomes)


def replay(plant: Plant, plan: Plan, streams: Streams, history: DemandHistory) -> Score:
    """Score a plan on recorded demand, from full stock and an empty floor."""
    shop = Shop(plant)
    policy, base_stocks = read_plan(shop, plan)
    tapes = recorded_tapes(plant.names, history)
    jobs = release_jobs(shop, policy, tapes, history.horizon, streams, 0)
    run = Run(Window(0.0, history.horizon), tapes, jobs, work_through(shop, policy, jobs))
    return _score(plant, policy, [_outcome(shop, policy, run, base_stocks)])


def _outcome(shop: Shop, policy: Policy, run: Run, base_stocks: Floats) -> Outcome:
    ledgers = ledgers_of(shop, run)
    stocks = list(zip(base_stocks, ledgers, strict=True))
    return Outcome(
        costs=costs_of(shop, policy, run, ledgers, base_stocks),
        service={
            measure: np.array([service_at(s, *ledger.shortfalls(measure)) for s, ledger in stocks])
            for measure in ("fill", "cycle")
        },
        demand=np.array([ledger.demanded[-1] - ledger.demanded[0] for ledger in ledgers]),
        throughput_times=throughput_times(shop, run),
        workloads=workloads(shop, run),
    )


def _require_capacity(shop: Shop, policy: Policy, outcomes: Sequence[Outcome]) -> None:
    """An overloaded plan has no long-run cost. Empty batches can save one that looks so."""
    simulated = np.mean([outcome.workloads for outcome in outcomes], axis=0)
    loads = np.minimum(simulated, shop.loads(policy.periods))
    if loads.max() > 1 + 1e-6:
        raise InputError(
            f"The plan overloads work centre {shop.machines[int(loads.argmax())]!r}: processing "
            f"and setups take {loads.max():.1%} of its time. Lengthen review_period or plan anew"
        )


def _score(plant: Plant, policy: Policy, outcomes: Sequence[Outcome]) -> Score:
    products = [_product_score(p, index, outcomes) for index, p in enumerate(plant.products)]
    replications = [
        Replication(
            cost=outcome.costs.total,
            holding_cost=float(np.sum(outcome.costs.wip + outcome.costs.stock)),
            setup_cost=float(outcome.costs.setup.sum()),
            service=fmean(product.service_by_replication[number] for product in products),
        )
        for number, outcome in enumerate(outcomes)
    ]
    return Score(
        cost=fmean(replication.cost for replication in replications),
        cost_ci=half_width([replication.cost for replication in replications]),
        holding_cost=fmean(replication.holding_cost for replication in replications),
        setup_cost=fmean(replication.setup_cost for replication in replications),
        products=products,
        replications=replications,
        figures=_figures(policy, outcomes),
    )


def _product_score(product: Product, index: int, outcomes: Sequence[Outcome]) -> ProductScore:
    demand = [outcome.demand[index] for outcome in outcomes]
    fill, cycle = ([float(o.service[m][index]) for o in outcomes] for m in ("fill", "cycle"))
    service = {"fill": fmean(fill, demand) if any(demand) else 1.0, "cycle": fmean(cycle)}
    return ProductScore(
        product=product.name,
        service=service[product.service_measure],
        service_target=product.service_level,
        service_measure=product.service_measure,
        holding_cost=fmean(o.costs.wip[index] + o.costs.stock[index] for o in outcomes),
        mean_stock=fmean(outcome.costs.mean_stock[index] for outcome in outcomes),
        cycle_service=service["cycle"],
        fill_rate=service["fill"],
        service_by_replication=fill if product.service_measure == "fill" else cycle,
    )


def _figures(policy: Policy, outcomes: Sequence[Outcome]) -> dict[str, float]:
    by_product = zip(*(outcome.throughput_times for outcome in outcomes), strict=True)
    return {
        "wip_cost": fmean(outcome.costs.wip.sum() for outcome in outcomes),
        "stock_cost": fmean(outcome.costs.stock.sum() for outcome in outcomes),
        "cycle": float(policy.periods.mean()),
        "peak_load": float(np.mean([outcome.workloads for outcome in outcomes], axis=0).max()),
    } | _throughput_figures(np.concatenate(times) for times in by_product)


def _throughput_figures(by_product: Iterable[Floats]) -> dict[str, float]:
    """Means over the products that had a batch."""
    moments = [(times.mean(), times.var()) for times in by_product if times.size]
    if not moments:
        return {}
    return {
        "throughput_time": fmean(mean for mean, _ in moments),
        "throughput_scv": fmean(variance / mean**2 for mean, variance in moments),
    }
