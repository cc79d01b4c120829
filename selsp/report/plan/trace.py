"""Cutting a trace down to what a chart can show."""

import math
from collections import Counter

import numpy as np

from selsp.core.timeline import Series, Trace

MOST_RUNS = 120
MOST_POINTS = 800


def drawable(trace: Trace) -> Trace:
    """The trace until one machine has made `MOST_RUNS` runs, with few points of stock."""
    end = _end_of_the_first_runs(trace)
    activities = [
        bar._replace(end=min(bar.end, end)) for bar in trace.activities if bar.start < end
    ]
    return Trace(activities, {name: _thinned(_until(s, end)) for name, s in trace.stock.items()})


def _end_of_the_first_runs(trace: Trace) -> float:
    runs: Counter[str] = Counter()
    for activity in sorted(trace.activities, key=lambda activity: activity.end):
        runs[activity.machine] += activity.kind == "run"
        if runs[activity.machine] == MOST_RUNS:
            return activity.end
    return math.inf


def _until(series: Series, end: float) -> Series:
    times, values = series
    kept = times <= end
    if kept.all():
        return series
    return Series(np.append(times[kept], end), np.append(values[kept], np.interp(end, *series)))


def _thinned(series: Series) -> Series:
    """The highest and lowest point of each stretch, so that no peak or stockout is lost."""
    times, values = series
    if len(times) <= MOST_POINTS:
        return series
    stretches = np.array_split(np.arange(len(times)), MOST_POINTS // 2 - 1)
    extremes = [part[pick(values[part])] for part in stretches for pick in (np.argmin, np.argmax)]
    kept = np.unique([0, *extremes, len(times) - 1])
    return Series(times[kept], values[kept])
