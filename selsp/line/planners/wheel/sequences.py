"""Level 2 of the wheel planner: sequences that trade setup time against even spacing (3.2)."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from selsp.core.jit import hot
from selsp.core.timeline import Floats, Ints
from selsp.line.cycles.timetable import balance_runs, link_runs
from selsp.line.planners.groups import Groups
from selsp.line.planners.rotation import best_rotation
from selsp.line.simulation.records import Records, record_type, records
from selsp.stochastic.streams import Streams

Sequence = tuple[int, ...]

_GOLDEN = (5**0.5 - 1) / 2
_REPEAT = 1e3
"""Added to the deviation for a group that follows itself with no changeover: no new run."""
_GROUP = record_type(whole="frequency", real="inner_setups utilisation weight", flags="keeps_apart")
_KNOWN, _KNOWN_BITS = record_type(whole="hash", real="deviation"), 15
_MIX = np.uint64(0x9E3779B97F4A7C15)


class Sequencing(NamedTuple):
    """The settings of the search."""

    streams: Streams
    step: float = 0.1
    """From one smoothness bound to the next (phi)."""
    full_search_up_to: int = 14
    """A longer sequence gets fewer perturbations than the paper's square of its length."""


class Spacing(NamedTuple):
    """What the search needs of the groups, and room to work on the runs of those that repeat."""

    changeovers: Floats
    groups: Records
    spare: float
    repeated: Ints
    following: Ints
    upcoming: Ints
    known: Records
    """Deviations by a hash of their sequence, since descents often meet the same sequences."""
    gaps: Floats
    shares: Floats
    durations: Floats
    ends: Floats


@lru_cache(maxsize=512)
def candidate_sequences(
    groups: Groups, frequencies: tuple[int, ...], settings: Sequencing
) -> list[Sequence]:
    """The distinct sequences that the smoothness bounds 0, phi, ... 1 lead to."""
    if max(frequencies) == 1:
        return [tuple(best_rotation(groups.changeovers).tolist())]
    spacing, sequence = spacing_of(groups, frequencies), golden_ratio_sequence(frequencies)
    rng, found = settings.streams.generator(0, str(frequencies)), []
    # No sequence deviates by more, so every looser bound poses the same problem.
    loosest = (spacing.groups["weight"] * (spacing.groups["frequency"] - 1)).max()
    for bound in np.arange(0, min(loosest, 1) + settings.step, settings.step):
        _search(
            spacing, sequence, sequence.copy(), bound, _perturbations(rng, len(sequence), settings)
        )
        if deviation(spacing, sequence) < _REPEAT:
            found.append(min(rotations(tuple(sequence.tolist()))))
    return list(dict.fromkeys(found))


def rotations(sequence: Sequence) -> list[Sequence]:
    """The same cycle from each possible first group."""
    return list(dict.fromkeys(sequence[k:] + sequence[:k] for k in range(len(sequence))))


def golden_ratio_sequence(frequencies: tuple[int, ...]) -> Ints:
    """Itai and Rosberg: number the runs group by group, and sort by (number / phi) mod 1."""
    runs = np.repeat(np.arange(len(frequencies)), frequencies)
    return runs[np.argsort(np.arange(1, len(runs) + 1) * _GOLDEN % 1)]


def spacing_of(groups: Groups, frequencies: tuple[int, ...]) -> Spacing:
    """The search's view of the groups at the given frequencies."""
    table = records(
        _GROUP,
        len(groups),
        frequency=frequencies,
        keeps_apart=(np.diag(groups.changeovers) == 0) | [len(own) == 1 for own in groups.members],
        inner_setups=groups.inner_setups,
        utilisation=groups.utilisations,
        weight=groups.holding / (groups.holding.sum() or 1.0),
    )
    runs = sum(count for count in frequencies if count > 1)
    repeated, following, upcoming = (np.empty(size, np.int64) for size in (runs, runs, len(groups)))
    known = records(_KNOWN, 2**_KNOWN_BITS)
    spare, times = 1 - groups.utilisations.sum(), np.empty((4, runs))
    return Spacing(groups.changeovers, table, spare, repeated, following, upcoming, known, *times)


