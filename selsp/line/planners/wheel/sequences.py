"""Level 2 of the wheel planner: sequences that trade setup time against even spacing (3.2)."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from selsp.core.jit import Index, hot, inlined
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
_GROUP = record_type(
    whole="frequency",
    real="inner_setups utilisation weight "
    "run_share gap_share",  # of the cycle: a run and the gap after it, if all are even
)
_KNOWN, _KNOWN_SEQUENCES = record_type(whole="code passed", real="unevenness"), 2**15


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
    repeats: Floats
    """What each changeover adds to the deviation."""
    groups: Records
    inner_setups: float
    spare: float
    codes: Ints
    """Random bits for each place and group. Their exclusive or names a sequence (Zobrist, 1970)."""
    known: Records
    """Sequences by their codes, since descents often meet the same ones.

    `passed` is the code of the last sequence that a descent passed through under this bound.
    """
    repeated: Ints
    following: Ints
    upcoming: Ints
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
    least_setups = np.where(spacing.repeats, np.inf, groups.changeovers).min(axis=0) @ frequencies
    for bound in np.arange(0, min(loosest, 1) + settings.step, settings.step):
        spacing.known["passed"] = 0
        _search(
            spacing, sequence, sequence.copy(), bound, _perturbations(rng, len(sequence), settings)
        )
        if (deviates := deviation(spacing, sequence)) < _REPEAT:
            found.append(min(rotations(tuple(sequence.tolist()))))
        setups = groups.changeovers[np.roll(sequence, 1), sequence].sum()
        if deviates <= bound + settings.step and setups <= least_setups * (1 + 1e-12):
            break  # A looser bound has nothing to gain.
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
        inner_setups=groups.inner_setups,
        utilisation=groups.utilisations,
        run_share=groups.utilisations / frequencies,
        gap_share=(1 - groups.utilisations) / frequencies,
        weight=groups.holding / (groups.holding.sum() or 1.0),
    )
    keeps_apart = (np.diag(groups.changeovers) == 0) | [len(own) == 1 for own in groups.members]
    runs = sum(count for count in frequencies if count > 1)
    repeated, following, upcoming = (np.empty(size, np.int64) for size in (runs, runs, len(groups)))
    return Spacing(
        groups.changeovers,
        np.diag(_REPEAT * keeps_apart),
        table,
        float(groups.inner_setups @ frequencies),
        1 - groups.utilisations.sum(),
        np.random.default_rng(0).integers(1, 2**63, (sum(frequencies), len(groups))),
        records(_KNOWN, _KNOWN_SEQUENCES),
        repeated,
        following,
        upcoming,
        *np.empty((4, runs)),
    )


def _perturbations(rng: np.random.Generator, runs: int, settings: Sequencing) -> Ints:
    """For each perturbation, pairs of positions to swap. Pairs beyond its number are (0, 0)."""
    count = max(min(runs**2, settings.full_search_up_to**6 // runs**4), 1)
    most = max(runs // 4, 2)
    used = np.arange(most) < rng.integers(2, most + 1, (count, 1))
    return rng.integers(0, runs, (count, most, 2)) * used[:, :, None]


@hot
def deviation(spacing: Spacing, sequence: Ints) -> float:
    """Delta: the largest weighted relative distance of a gap between runs from the even gap."""
    setups, repeats = _total(spacing.changeovers, sequence), _total(spacing.repeats, sequence)
    return _unevenness(spacing, sequence, setups) + repeats


@hot
def _unevenness(spacing: Spacing, sequence: Ints, changeovers: float) -> float:
    """The deviation of a sequence whose changeovers take so long, with no charge for repeats."""
    cycle = (changeovers + spacing.inner_setups) / spacing.spare
    _gather_repeated_runs(spacing, sequence, cycle)
    following, durations, ends = spacing.following, spacing.durations, spacing.ends
    link_runs(spacing.repeated, following, spacing.upcoming)
    balance_runs(spacing.shares, spacing.gaps, following, False, 1e-3, durations, ends)
    worst = 0.0
    for run in range(len(following)):
        group, later = spacing.groups[Index(spacing.repeated[run])], Index(following[run])
        gap = ends[later] - durations[later] - ends[run] + (following[run] < run) * cycle
        even = cycle * group.gap_share
        worst = max(worst, group.weight * abs(gap - even) / max(even - group.inner_setups, 1e-300))
    return worst


@inlined
def _gather_repeated_runs(spacing: Spacing, sequence: Ints, cycle: float) -> None:
    """List the runs of groups that repeat. All others take a known time, so they count as gaps."""
    gap, listed, before = 0.0, Index(0), Index(sequence[-1])
    for run in range(len(sequence)):
        index = Index(sequence[run])
        group = spacing.groups[index]
        gap += spacing.changeovers[before, index] + group.inner_setups
        if group.frequency == 1:
            gap += cycle * group.utilisation
        else:
            spacing.repeated[listed], spacing.shares[listed] = index, group.utilisation
            spacing.durations[listed] = cycle * group.run_share
            spacing.gaps[listed], gap, listed = gap, 0.0, listed + Index(1)
        before = index
    spacing.gaps[0] += gap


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
    """Make the best swap while it lowers the excess over the bound, or else the setup time.

    It stops at a sequence that was passed before: its own last, or one on the path of an earlier
    descent, which it would only follow.
    """
    changeovers, codes = spacing.changeovers, spacing.codes
    merit = (max(deviation(spacing, sequence) - bound, 0.0), _total(changeovers, sequence))
    code = _code(codes, sequence)
    while spacing.known[Index(code & (len(spacing.known) - 1))].passed != code:
        spacing.known[Index(code & (len(spacing.known) - 1))].passed = code
        setups, repeats, chosen = merit[1], _total(spacing.repeats, sequence), (0, 0)
        for first in range(len(sequence)):
            for second in range(first + 1, len(sequence)):
                one, other = Index(sequence[first]), Index(sequence[second])
                if one == other:
                    continue
                changed = setups + _added_by_swap(changeovers, sequence, first, second)
                if not _is_better((0.0, changed), merit):
                    continue
                least = repeats + _added_by_swap(spacing.repeats, sequence, first, second) - bound
                if not _is_better((max(least, 0.0), changed), merit):
                    continue
                swapped = code ^ codes[first, one] ^ codes[first, other]
                swapped ^= codes[Index(second), one] ^ codes[Index(second), other]
                known = spacing.known[Index(swapped & (len(spacing.known) - 1))]
                if known.code != swapped:
                    _swap(sequence, first, second)
                    known.code, known.unevenness = swapped, _unevenness(spacing, sequence, changed)
                    _swap(sequence, first, second)
                found = (max(least + known.unevenness, 0.0), changed)
                if _is_better(found, merit):
                    merit, chosen = found, (first, second)
        _swap(sequence, chosen[0], chosen[1])
        code = _code(codes, sequence)
    return merit


@hot
def _is_better(merit: tuple[float, float], other: tuple[float, float]) -> bool:
    """Excesses count in steps of 0.001, the accuracy of the run times that they rest on."""
    excess, known = int(merit[0] * 1e3), int(other[0] * 1e3)
    return bool(excess < known or (excess == known and merit[1] < other[1] - 1e-9 * abs(other[1])))


@hot
def _code(codes: Ints, sequence: Ints) -> int:
    code = 0
    for run in range(len(sequence)):
        code ^= codes[run, sequence[run]]
    return code


@hot
def _total(charges: Floats, sequence: Ints) -> float:
    """The sum of `charges[from, to]` round the cycle."""
    total = 0.0
    for run in range(len(sequence)):
        total += charges[sequence[run - 1], sequence[run]]
    return total


@hot
def _added_by_swap(charges: Floats, sequence: Ints, first: int, second: int) -> float:
    """What swapping two runs adds to `_total`, in a sequence of at least three."""
    last = len(sequence) - 1
    if first == 0 and second == last:
        first, second = last, 0
    one, other = Index(sequence[Index(first)]), Index(sequence[Index(second)])
    before = Index(sequence[Index(first - 1 if first else last)])
    after = Index(sequence[Index(second + 1 if second < last else 0)])
    added = charges[before, other] - charges[before, one]
    added += charges[one, after] - charges[other, after]
    if second <= first + 1:
        return float(added + charges[other, one] - charges[one, other])
    head, tail = Index(sequence[Index(first + 1)]), Index(sequence[Index(second - 1)])
    added += charges[other, head] - charges[one, head]
    return float(added + charges[tail, one] - charges[tail, other])


@hot
def _swap(sequence: Ints, first: int, second: int) -> None:
    sequence[first], sequence[second] = sequence[second], sequence[first]


@hot
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):  # A slice assignment takes seconds longer to compile.
        target[index] = source[index]
