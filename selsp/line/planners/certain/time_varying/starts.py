"""First schedules for the search over time-varying lots, from the lower bound's frequencies."""

from collections.abc import Iterator

import numpy as np

from selsp.core.timeline import Floats, Ints
from selsp.line.cycles.items import Items, before_each_run
from selsp.line.cycles.periods import Periods, nearest_integers, nearest_powers_of_two
from selsp.line.cycles.timing import Schedule
from selsp.line.planners.certain.frame import without_repeats
from selsp.line.planners.certain.schedules import bucket_schedule

LENGTH_BANDS = 6
TRIAL_LENGTHS = 400
CLOSER = 0.75


def ideal_schedules(items: Items, frequencies: Floats, max_runs: int) -> Iterator[Schedule]:
    """Short to long cycles whose numbers of runs come nearest to the given frequencies."""
    finite = frequencies[np.isfinite(frequencies) & (frequencies > 0)]
    fastest, slowest = (finite.max(), finite.min()) if finite.size else (1.0, 1.0)
    ideal = frequencies.clip(slowest / 2, 4 * fastest)
    # Runs that meet on the machine favour frequencies that lie closer than the bound's.
    for wanted, rounded, arrange in (
        (ideal, nearest_integers, _spread),
        (ideal**CLOSER, nearest_integers, _spread),
        (ideal, nearest_powers_of_two, _nested),
    ):
        lengths = np.geomspace(1 / wanted.max(), 1.2 * max_runs / wanted.sum(), TRIAL_LENGTHS)
        options = np.unique(rounded(np.outer(lengths, wanted)), axis=0)
        for counts in _best_of_each_band(items, options[options.sum(axis=1) <= max_runs]):
            yield without_repeats(items, arrange(items, counts))


def _best_of_each_band(items: Items, options: Ints) -> Iterator[Ints]:
    """Of rows of run counts, the cheapest with even lots in each band of total runs."""
    lengths = _even_length(items, options)
    costs = options @ items.rates.setup_cost / lengths + (1 / options) @ items.holding * lengths
    sizes = np.log(options.sum(axis=1) / len(items))
    bands = (sizes * LENGTH_BANDS / (sizes.max(initial=0) + 1e-9)).astype(int)
    for band in np.unique(bands):
        yield options[np.where(bands == band, costs, np.inf).argmin()]


def _even_length(items: Items, counts: Ints) -> Floats:
    """The best length of a cycle with these numbers of runs, if lots could be even."""
    economic = np.sqrt(counts @ items.rates.setup_cost / ((1 / counts) @ items.holding))
    return np.asarray(np.maximum(economic, counts @ items.rates.setup_time / items.spare))


def _spread(items: Items, counts: Ints) -> Schedule:
    """Each item's runs evenly round the cycle, with phases a golden ratio apart."""
    phases = np.argsort(np.argsort(-items.load / counts)) * (5**0.5 - 1) / 2 % 1
    sequence = np.repeat(np.arange(len(items)), counts)
    run = np.arange(len(sequence)) - np.searchsorted(sequence, sequence)
    sequence = sequence[np.argsort((run + phases[sequence]) / counts[sequence], kind="stable")]
    setups = before_each_run(items.times, sequence).sum()
    idle = max(float(_even_length(items, counts)) * items.spare - setups, 0)
    return Schedule(sequence, np.full(len(sequence), idle / len(sequence)))


def _nested(items: Items, counts: Ints) -> Schedule:
    """Powers of two, packed into equal periods."""
    counts = counts // counts.min()
    period = float(_even_length(items, counts)) / counts.max()
    return bucket_schedule(items, Periods(counts.max() // counts, period))
