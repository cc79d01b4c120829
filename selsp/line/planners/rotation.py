"""The rotation, each product once, with the least total changeover."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import permutations

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

from selsp.core.highs import new_highs
from selsp.core.timeline import Floats, Ints
from selsp.line.planners.tours import follow, search_tour, tour_length

ENUMERATED_UP_TO = 8
PROVED_UP_TO = 70
MAX_ROUNDS = 60
MAX_NODES = 2_000
_TOLERANCE = 1e-7


def best_rotation(weights: ArrayLike) -> Ints:
    """The order, from index 0, with the least sum of `weights[from, to]` round the cycle.

    Optimal up to `PROVED_UP_TO` rows, and from a local search beyond. The diagonal is ignored.
    """
    matrix = np.ascontiguousarray(weights, dtype=float)
    return _best_rotation(matrix.tobytes(), len(matrix)).copy()


def all_rotations(size: int) -> Ints:
    """Every order that starts with index 0, one a row."""
    return np.array([(0, *rest) for rest in permutations(range(1, size))], dtype=np.int64)


@lru_cache(maxsize=4)
def _best_rotation(content: bytes, size: int) -> Ints:
    if size < 3:
        return np.arange(size)
    weights = _reduced(np.frombuffer(content).reshape(size, size))
    if not weights.any():
        return np.arange(size)
    if size <= ENUMERATED_UP_TO:
        tours = all_rotations(size)
        return np.array(tours[weights[tours, np.roll(tours, -1, axis=1)].sum(axis=1).argmin()])
    tour = search_tour(weights / weights.max())
    if size <= PROVED_UP_TO and (length := tour_length(weights, tour)) > 0:
        tour = _optimal_tour(weights * size / length, tour)
    return np.roll(tour, -int(tour.argmin()))


def _reduced(weights: Floats) -> Floats:
    """Less each column's and row's minimum, which every tour pays."""
    reduced = weights + np.diag(np.full(len(weights), np.inf))
    reduced -= reduced.min(axis=0)
    reduced -= reduced.min(axis=1, keepdims=True)
    np.fill_diagonal(reduced, 0)
    return reduced


def _optimal_tour(weights: Floats, known: Ints) -> Ints:
    """Cut subtours from the linear relaxation, then from whole solutions, until none is left."""
    model, length = _Assignment(weights), tour_length(weights, known)
    while (flow := model.solve(below=length)) is not None and (cuts := list(_thin_cuts(flow))):
        model.forbid(cuts)
    if flow is None:
        return known
    model.make_whole(below=length)
    for _ in range(MAX_ROUNDS):
        if (flow := model.solve(below=length)) is None:
            break
        count, labels = connected_components(flow > 0.5)
        if count == 1:
            return follow(flow.argmax(axis=1))
        model.forbid([np.flatnonzero(labels == label) for label in range(count)])
    return known


class _Assignment:
    """One arc into and out of each node, with Dantzig, Fulkerson and Johnson's subtour cuts."""

    def __init__(self, weights: Floats) -> None:
        size = len(weights)
        self._arcs = np.arange(size * size, dtype=np.int32).reshape(size, size)
        self._highs = new_highs(mip_rel_gap=0.0, mip_max_nodes=MAX_NODES)
        self._highs.addVars(size * size, np.zeros(size * size), 1 - np.eye(size).ravel())
        self._highs.changeColsCost(size * size, self._arcs.ravel(), weights.ravel())
        for arcs in (*self._arcs, *self._arcs.T):
            self._add_row(arcs, 1, 1)

    def solve(self, below: float) -> Floats | None:
        """The flow on each arc, or None if there is no solution shorter than `below`."""
        self._highs.run()
        info = self._highs.getInfo()
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        if not found or info.objective_function_value > below * (1 - _TOLERANCE):
            return None
        return np.reshape(self._highs.getSolution().col_value, self._arcs.shape)

    def forbid(self, subtours: list[Ints]) -> None:
        """No set of nodes may hold as many arcs as nodes."""
        for nodes in subtours:
            others = np.setdiff1d(np.arange(len(self._arcs)), nodes)
            side = min(nodes, others, key=len)
            self._add_row(self._arcs[np.ix_(side, side)].ravel(), 0, len(side) - 1)

    def make_whole(self, below: float) -> None:
        """Ask for whole arcs, less those whose reduced cost rules out a tour under `below`."""
        room = below - self._highs.getInfo().objective_function_value
        arcs = self._arcs.ravel()
        dear = arcs[np.array(self._highs.getSolution().col_dual) > room + _TOLERANCE]
        self._highs.changeColsBounds(len(dear), dear, np.zeros(len(dear)), np.zeros(len(dear)))
        self._highs.changeColsIntegrality(len(arcs), arcs, np.ones(len(arcs), dtype=np.uint8))
        self._highs.setOptionValue("objective_bound", below * (1 - _TOLERANCE))

    def _add_row(self, arcs: ArrayLike, lower: float, upper: float) -> None:
        columns = np.ascontiguousarray(arcs)
        self._highs.addRow(lower, upper, len(columns), columns, np.ones(len(columns)))


def _thin_cuts(flow: Floats) -> Iterator[Ints]:
    """Sets of nodes that less than one unit enters: components, or Stoer and Wagner's cuts."""
    count, labels = connected_components(flow > _TOLERANCE)
    if count > 1:
        yield from (np.flatnonzero(labels == label) for label in range(count))
        return
    links, members = flow + flow.T, [[node] for node in range(len(flow))]
    while len(members) > 1:
        before, last = _most_attached_order(links)[-2:]
        if links[last].sum() - links[last, last] < 2 - 1e-3:
            yield np.array(members[last])
        links[before] += links[last]
        links[:, before] += links[:, last]
        links = np.delete(np.delete(links, last, axis=0), last, axis=1)
        members[before] += members[last]
        del members[last]


def _most_attached_order(links: Floats) -> list[int]:
    order, attachment = [], np.zeros(len(links))
    for _ in links:
        order.append(int(attachment.argmax()))
        attachment += links[order[-1]]
        attachment[order[-1]] = -np.inf
    return order
