"""One run of the shop: demand becomes batches, and batches cross the floor.

A batch replaces the demand since the last review, whatever the base stock. So a run does not
depend on the base stocks, and `selsp.jobshop.simulation.stock` reads it at any.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InputError
from selsp.core.timeline import Floats, Series
from selsp.jobshop.plant import Operation
from selsp.jobshop.simulation.demand import demand_until, draw_gamma, draw_tape, tape_step
from selsp.jobshop.simulation.floor import Jobs, Log, run_first_come, run_in_sequence
from selsp.jobshop.simulation.policy import Policy
from selsp.jobshop.simulation.shop import Shop
from selsp.stochastic.streams import Streams

MAX_JOBS = 20_000_000
"""In one run, at about 50 bytes each."""


class Window(NamedTuple):
    """The stretch of a run that is measured. The run ends with it."""

    start: float
    end: float

    @property
    def length(self) -> float:
        """In the plant's time unit."""
        return self.end - self.start


class Run(NamedTuple):
    """What happened in one run."""

    window: Window
    tapes: Sequence[Series]
    jobs: Jobs
    log: Log

    def batches_of(self, product: int) -> slice:
        """Where a product's batches are in `jobs`."""
        return slice(*self.jobs.first_batch[product : product + 2])

    def jobs_of(self, operation: int) -> slice:
        """Where an operation's jobs are in `jobs` and `log`."""
        return slice(*self.jobs.first_job[operation : operation + 2])


def window_of(policy: Policy, cycles: int, warm_up: int) -> Window:
    """Whole cycles, which begin between two reviews so that rounding cannot add or drop one."""
    start = float(policy.offsets.max()) + (warm_up + 0.5) * policy.period
    return Window(start, start + cycles * policy.period)


def simulate(shop: Shop, policy: Policy, window: Window, streams: Streams, replication: int) -> Run:
    """Run a policy on drawn demand, from full stock and an empty floor."""
    tapes = draw_tapes(shop, policy, window.end, streams, replication)
    jobs = release_jobs(shop, policy, tapes, window.end, streams, replication)
    return Run(window, tapes, jobs, work_through(shop, policy, jobs))


def draw_tapes(
    shop: Shop, policy: Policy, horizon: float, streams: Streams, replication: int
) -> list[Series]:
    """Each product's demand."""
    _require_few_jobs(shop, policy, horizon)
    natural = shop.natural_cycle
    return [
        draw_tape(product, horizon, tape_step(natural, period), streams, replication)
        for product, period in zip(shop.plant.products, policy.periods, strict=True)
    ]


def release_jobs(
    shop: Shop,
    policy: Policy,
    tapes: Sequence[Series],
    horizon: float,
    streams: Streams,
    replication: int,
) -> Jobs:
    """The batches that reviews release before `horizon`, with their setup and run times."""
    _require_few_jobs(shop, policy, horizon)
    releases, quantities, setups, runs = [], [], [], []
    for index, product in enumerate(shop.plant.products):
        offset, period = policy.offsets[index], policy.periods[index]
        release = offset + period * np.arange(math.ceil((horizon - offset) / period))
        quantity = np.diff(demand_until(tapes[index], release), prepend=0.0)
        releases.append(release)
        quantities.append(quantity)
        rng = streams.generator(replication, f"times {product.name}")
        for step in product.operations:
            setups.append(draw_gamma(rng, step.setup_time, step.setup_time_cv**2, quantity.size))
            runs.append(_run_times(rng, step, quantity, shop.plant.processing == "per_unit"))
    return Jobs(
        first_batch=np.cumsum([0, *map(len, releases)]),
        release=np.concatenate(releases),
        quantity=np.concatenate(quantities),
        first_job=np.cumsum([0, *map(len, runs)]),
        setup_time=np.concatenate(setups),
        run_time=np.concatenate(runs),
    )


def work_through(shop: Shop, policy: Policy, jobs: Jobs) -> Log:
    """Run the floor under the policy's control."""
    if policy.control == "fcfs":
        return run_first_come(shop.routings, jobs)
    earliest = policy.starts if policy.control == "timetable" else np.zeros_like(policy.starts)
    return run_in_sequence(shop.routings, jobs, policy.order, earliest)


def _run_times(
    rng: np.random.Generator, step: Operation, quantity: Floats, per_unit: bool
) -> Floats:
    """A sum of gamma times is gamma too, so a batch of any size takes one draw."""
    scv = step.unit_time_cv**2
    if scv and per_unit:
        return rng.standard_gamma(np.maximum(quantity, 0) / scv) * (step.unit_time * scv)
    return quantity * draw_gamma(rng, step.unit_time, scv, quantity.size)


def _require_few_jobs(shop: Shop, policy: Policy, horizon: float) -> None:
    jobs = float(np.sum(horizon / policy.periods[shop.routings.product]))
    if not jobs <= MAX_JOBS:
        name = shop.plant.names[int(np.argmin(policy.periods))]
        raise InputError(
            f"One run would take {jobs:.3g} jobs, over the limit of {MAX_JOBS:,}. Simulate fewer "
            f"cycles, or check the review_period of product {name!r} and its time unit"
        )
