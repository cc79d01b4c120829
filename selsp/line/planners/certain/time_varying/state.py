"""A cycle as the search over time-varying lots holds it, and its cost in linear time.

A wheel is a record array of runs in order, of which the first `size` count. A move edits the order
and the wished-for starts; `settle` turns those into idle times, and `sweep` finds the lots.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from selsp.core.jit import Index, hot
from selsp.core.timeline import Floats

Records = NDArray[Any]

RUN = np.dtype([("item", Index), ("start", "f8"), ("making", "f8"), ("idle", "f8")])
ITEM = np.dtype(
    [
        ("load", "f8"),
        ("holding", "f8"),
        ("stretch", "f8"),  # A lot's cover time over the time from its end to the next arrival.
        ("runs", "i8"),
        ("first", "f8"),  # When the item's first lot of the cycle starts to arrive.
        ("last", "f8"),
    ]
)


class Line(NamedTuple):
    """What the search needs of the plant beside its `ITEM` records."""

    times: Floats
    costs: Floats
    priced: Floats
    """Changeover costs plus their time at the price of capacity."""
    spare: float
    may_repeat: bool


class Totals(NamedTuple):
    """What one cycle adds up to."""

    length: float
    setup_cost: float
    idle: float


@hot
def settle(runs: Records, size: int, times: Floats, length: float, forward: bool) -> None:
    """Set the idle times from the starts. An overlap pushes other runs, forward or back, until
    idle time has absorbed it; what no idle time absorbs lengthens the cycle."""
    after, start = runs[0]["item"], runs[0]["start"] + length
    for place in range(size - 1, -1, -1):
        run = runs[Index(place)]
        run["idle"] = start - times[run["item"], after] - run["making"] - run["start"]
        after, start = run["item"], run["start"]
    overlap, first, step = 0.0, 0 if forward else size - 1, 1 if forward else -1
    for place in range(size):
        overlap = _absorb(runs[Index(first + step * place)], overlap)
    for place in range(size):
        if overlap == 0:
            break
        overlap = _absorb(runs[Index(first + step * place)], overlap)


@hot
def _absorb(run: Any, overlap: float) -> float:
    idle: float = run["idle"]
    run["idle"] = max(idle - overlap, 0.0)
    return max(overlap - idle, 0.0)


@hot
def add_up(runs: Records, size: int, items: Records, line: Line, most_idle: float) -> Totals:
    """Count each item's runs and cut idle time to `most_idle`. A forbidden cycle has length 0."""
    for item in range(len(items)):
        items[item]["runs"] = 0
    setup_time = setup_cost = idle = 0.0
    before, allowed = runs[size - 1]["item"], True
    for place in range(size):
        item = runs[place]["item"]
        items[item]["runs"] += 1
        setup_time += line.times[before, item]
        setup_cost += line.costs[before, item]
        idle += runs[place]["idle"]
        allowed &= line.may_repeat or item != before
        before = item
    if idle > most_idle:
        for place in range(size):
            runs[place]["idle"] *= most_idle / idle
        idle = most_idle
    return Totals((setup_time + idle) / line.spare * allowed, setup_cost, idle)


@hot
def sweep(runs: Records, size: int, items: Records, times: Floats, totals: Totals) -> float:
    """One Gauss-Seidel pass over the linear system of the lots; returns the cost that it implies.

    A lot depends only on what follows it, so one pass backward is exact but for each item's
    `first` arrival in the next cycle, which the pass then improves.
    """
    length, holding = totals.length, 0.0
    for index in range(len(items)):
        items[index]["first"] += length
        items[index]["last"] = np.inf
    after, start = runs[0]["item"], length
    for place in range(size - 1, -1, -1):
        run = runs[Index(place)]
        item = items[run["item"]]
        end = start - (times[run["item"], after] + run["idle"])
        cover = (item["first"] - end) * item["stretch"]
        item["first"] -= cover
        if item["last"] == np.inf:
            item["last"] = item["first"]
        else:
            holding += item["holding"] * cover * cover
        after, start = run["item"], end - item["load"] * cover
        run["start"], run["making"] = start, end - start
    fit = length / (length - start)
    for index in range(len(items)):
        item = items[index]
        cover = length - start - (item["last"] - item["first"])
        holding += item["holding"] * cover * cover
        item["first"] = (item["first"] - start) * fit
    return float(totals.setup_cost + holding * fit * fit) / length


@hot
def copy(source: Records, target: Records, size: int) -> None:
    for place in range(size):
        target[place] = source[place]
