"""The moves of the search over time-varying lots. Each edits a wheel's order and starts."""

import numpy as np

from selsp.core.jit import Index, hot
from selsp.core.timeline import Floats
from selsp.line.planners.certain.time_varying.state import Line, Records

Draws = np.random.Generator


@hot
def below(draws: Draws, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return int(draws.random() * count)


@hot
def few(draws: Draws, most: int) -> int:
    """A whole number from 1 to `most`, more often small than large."""
    return min(int((most + 1.0) ** (draws.random() ** 2)), most)


@hot
def small(draws: Draws) -> float:
    """A share between -1 and 1, of any order of size."""
    return (2 * draws.random() - 1) ** 3


@hot
def shift_runs(runs: Records, size: int, length: float, draws: Draws) -> bool:
    """Start some consecutive runs earlier or later; returns whether later."""
    count, shift = few(draws, size), small(draws) * length / size
    first = below(draws, size - count + 1)
    for place in range(first, first + count):
        runs[place]["start"] += shift
    return shift > 0


@hot
def stretch_cycle(runs: Records, size: int, length: float, draws: Draws) -> float:
    """Scale the whole cycle; returns its new length."""
    factor = 1 + 0.03 * small(draws)
    for place in range(size):
        runs[place]["start"] *= factor
        runs[place]["making"] *= factor
    return length * factor


@hot
def move_run(source: Records, runs: Records, size: int, draws: Draws) -> bool:
    """Give one run a start among its neighbours'; returns whether it leaves its gap after them."""
    reach = few(draws, size // 2)
    old = below(draws, size - reach)
    new = old + reach
    if draws.random() < 0.5:
        old, new = new, old
    step = 1 if new > old else -1
    for place in range(old, new, step):
        runs[place] = source[place + step]
    runs[new] = source[old]
    beside = source[new]
    if new > old:
        runs[new]["start"] = beside["start"] + beside["making"] + draws.random() * beside["idle"]
    else:
        runs[new]["start"] = beside["start"] - source[old]["making"] * 2 * draws.random()
    return new < old


@hot
def exchange_runs(source: Records, runs: Records, size: int, draws: Draws) -> bool:
    """Let two runs trade places; returns whether the shorter is now the later."""
    reach = 1 + below(draws, few(draws, size - 1))
    early = below(draws, size - reach)
    late = early + reach
    runs[early], runs[late] = source[late], source[early]
    runs[early]["start"], runs[late]["start"] = source[early]["start"], source[late]["start"]
    return bool(runs[late]["making"] < runs[early]["making"])


@hot
def swap_stretches(
    source: Records, runs: Records, size: int, priced: Floats, allowance: float, draws: Draws
) -> None:
    """Swap two adjacent stretches of runs; look for a pair whose changeovers add little."""
    first = middle = end = 0
    for _ in range(size):
        left = few(draws, (size - 1) // 2)
        right = few(draws, (size - 1) // 2)
        first = below(draws, size - left - right)
        middle, end = first + left, first + left + right
        before, after = source[first - 1 if first else size - 1]["item"], source[end]["item"]
        head, tail = source[first]["item"], source[middle - 1]["item"]
        next_head, next_tail = source[middle]["item"], source[end - 1]["item"]
        added = priced[before, next_head] + priced[next_tail, head] + priced[tail, after]
        added -= priced[before, head] + priced[tail, next_head] + priced[next_tail, after]
        if added <= allowance:
            break
    for place in range(first, end):
        new = place + end - middle if place < middle else place - (middle - first)
        runs[new] = source[place]
        other = end if place < middle else first
        runs[new]["start"] += source[other]["start"] - source[middle]["start"]


@hot
def respace(
    runs: Records, size: int, items: Records, line: Line, length: float, draws: Draws
) -> int:
    """Space one item's runs afresh, with one more, one fewer or as many; returns the new size."""
    item = below(draws, len(items))
    count = items[item]["runs"] + below(draws, 3) - 1
    count = min(max(count, 1), items[item]["runs"] + len(runs) - size)
    kept = 0
    for place in range(size):
        runs[kept] = runs[place]
        kept += runs[place]["item"] != item
    cover, phase = length / count, draws.random()
    for run in range(count):
        _insert(runs, kept + run, items, item, (run + phase) * cover, cover, line)
    return kept + count


@hot
def add_run(
    runs: Records, size: int, items: Records, line: Line, length: float, draws: Draws
) -> int:
    """Give an item one more run, anywhere; returns the new size."""
    if size == len(runs):
        return size
    item = runs[below(draws, size)]["item"]
    cover = length / (items[item]["runs"] + 1)
    _insert(runs, size, items, item, draws.random() * length, cover, line)
    return size + 1


@hot
def drop_run(runs: Records, size: int, items: Records, draws: Draws) -> int:
    """Remove a run unless it is its item's only one; returns the new size."""
    dropped = below(draws, size)
    if items[runs[dropped]["item"]]["runs"] == 1:
        return size
    for place in range(dropped, size - 1):
        runs[place] = runs[place + 1]
    return size - 1


@hot
def _insert(
    runs: Records, size: int, items: Records, item: int, wish: float, cover: float, line: Line
) -> None:
    making, stiffness = items[item]["load"] * cover, 2 * items[item]["holding"]
    place, start = _best_gap(runs, size, item, wish, making, stiffness, line)
    for later in range(size, place, -1):
        runs[later] = runs[later - 1]
    runs[place]["item"], runs[place]["start"], runs[place]["making"] = item, start, making


@hot
def _best_gap(
    runs: Records, size: int, item: int, wish: float, making: float, stiffness: float, line: Line
) -> tuple[int, float]:
    """The place and start for a new run: near its wish, and cheap in changeovers."""
    best, best_start, least = 1, wish, np.inf
    new, stiffness = Index(item), stiffness + 1e-12
    for place in range(1, size + 1):
        before, after = runs[Index(place - 1)], runs[Index(place if place < size else 0)]
        left, right = before["item"], after["item"]
        start = before["start"] + before["making"] + line.times[left, new]
        latest = after["start"] - making - line.times[new, right] if place < size else wish
        # Without a branch, which would often be guessed wrong: midway if the run does not fit.
        start = max(min(start, (start + latest) / 2), min(wish, latest))
        cost = stiffness * (start - wish) ** 2 + line.priced[left, new]
        cost += line.priced[new, right] - line.priced[left, right]
        if cost < least and (line.may_repeat or left != new != right):
            best, best_start, least = place, start, cost
    return best, best_start
