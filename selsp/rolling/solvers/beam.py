"""A beam search over the products' setup periods.

It goes through the periods, and in each through the products that are due, and chooses the
length of their next cycle. Each partial plan carries a lower bound, so a search that drops no
promising plan has proved its best one optimal.
"""

import heapq
from typing import NamedTuple

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints
from selsp.rolling.solvers.network import Network
from selsp.rolling.solvers.partial_plans import (
    Beam,
    empty_beam,
    grow,
    hopeful_rank,
    is_due,
    signature_with,
)
from selsp.rolling.solvers.ranking import Guide

Candidate = tuple[float, int, int, bool]
"""A rank, a slot, the length of a cycle to add (or 0), and whether the rank is more than hope."""


class Found(NamedTuple):
    """A search's best plan. Its cost is infinite if no plan beat the one to beat."""

    cost: float
    bound: float
    lengths: Ints
    made: Floats


class Step(NamedTuple):
    """One product's turn in one period."""

    product: int
    period: int
    width: int
    to_beat: float


@kernel
def search(network: Network, guide: Guide, width: int, to_beat: float) -> Found:
    """The best plan that a beam of this width finds below a cost to beat."""
    products, periods, _ = network.cost.shape
    beam = empty_beam(network, guide, 2 * width)
    alive, free, bound = [0], list(range(1, 2 * width)), to_beat
    for period in range(periods):
        for product in range(products):
            parents = [slot for slot in alive if is_due(beam, slot, product, period)]
            if parents:
                step = Step(product, period, width, to_beat)
                queue = _candidates(network, guide, beam, alive, step)
                alive, dropped = _select(network, guide, beam, queue, free, step)
                bound = min(bound, dropped)
                for slot in parents:
                    free.append(slot)
    best, cost = 0, np.inf
    for slot in alive:
        if beam.bound[slot] < cost:
            best, cost = slot, beam.bound[slot]
    return Found(cost, min(bound, cost), beam.plans.lengths[best], beam.plans.made[best])


@kernel
def _candidates(
    network: Network, guide: Guide, beam: Beam, alive: list[int], step: Step
) -> list[Candidate]:
    """A heap of the plans in which the product is not due, and the children of the others."""
    queue = []
    for slot in alive:
        if not is_due(beam, slot, step.product, step.period):
            queue.append((beam.rank[slot], slot, 0, True))
            continue
        for length in range(1, network.cost.shape[2]):
            cycle = step.product, step.period, length
            if beam.bound[slot] + guide.regret[cycle] < step.to_beat:
                queue.append((hopeful_rank(network, guide, beam, slot, cycle), slot, length, False))
    heapq.heapify(queue)
    return queue


@kernel
def _select(
    network: Network, guide: Guide, beam: Beam, queue: list[Candidate], free: list[int], step: Step
) -> tuple[list[int], float]:
    """The best candidates, and the least bound of those dropped.

    If some must go, only one of each signature stays. A child is grown when it reaches the front
    of the queue, and goes back in if its true rank is worse than the next one's hope.
    """
    kept: list[int] = []
    seen, must_drop, dropped = {-1}, len(queue) > step.width, np.inf
    while queue:
        has_room = len(kept) < step.width
        _, slot, length, is_ranked = heapq.heappop(queue) if has_room else queue.pop()
        cycle = step.product, step.period, length
        signature = signature_with(guide, beam, slot, cycle) if length else beam.signature[slot]
        if not has_room or (must_drop and signature in seen):
            dropped = min(dropped, beam.bound[slot] + (guide.regret[cycle] if length else 0.0))
            if not length:
                free.append(slot)
            continue
        if length:
            child = free[-1]
            grow(network, guide, beam, slot, child, cycle)
            if not beam.bound[child] < step.to_beat:
                continue
            if must_drop and not is_ranked and queue and beam.rank[child] > queue[0][0]:
                heapq.heappush(queue, (beam.rank[child], slot, length, True))
                continue
            slot = free.pop()
        kept.append(slot)
        seen.add(signature)
    return kept, dropped
