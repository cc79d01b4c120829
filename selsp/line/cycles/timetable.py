"""When each run of a sequence takes place if demand keeps to its mean."""

from dataclasses import dataclass

import numpy as np

from selsp.core.jit import Index, hot
from selsp.core.timeline import Floats, Ints


@dataclass(frozen=True)
class Timetable:
    """One planned cycle. Each run makes the demand until the product's next lot arrives."""

    cycle_length: float
    setup_start: Floats
    start: Floats
    end: Floats
    arrival: Floats
    following: Ints
    """The same product's next run, which may lie in the next cycle."""

    @property
    def risk_periods(self) -> Floats:
        """From the start of a run's setup to the arrival of the product's next lot (RP)."""
        wraps = self.following <= np.arange(len(self.following))
        return self.arrival[self.following] + wraps * self.cycle_length - self.setup_start


def timetable(
    sequence: Ints, utilisations: Floats, setups: Floats, idle: Floats, as_made: bool
) -> Timetable:
    """The cycle of products `sequence`, with a setup before and an idle time after each run."""
    following, durations = np.empty_like(sequence), np.empty(len(sequence))
    gaps = setups + np.roll(idle, 1)
    cycle_length = gaps.sum() / (1 - utilisations.sum())
    link_runs(sequence, following, np.empty(len(utilisations), dtype=np.int64))
    shares = utilisations[sequence]
    durations[:] = cycle_length * shares / np.bincount(sequence)[sequence]
    arrival = np.empty(len(sequence))
    balance_runs(shares, gaps, following, as_made, 1e-13, durations, arrival)
    end = np.cumsum(gaps + durations) - idle[-1]
    start = end - durations
    return Timetable(
        float(cycle_length), start - setups, start, end, start if as_made else end, following
    )


@hot
def link_runs(sequence: Ints, following: Ints, upcoming: Ints) -> None:
    """Fill in each run's next run of the same item. `upcoming` is scratch, one place an item."""
    for position in range(len(sequence) - 1, -1, -1):
        upcoming[Index(sequence[Index(position)])] = position
    for position in range(len(sequence) - 1, -1, -1):
        item = Index(sequence[Index(position)])
        following[Index(position)], upcoming[item] = upcoming[item], position


@hot
def balance_runs(
    shares: Floats,
    gaps: Floats,
    following: Ints,
    as_made: bool,
    tolerance: float,
    durations: Floats,
    arrival: Floats,
) -> None:
    """Iterate PT = rho * t, with t the time to the item's next arrival, until it settles.

    Each sweep shrinks the error by at least the factor rho. `gaps` come before the runs.
    """
    for _ in range(100_000):
        time = 0.0
        for run in range(len(gaps)):
            time += gaps[run] + durations[run]
            arrival[run] = time - durations[run] if as_made else time
        change = 0.0
        for run in range(len(gaps)):
            cover = arrival[Index(following[run])] - arrival[run] + (following[run] <= run) * time
            change = max(change, abs(shares[run] * cover - durations[run]))
            durations[run] = shares[run] * cover
        if change <= tolerance * time:
            return
