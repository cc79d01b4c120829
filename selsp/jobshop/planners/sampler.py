"""The paper's scheduler: draw many schedules at random and keep the cheapest that fits."""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import inlined, kernel
from selsp.core.timeline import Floats, Ints
from selsp.jobshop.planners.schedule import Schedule, appraise
from selsp.jobshop.simulation.shop import Routings, Shop
from selsp.stochastic.streams import Streams


class Sampler:
    """A `Scheduler`. It samples a cycle once, and serves every slack from those samples."""

    def __init__(self, shop: Shop, streams: Streams, samples: int, *, active: bool) -> None:
        self._shop = shop
        self._rng = streams.child("sampling").generator()
        self._samples, self._active = samples, active
        self._fronts: dict[float, list[Schedule]] = {}

    def __call__(self, cycle: float, slack: float) -> Schedule | None:
        if cycle not in self._fronts:
            self._fronts[cycle] = self._front(cycle)
        return next((found for found in self._fronts[cycle] if found.leaves(slack)), None)

    def _front(self, cycle: float) -> list[Schedule]:
        """From the cheapest up, the samples that leave more slack than every cheaper one."""
        draws = self._rng.random((self._samples, len(self._shop.operations)))
        starts = _dispatch(self._shop.routings, cycle, draws, self._active)
        costs, slacks = appraise(self._shop, cycle, starts)
        front: list[Schedule] = []
        for row in np.argsort(costs, kind="stable").tolist():
            if not front or slacks[row] > front[-1].slack:
                front.append(Schedule(cycle, starts[row].copy(), costs[row], slacks[row]))
        return front


class Progress(NamedTuple):
    """A schedule under construction."""

    waiting: Ints
    """Each product's next operation, or -1."""
    arrival: Floats
    """When each product's batch is there."""
    free: Floats
    """When each work centre is free."""
    queue: Ints
    """Work space for the products at one work centre."""


@kernel
def _dispatch(routings: Routings, cycle: float, draws: Floats, active: bool) -> Floats:
    """The start times of one schedule for each row of `draws` (Giffler and Thompson's scheme).

    A non-delay schedule never keeps a work centre idle while a batch waits for it. An active one
    may, for a batch that arrives before any waiting one could be finished.
    """
    starts = np.empty_like(draws)
    first_operations = np.flatnonzero(routings.previous < 0)
    for sample in range(len(draws)):
        waiting, arrival = first_operations.copy(), np.zeros(first_operations.size)
        free = np.zeros(routings.machine.max() + 1)
        progress = Progress(waiting, arrival, free, waiting.copy())
        for draw in draws[sample]:
            machine, time = _next_decision(routings, progress, cycle, active)
            product = _one_of_queue(routings, progress, machine, time, draw)
            operation = waiting[product]
            start = max(free[machine] + routings.setup[operation], arrival[product])
            starts[sample, operation] = start
            arrival[product] = free[machine] = start + cycle * routings.work[operation]
            waiting[product] = routings.following[operation]
    return starts


@inlined
def _next_decision(
    routings: Routings, progress: Progress, cycle: float, active: bool
) -> tuple[int, float]:
    """The work centre that could first take a batch (or, if `active`, finish one), and when."""
    first, first_time = 0, np.inf
    for product, operation in enumerate(progress.waiting):
        if operation >= 0:
            machine = routings.machine[operation]
            time = max(progress.free[machine], progress.arrival[product])
            if active:
                set_up = progress.free[machine] + routings.setup[operation]
                time = max(set_up, time) + cycle * routings.work[operation]
            if time < first_time:
                first, first_time = machine, time
    return first, first_time


@inlined
def _one_of_queue(
    routings: Routings, progress: Progress, machine: int, time: float, draw: float
) -> int:
    """Any of the products that are at the work centre by then, with equal chances."""
    length = 0
    for product, operation in enumerate(progress.waiting):
        there = operation >= 0 and routings.machine[operation] == machine
        if there and progress.arrival[product] <= time:
            progress.queue[length] = product
            length += 1
    return int(progress.queue[int(draw * length)])
