"""What a run cost and how long its batches took."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from selsp.core.timeline import Floats
from selsp.jobshop.simulation.policy import Policy
from selsp.jobshop.simulation.shop import Shop
from selsp.jobshop.simulation.simulator import Run
from selsp.jobshop.simulation.stock import Ledger


class Costs(NamedTuple):
    """Each product's costs a time unit."""

    setup: Floats
    """Ordering and setups (SC)."""
    wip: Floats
    """Work in process (WIPC)."""
    stock: Floats
    """Finished stock (FIC)."""
    mean_stock: Floats
    """In units."""

    @property
    def total(self) -> float:
        """Of all products (TRC)."""
        return float(np.sum(self.setup + self.wip + self.stock))


def costs_of(
    shop: Shop, policy: Policy, run: Run, ledgers: Sequence[Ledger], base_stocks: Floats
) -> Costs:
    """The costs inside the run's window."""
    batches = [_measured(run, product).sum() for product in range(len(ledgers))]
    mean_stock = np.array([a.mean_stock(s) for a, s in zip(ledgers, base_stocks, strict=True)])
    return Costs(
        setup=shop.plant.column("batch_cost") * batches / run.window.length,
        wip=shop.by_product(shop.wip_holding_cost * _units_in_process(shop, policy, run)),
        stock=shop.plant.column("holding_cost") * mean_stock,
        mean_stock=mean_stock,
    )


def throughput_times(shop: Shop, run: Run) -> list[Floats]:
    """Each product's times from release to delivery (T)."""
    times = []
    for product, last in enumerate(np.flatnonzero(shop.routings.following < 0).tolist()):
        spans = run.log.finish[run.jobs_of(last)] - run.jobs.release[run.batches_of(product)]
        times.append(spans[_measured(run, product)])
    return times


def workloads(shop: Shop, run: Run) -> Floats:
    """The work released to each work centre, as a share of the window. Above 1 it piles up."""
    measured = [_measured(run, product) for product in range(len(run.tapes))]
    work = run.jobs.setup_time + run.jobs.run_time
    by_operation = [
        work[run.jobs_of(operation)] @ measured[product]
        for operation, product in enumerate(shop.routings.product)
    ]
    return shop.by_machine(np.array(by_operation)) / run.window.length


def _measured(run: Run, product: int) -> NDArray[np.bool_]:
    """Which of a product's batches hold something and are released inside the window."""
    batches = run.batches_of(product)
    return (run.jobs.release[batches] >= run.window.start) & (run.jobs.quantity[batches] > 0)


def _units_in_process(shop: Shop, policy: Policy, run: Run) -> Floats:
    """The mean number of units that wait for each operation or are in it.

    A cyclic plan has its material delivered just in time; under `fcfs` it counts from release.
    """
    finish = np.clip(run.log.finish, *run.window)
    units = np.empty(len(shop.operations))
    for operation, product in enumerate(shop.routings.product):
        jobs, batches = run.jobs_of(operation), run.batches_of(product)
        if shop.routings.previous[operation] >= 0:
            arrival = finish[run.jobs_of(operation - 1)]
        else:
            since = run.jobs.release[batches] if policy.control == "fcfs" else run.log.start[jobs]
            arrival = np.clip(since, *run.window)
        units[operation] = run.jobs.quantity[batches] @ (finish[jobs] - arrival)
    return units / run.window.length
