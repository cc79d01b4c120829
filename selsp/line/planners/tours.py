"""Iterated local search for a short tour of an asymmetric matrix."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from selsp.core.jit import inlined, kernel
from selsp.core.timeline import Floats, Ints
from selsp.stochastic.streams import Streams

NEIGHBOURS = 10
KICKS_A_NODE = 100
MAX_KICKS = 30_000
LONGEST_KICKED_SEGMENT = 15
_LEAST_GAIN = 1e-12


class _Tour(NamedTuple):
    nodes: Ints
    place: Ints
    """Each node's index in `nodes`."""
    unsettled: Ints
    """1 for a node whose arc out has changed since it was last tried."""


def tour_length(weights: Floats, tour: Ints) -> float:
    """The sum of the weights along a closed tour."""
    return float(weights[tour, np.roll(tour, -1)].sum())


def search_tour(weights: Floats) -> Ints:
    """A short tour of four nodes or more, for weights in [0, 1]. One matrix gives one tour."""
    size = len(weights)
    away = weights + np.diag(np.full(size, np.inf))
    nearest = np.argsort(away, axis=1, kind="stable")[:, : min(NEIGHBOURS, size - 1)]
    draws = Streams(0, purpose="rotation").generator()
    count = min(KICKS_A_NODE * size, MAX_KICKS)
    longest = min(LONGEST_KICKED_SEGMENT, (size - 1) // 3)
    kicks = draws.integers([0, 1, 1, 1], [size, *[longest + 1] * 3], size=(count, 4))
    nodes = _patched_assignment(away)
    tour = _Tour(nodes, np.argsort(nodes), np.ones(size, dtype=np.int64))
    _kick_and_descend(weights, np.ascontiguousarray(nearest), tour, kicks)
    return nodes


def follow(successor: Ints, start: int = 0) -> Ints:
    """The cycle through `start`."""
    cycle = [start]
    while successor[cycle[-1]] != start:
        cycle.append(successor[cycle[-1]])
    return np.array(cycle, dtype=np.int64)


def _patched_assignment(weights: Floats) -> Ints:
    """Karp's tour: the cycles of the cheapest assignment, each spliced in where it costs least."""
    successor = linear_sum_assignment(weights)[1]
    while len(tour := follow(successor)) < len(weights):
        cycle = follow(successor, np.setdiff1d(successor, tour)[0])
        added = weights[np.ix_(tour, successor[cycle])] + weights[np.ix_(cycle, successor[tour])].T
        added -= weights[tour, successor[tour]][:, None] + weights[cycle, successor[cycle]]
        row, column = np.unravel_index(added.argmin(), added.shape)
        pair = [tour[row], cycle[column]]
        successor[pair] = successor[pair[::-1]]
    return tour


@kernel
def _kick_and_descend(weights: Floats, nearest: Ints, tour: _Tour, kicks: Ints) -> None:
    """Reverse the order of three segments, descend, and keep the tour unless it is longer."""
    _descend(weights, nearest, tour)
    kept = tour.nodes.copy()
    for kick in range(len(kicks)):
        at, first, second, third = kicks[kick, 0], kicks[kick, 1], kicks[kick, 2], kicks[kick, 3]
        change = _swap_segments(weights, tour, at, first, second + third)
        change += _swap_segments(weights, tour, at, second, third)
        change += _descend(weights, nearest, tour)
        for index in range(len(kept)):
            if change <= _LEAST_GAIN:
                kept[index] = tour.nodes[index]
            else:
                tour.nodes[index], tour.place[kept[index]] = kept[index], index


@kernel
def _descend(weights: Floats, nearest: Ints, tour: _Tour) -> float:
    """Swap segments until no swap gains; returns the change in length."""
    total, before = 0.0, 1.0
    while total < before:
        before = total
        for node in range(len(weights)):
            if tour.unsettled[node]:
                tour.unsettled[node] = 0
                total += _improve_at(weights, nearest, tour, node)
    return total


@inlined
def _improve_at(weights: Floats, nearest: Ints, tour: _Tour, node: int) -> float:
    """Make the first gainful swap of two segments that follow `node` (a 3-opt move)."""
    size, at = len(weights), tour.place[node]
    follower = tour.nodes[(at + 1) % size]
    for head in nearest[node]:
        gain = weights[node, follower] - weights[node, head]
        if gain <= 0:
            break
        first = (tour.place[head] - at - 1) % size
        tail = tour.nodes[(at + first) % size]
        for rest in nearest[tail]:
            both = (tour.place[rest] - at - 1) % size
            last = tour.nodes[(at + both) % size]
            closing = weights[tail, head] + weights[last, rest]
            closing -= weights[tail, rest] + weights[last, follower]
            if both > first and gain + closing > _LEAST_GAIN:
                return _swap_segments(weights, tour, at, first, both - first)
    return 0.0


@kernel
def _swap_segments(weights: Floats, tour: _Tour, at: int, first: int, second: int) -> float:
    """Swap the two segments of these lengths after index `at`; returns the change in length."""
    size, nodes, both = len(weights), tour.nodes, first + second
    moved = np.empty(both, dtype=np.int64)
    for step in range(both):
        moved[step] = nodes[(at + 1 + (step + first) % both) % size]
    before, after = nodes[at], nodes[(at + both + 1) % size]
    head, last, follower, tail = moved[0], moved[second - 1], moved[second], moved[both - 1]
    for step in range(both):
        index = (at + 1 + step) % size
        nodes[index], tour.place[moved[step]] = moved[step], index
    tour.unsettled[before] = tour.unsettled[last] = tour.unsettled[tail] = 1
    added = weights[before, head] + weights[last, follower] + weights[tail, after]
    return float(added - weights[before, follower] - weights[tail, head] - weights[last, after])
