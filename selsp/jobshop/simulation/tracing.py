"""A few cycles of a plan at work, to be drawn."""

from collections.abc import Iterator

import numpy as np

from selsp.core.timeline import Activity, Series, Trace
from selsp.jobshop.plan import Plan
from selsp.jobshop.plant import Plant
from selsp.jobshop.simulation.policy import read_plan
from selsp.jobshop.simulation.shop import Shop
from selsp.jobshop.simulation.simulator import Run, Window, simulate
from selsp.jobshop.simulation.stock import ledgers_of
from selsp.stochastic.streams import Streams

WARM_UP, CYCLES = 20, 4


def trace(plant: Plant, plan: Plan, streams: Streams) -> Trace:
    """Four cycles after a warm-up, with time counted from their start."""
    shop = Shop(plant)
    policy, base_stocks = read_plan(shop, plan)
    start = float(policy.offsets.min()) + WARM_UP * policy.period
    run = simulate(shop, policy, Window(start, start + CYCLES * policy.period), streams, 0)
    stock = {}
    for name, ledger, level in zip(plant.names, ledgers_of(shop, run), base_stocks, strict=True):
        times, values = ledger.net_stock(level)
        stock[name] = Series(times - start, values)
    bars = (bar for operation in range(len(shop.operations)) for bar in _bars(shop, run, operation))
    return Trace(sorted(bars, key=lambda bar: bar.start), stock)


def _bars(shop: Shop, run: Run, operation: int) -> Iterator[Activity]:
    index, jobs = int(shop.routings.product[operation]), run.jobs_of(operation)
    machine, product = shop.operations[operation].machine, shop.plant.products[index].name
    setup_start, start, finish = (times[jobs] for times in run.log)
    times = np.column_stack([setup_start, setup_start + run.jobs.setup_time[jobs], start, finish])
    made = times[run.jobs.quantity[run.batches_of(index)] > 0]
    for a, b, c, d in (np.clip(made, *run.window) - run.window.start).tolist():
        if b > a:
            yield Activity(machine, product, "setup", a, b)
        if d > c:
            yield Activity(machine, product, "run", c, d)