def _perturbations(rng: np.random.Generator, runs: int, settings: Sequencing) -> Ints:
    """For each perturbation, pairs of positions to swap. Pairs beyond its number are (0, 0)."""
    count = max(min(runs**2, settings.full_search_up_to**6 // runs**4), 1)
    most = max(runs // 4, 2)
    used = np.arange(most) < rng.integers(2, most + 1, (count, 1))
    return rng.integers(0, runs, (count, most, 2)) * used[:, :, None]


@hot
def deviation(spacing: Spacing, sequence: Ints) -> float:
    """Delta: the largest weighted relative distance of a gap between runs from the even gap."""
    code = _MIX
    for run in range(len(sequence)):
        code = (code + np.uint64(sequence[run])) * _MIX
    known = spacing.known[code >> np.uint64(64 - _KNOWN_BITS)]
    if known.hash == np.int64(code):
        return float(known.deviation)
    cycle, repeats = _gather_repeated_runs(spacing, sequence)
    following, durations, ends = spacing.following, spacing.durations, spacing.ends
    link_runs(spacing.repeated, following, spacing.upcoming)
    balance_runs(spacing.shares, spacing.gaps, following, False, 1e-3, durations, ends)
    worst = 0.0
    for run, later in enumerate(following):
        group = spacing.groups[spacing.repeated[run]]
        gap = ends[later] - durations[later] - ends[run] + (later < run) * cycle
        even = cycle * (1 - group.utilisation) / group.frequency
        worst = max(worst, group.weight * abs(gap - even) / max(even - group.inner_setups, 1e-300))
    known.hash, known.deviation = np.int64(code), worst + _REPEAT * repeats
    return float(known.deviation)


@hot
def _gather_repeated_runs(spacing: Spacing, sequence: Ints) -> tuple[float, int]:
    """List the runs of groups that repeat. All others take a known time, so they count as gaps.

    Returns the cycle's length, and how often a group follows itself with no changeover.
    """
    setups, repeats = 0.0, 0
    for run, index in enumerate(sequence):
        group = spacing.groups[index]
        setups += spacing.changeovers[sequence[run - 1], index] + group.inner_setups
        repeats += sequence[run - 1] == index and group.keeps_apart
    cycle, gap, listed = setups / spacing.spare, 0.0, 0
    for run, index in enumerate(sequence):
        group = spacing.groups[index]
        gap += spacing.changeovers[sequence[run - 1], index] + group.inner_setups
        if group.frequency == 1:
            gap += cycle * group.utilisation
        else:
            spacing.repeated[listed], spacing.shares[listed] = index, group.utilisation
            spacing.durations[listed] = cycle * group.utilisation / group.frequency
            spacing.gaps[listed], gap, listed = gap, 0.0, listed + 1
    spacing.gaps[0] += gap
    return cycle, repeats


@hot
def _search(spacing: Spacing, best: Ints, trial: Ints, bound: float, perturbations: Ints) -> None:
    """Descend from `best`, then from each perturbation of it, and keep the best in place."""
    merit = _descend(spacing, best, bound)
    for swaps in perturbations:
        _copy(best, trial)
        for pair in swaps:
            _swap(trial, pair[0], pair[1])
        found = _descend(spacing, trial, bound)
        if _is_better(found, merit):
            merit = found
            _copy(trial, best)


@hot
def _descend(spacing: Spacing, sequence: Ints, bound: float) -> tuple[float, float]:
    """Make the best swap while it lowers the excess over the bound, or else the setup time."""
    changeovers, setups = spacing.changeovers, 0.0
    for run in range(len(sequence)):
        setups += changeovers[sequence[run - 1], sequence[run]]
    merit = (max(deviation(spacing, sequence) - bound, 0.0), setups)
    while True:
        setups, chosen = merit[1], (0, 0)
        for first in range(len(sequence)):
            for second in range(first + 1, len(sequence)):
                if sequence[first] == sequence[second]:
                    continue
                changed = setups - _setups_around(changeovers, sequence, first, second)
                _swap(sequence, first, second)
                changed += _setups_around(changeovers, sequence, first, second)
                if _is_better((0.0, changed), merit):
                    found = (max(deviation(spacing, sequence) - bound, 0.0), changed)
                    if _is_better(found, merit):
                        merit, chosen = found, (first, second)
                _swap(sequence, first, second)
        if chosen[1] == 0:
            return merit
        _swap(sequence, chosen[0], chosen[1])


@hot
def _is_better(merit: tuple[float, float], other: tuple[float, float]) -> bool:
    """Excesses count in steps of 0.001, the accuracy of the run times that they rest on."""
    excess, known = int(merit[0] * 1e3), int(other[0] * 1e3)
    return bool(excess < known or (excess == known and merit[1] < other[1] - 1e-9 * abs(other[1])))


@hot
def _setups_around(changeovers: Floats, sequence: Ints, first: int, second: int) -> float:
    """The changeovers into and out of two positions, each counted once."""
    after = second + 1 - len(sequence)  # As an index from the end, or 0.
    total = changeovers[sequence[first - 1], sequence[first]]
    total += changeovers[sequence[second - 1], sequence[second]]
    if first + 1 < second:
        total += changeovers[sequence[first], sequence[first + 1]]
    if after != first:
        total += changeovers[sequence[second], sequence[after]]
    return float(total)


@hot
def _swap(sequence: Ints, first: int, second: int) -> None:
    sequence[first], sequence[second] = sequence[second], sequence[first]


@hot
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):  # A slice assignment takes seconds longer to compile.
        target[index] = source[index]
