"""The partial plans in a beam, and how one grows by a cycle."""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import hot, inlined, kernel
from selsp.core.timeline import Floats, Ints
from selsp.rolling.solvers.lot_flow import Paths, Plans, add_cycle, copy_plan, empty_plans
from selsp.rolling.solvers.network import Network
from selsp.rolling.solvers.ranking import OVERFLOW_WEIGHT, Guide, crowding

Cycle = tuple[int, int, int]
"""A product, a first period and a length."""


class Beam(NamedTuple):
    """The partial plan in each slot, and what is known of it."""

    plans: Plans
    paths: Paths
    running: Ints
    """The first period of each product's last cycle."""
    wanted: Floats
    """By period, the time that the products due there would like."""
    needed: Floats
    """By period, the time that they cannot do without."""
    bound: Floats
    """The cost so far plus the dynamic programme's cost to go."""
    rank: Floats
    signature: Ints
    """Equal for plans that end in the same cycles."""


@kernel
def empty_beam(network: Network, guide: Guide, slots: int) -> Beam:
    """Room for so many plans, with the empty plan in slot 0."""
    products, periods, _ = network.cost.shape
    plans, paths = empty_plans(network, slots)
    running, signature = np.zeros((slots, products), np.int64), np.zeros(slots, np.int64)
    wanted, needed = np.zeros((slots, periods)), np.zeros((slots, periods))
    beam = Beam(plans, paths, running, wanted, needed, np.zeros(slots), np.zeros(slots), signature)
    beam.bound[0] = guide.least_cost
    return beam


@hot
def is_due(beam: Beam, slot: int, product: int, period: int) -> bool:
    start = beam.running[slot, product]
    return bool(start + beam.plans.lengths[slot, product, start] == period)


@hot
def signature_with(guide: Guide, beam: Beam, slot: int, cycle: Cycle) -> int:
    product = cycle[0]
    start = beam.running[slot, product]
    ended = guide.marks[product, start, beam.plans.lengths[slot, product, start]]
    return int(beam.signature[slot] - ended + guide.marks[cycle])


@hot
def hopeful_rank(network: Network, guide: Guide, beam: Beam, slot: int, cycle: Cycle) -> float:
    """The plan's rank with one more cycle, if the cycle's overflow is cheap to move."""
    product, start, length = cycle
    before, made = _levels(network, beam, slot, cycle)
    rank = beam.rank[slot] + guide.regret[cycle]
    if start > 0:
        spare = beam.plans.spare[slot, start] - (made - before) - network.setup_time[product]
        wanted, needed = _claim(network, guide, product, start, before)
        rank += _added_crowding(guide, beam, slot, start, -wanted, -needed, max(spare, 0.0))
        rank += OVERFLOW_WEIGHT * guide.holding_cost * max(-spare, 0.0)
    end = start + length
    if end < len(network.capacity):
        wanted, needed = _claim(network, guide, product, end, made)
        rank += _added_crowding(guide, beam, slot, end, wanted, needed, network.capacity[end])
    return float(rank)


@hot
def grow(network: Network, guide: Guide, beam: Beam, parent: int, slot: int, cycle: Cycle) -> None:
    """Put in a slot the parent's plan with one more cycle."""
    product, start, length = cycle
    _copy(beam, parent, slot)
    before, made = _levels(network, beam, parent, cycle)
    for period, level, sign in ((start, before, -1.0), (start + length, made, 1.0)):
        if 0 < period < len(network.capacity):
            wanted, needed = _claim(network, guide, product, period, level)
            beam.wanted[slot, period] += sign * wanted
            beam.needed[slot, period] += sign * needed
    cost, overflow = add_cycle(network, beam.plans, beam.paths, slot, product, start, length)
    hoped = OVERFLOW_WEIGHT * guide.holding_cost * overflow
    beam.running[slot, product] = start
    beam.bound[slot] = beam.bound[parent] + guide.regret[cycle] + cost
    beam.rank[slot] = hopeful_rank(network, guide, beam, parent, cycle) + cost - hoped
    beam.signature[slot] = signature_with(guide, beam, parent, cycle)


@inlined
def _copy(beam: Beam, source: int, slot: int) -> None:
    copy_plan(beam.plans, source, slot)
    for product in range(beam.running.shape[1]):
        beam.running[slot, product] = beam.running[source, product]
    for period in range(beam.wanted.shape[1]):
        beam.wanted[slot, period] = beam.wanted[source, period]
        beam.needed[slot, period] = beam.needed[source, period]


@inlined
def _levels(network: Network, beam: Beam, slot: int, cycle: Cycle) -> tuple[float, float]:
    """The product's production so far, before the cycle's lot and with it."""
    product, start, _ = cycle
    before = beam.plans.made[slot, product, max(start - 1, 0)]
    return before, max(network.level[cycle], before)


@inlined
def _claim(
    network: Network, guide: Guide, product: int, period: int, made: float
) -> tuple[float, float]:
    """The time that a product wants and needs when it is due in a period."""
    setup = network.setup_time[product]
    wanted, needed = guide.wanted[product, period], guide.needed[product, period]
    return max(wanted - made, 0.0) + setup, max(needed - made, 0.0) + setup


@inlined
def _added_crowding(
    guide: Guide, beam: Beam, slot: int, period: int, wanted: float, needed: float, spare: float
) -> float:
    all_wanted, all_needed = beam.wanted[slot, period], beam.needed[slot, period]
    before = crowding(guide, all_wanted, all_needed, beam.plans.spare[slot, period])
    return crowding(guide, all_wanted + wanted, all_needed + needed, spare) - before
