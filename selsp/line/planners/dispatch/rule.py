"""The rule `dispatch`: make the product whose run relieves the most pressure for its effort.

A product's gap is its base stock less its net stock, and its pressure grows with the square of the
gap. A run's effort is its changeover and a part of its length. The other products of its group
that are pressing add a part of their pressure and of their effort, since they can follow cheaply.

Plan files hold the parameters in the order of `Weights` and `Columns`, so that never changes.
"""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import Index, hot, inlined, kernel
from selsp.core.timeline import Floats
from selsp.line.rule import WAIT, State


class Weights(NamedTuple):
    """The rule's first parameters."""

    straight: float
    """Pressure is weight * due * (straight + due)."""
    when_empty: float
    """Where sales are lost, a product with no stock is at least so far due. Otherwise 0."""
    per_time: float
    per_cost: float
    """The effort of a changeover, for each unit of its time and of its cost."""
    effort_inside: float
    effort_outside: float
    """Added to the effort of every run of the present group, or of another."""
    pull_inside: float
    pull_outside: float
    """How much the rest of the product's group counts."""
    length_ahead: float
    """How much the length of the group's later runs counts, against that of the first."""
    stay: float
    repeat: float
    """Factors on the score of the product last made (`repeat`), and of the rest of its group."""
    least_score: float
    haste: float
    wait: float
    """The line waits so long if the best score, plus `haste` times all pressure, is too low."""
    trim: float
    group_trim: float
    """The share of the extra given up for gap * per_unit, and for the root of group pressure."""


class Columns(NamedTuple):
    """The rule's other parameters: each of these in turn, with one entry a product."""

    least_gap: Floats
    """A smaller gap has no pressure."""
    per_unit: Floats
    grace: Floats
    """A product is due by gap * per_unit - grace, and by at least 0."""
    weight: Floats
    length: Floats
    """The effort of making one unit."""
    follow: Floats
    """The effort of the changeover that it needs after another product of its group."""
    pressing: Floats
    """The pressure from which it counts for its group."""
    extra: Floats
    """The most by which its lot exceeds its gap."""


_HEAD, _COLUMNS = len(Weights._fields), len(Columns._fields)


def packed(weights: Weights, columns: Columns) -> tuple[float, ...]:
    """The parameters as a `Rule` holds them."""
    return tuple(np.concatenate([weights, *columns]).tolist())


@kernel
def dispatch_rule(state: State, params: Floats) -> tuple[int, float]:
    """The product to make and its lot, or a wait.

    A lot is never less than the gap. Where a product follows itself for free, a run cut into parts
    would deliver early, which the plant's `availability` forbids to every other plan.
    """
    if len(params) != _HEAD + _COLUMNS * len(state.stock):
        raise ValueError("the parameters are those of a plant with other products; plan again")
    return _decide(state, params, np.empty((6, len(state.stock))))


@hot
def _decide(state: State, params: Floats, room: Floats) -> tuple[int, float]:
    """Each loop does either arithmetic, which the processor can do for many products at once, or
    looks up groups, which it cannot."""
    weights, own = _unpacked(params, len(state.stock))
    pressure, effort, pull, load = room[0], room[1], room[2], room[3]
    others_pull, others_load = room[4], room[5]
    for i in range(len(pressure)):
        gap, is_empty = state.base_stock[i] - state.stock[i], state.stock[i] <= 0
        due = max(gap * own.per_unit[i] - own.grace[i], weights.when_empty * is_empty)
        pressure[i] = own.weight[i] * due * (weights.straight + due) * (gap > own.least_gap[i])
        effort[i] = own.length[i] * max(gap, 0.0)
    for i in range(len(pressure)):
        counts = pressure[i] > own.pressing[i]
        others_pull[i] = counts * pressure[i]
        others_load[i] = counts * (weights.length_ahead * effort[i] + own.follow[i])
    for i in range(len(pressure)):
        pull[i] = load[i] = 0.0
    total = 0.0
    for i in range(len(pressure)):
        group = Index(state.group[i])
        pull[group] += others_pull[i]
        load[group] += others_load[i]
        total += pressure[i]
    for i in range(len(pressure)):
        group = Index(state.group[i])
        others_pull[i], others_load[i] = pull[group] - others_pull[i], load[group] - others_load[i]
    chosen, score = _best(state, weights, room)
    if score <= 0 or score + weights.haste * total < weights.least_score:
        return WAIT, weights.wait
    gap = state.base_stock[chosen] - state.stock[chosen]
    crowding = weights.group_trim * np.sqrt(pull[state.group[chosen]])
    kept = 1 - weights.trim * gap * own.per_unit[chosen] - crowding
    return chosen, gap + own.extra[chosen] * max(kept, 0.0)


@inlined
def _best(state: State, weights: Weights, room: Floats) -> tuple[int, float]:
    """The product with the most relief for its effort, and that score."""
    pressure, effort, scores, others_pull, others_load = room[0], room[1], room[3], room[4], room[5]
    times, costs = state.setup_times[state.setup], state.setup_costs[state.setup]
    best, chosen, present = 0.0, 0, state.group[state.setup]
    for i in range(len(pressure)):
        is_inside = state.group[i] == present
        share = weights.pull_inside if is_inside else weights.pull_outside
        relief = pressure[i] + share * others_pull[i]
        needed = weights.effort_inside if is_inside else weights.effort_outside
        needed += weights.per_time * times[i] + weights.per_cost * costs[i]
        needed += effort[i] + share * others_load[i]
        factor = weights.stay if is_inside else 1.0
        factor = weights.repeat if i == state.setup else factor
        scores[i] = factor * relief / needed * (pressure[i] > 0)
    for i in range(len(scores)):
        is_better = scores[i] > best
        best, chosen = scores[i] if is_better else best, i if is_better else chosen
    return chosen, best


@inlined
def _unpacked(p: Floats, products: int) -> tuple[Weights, Columns]:
    c, n = p[_HEAD:], products
    weights = Weights(
        p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7],
        p[8], p[9], p[10], p[11], p[12], p[13], p[14], p[15],
    )  # fmt: skip
    return weights, Columns(
        c[:n], c[n : 2 * n], c[2 * n : 3 * n], c[3 * n : 4 * n],
        c[4 * n : 5 * n], c[5 * n : 6 * n], c[6 * n : 7 * n], c[7 * n :],
    )  # fmt: skip
