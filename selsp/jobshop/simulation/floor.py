"""The shop floor: when each job starts and ends, under fixed sequences or first come, first served.

A job is one batch at one operation. An empty batch takes no setup and no turn.
"""

import heapq
from typing import NamedTuple

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints
from selsp.jobshop.simulation.shop import Routings


class Jobs(NamedTuple):
    """The work of one run, with batches product by product and jobs operation by operation."""

    first_batch: Ints
    """Where each product's batches begin, and where the last end."""
    release: Floats
    quantity: Floats
    first_job: Ints
    """Where each operation's jobs begin, and where the last end."""
    setup_time: Floats
    run_time: Floats


class Log(NamedTuple):
    """The times of each job."""

    setup_start: Floats
    start: Floats
    finish: Floats


@kernel
def run_in_sequence(routings: Routings, jobs: Jobs, order: Ints, earliest: Floats) -> Log:
    """Work through `order` once a cycle, starting no job until `earliest` after its release.

    A work centre sets up once it is free and the batch is released, arrived or not.
    """
    log = _new_log(jobs.run_time.size)
    free = np.zeros(routings.machine.max() + 1)
    cycles = jobs.first_batch[1]
    for cycle in range(cycles):
        for operation in order:
            job, machine = jobs.first_job[operation] + cycle, routings.machine[operation]
            batch = jobs.first_batch[routings.product[operation]] + cycle
            release = jobs.release[batch]
            if jobs.quantity[batch] <= 0:
                log.setup_start[job] = log.start[job] = log.finish[job] = release
                continue
            arrival = release if routings.previous[operation] < 0 else log.finish[job - cycles]
            log.setup_start[job] = max(free[machine], release)
            set_up = log.setup_start[job] + jobs.setup_time[job]
            log.start[job] = max(set_up, arrival, release + earliest[operation])
            log.finish[job] = free[machine] = log.start[job] + jobs.run_time[job]
    return log


@kernel
def run_first_come(routings: Routings, jobs: Jobs) -> Log:
    """Serve each batch in order of arrival. A work centre sets up only once the batch is there."""
    log = _new_log(jobs.run_time.size)
    free = np.zeros(routings.machine.max() + 1)
    arrivals = _first_releases(routings, jobs)
    while arrivals:
        arrival, number, operation = heapq.heappop(arrivals)
        product, machine = routings.product[operation], routings.machine[operation]
        job, batch = jobs.first_job[operation] + number, jobs.first_batch[product] + number
        if jobs.quantity[batch] <= 0:
            log.setup_start[job] = log.start[job] = log.finish[job] = arrival
        else:
            log.setup_start[job] = max(free[machine], arrival)
            log.start[job] = log.setup_start[job] + jobs.setup_time[job]
            log.finish[job] = free[machine] = log.start[job] + jobs.run_time[job]
        if routings.following[operation] >= 0:
            heapq.heappush(arrivals, (log.finish[job], number, operation + 1))
        if routings.previous[operation] < 0 and batch + 1 < jobs.first_batch[product + 1]:
            heapq.heappush(arrivals, (jobs.release[batch + 1], number + 1, operation))
    return log


@kernel
def _first_releases(routings: Routings, jobs: Jobs) -> list[tuple[float, int, int]]:
    """A heap of (time, the batch's number, operation)."""
    arrivals = [(0.0, 0, 0) for _ in range(0)]
    for operation in range(routings.product.size):
        has_jobs = jobs.first_job[operation + 1] > jobs.first_job[operation]
        if routings.previous[operation] < 0 and has_jobs:
            release = jobs.release[jobs.first_batch[routings.product[operation]]]
            heapq.heappush(arrivals, (release, 0, operation))
    return arrivals


@kernel
def _new_log(size: int) -> Log:
    return Log(np.empty(size), np.empty(size), np.empty(size))
