"""The shapes of a schedule's charts. The template draws them, far sooner than matplotlib would."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from selsp.core.timeline import Floats
from selsp.line.scheduling.horizon import Horizon
from selsp.line.scheduling.schedule import Schedule
from selsp.line.scheduling.stock import Projection

_PLOT = (46.0, 8.0, 294.0, 96.0)
"""The left, top, right and bottom of a stock chart's plot, in a drawing of 300 by 116."""
_MOST_TICKS = 7


class Bar(NamedTuple):
    """A part of a day's row, in percent of its width."""

    kind: str
    """One of open, setup and run."""
    left: float
    width: float
    run: int
    goes_on: bool
    """Whether an earlier bar is of the same work."""


class Gantt(NamedTuple):
    """A row a date, over the hours of the day in which the line is ever open."""

    hours: list[tuple[int, float]]
    """Each labelled hour and its place."""
    days: dict[date, list[Bar]]


class StockChart(NamedTuple):
    """Points as SVG takes them, and labels with their places."""

    band: str
    line: str
    zero: float
    levels: list[tuple[str, float]]
    dates: list[tuple[str, float]]


def gantt(schedule: Schedule) -> Gantt:
    """Up to the day on which the last run ends."""
    horizon, lots = schedule.horizon, schedule.lots
    last = max([horizon.end, *(lot.end for lot in lots)])
    days = math.ceil((last - horizon.midnights[0]) / horizon.day - 1e-9)
    stretches = [("open", -1, 0.0, horizon.midnights[0] + days * horizon.day)]
    for run, lot in enumerate(lots):
        stretches += [("setup", run, lot.setup_start, lot.start), ("run", run, lot.start, lot.end)]
    parts = _by_day(horizon, stretches)
    first = math.floor(min((part[3] for part in parts), default=0) + 1e-6)
    final = math.ceil(max((part[4] for part in parts), default=24) - 1e-6)
    scale, origin = 100 / max(final - first, 1), horizon.start.date()
    rows: dict[date, list[Bar]] = {origin + timedelta(day): [] for day in range(days)}
    for index, (kind, run, day, start, end) in enumerate(parts):
        left, width = round((start - first) * scale, 3), round((end - start) * scale, 3)
        goes_on = index > 0 and parts[index - 1][:2] == (kind, run)
        rows[origin + timedelta(day)].append(Bar(kind, left, width, run, goes_on))
    hours = range(first, final, 1 if final - first < 9 else 2)
    return Gantt([(hour, (hour - first) * scale) for hour in hours], rows)


def _by_day(
    horizon: Horizon, stretches: Sequence[tuple[str, int, float, float]]
) -> list[tuple[str, int, int, float, float]]:
    """Each stretch's open parts, cut at midnight, as kind, run, day and two hours of that day."""
    pieces = horizon.clock.pieces(*np.array([stretch[2:] for stretch in stretches]).T)
    days = (np.array([pieces.start, pieces.end]) - horizon.midnights[0]) / horizon.day
    if horizon.clock.starts[0] > 0:  # The first stretch begins before the line opens.
        days[0, 0] = (horizon.clock.starts[0] - horizon.midnights[0]) / horizon.day
    parts: list[tuple[str, int, int, float, float]] = []
    for owner, start, end in zip(pieces.owner, *days.tolist(), strict=True):
        kind, run, _, _ = stretches[owner]
        for day in range(int(start), math.ceil(end)):
            hours = 24 * (max(start, day) - day), 24 * (min(end, day + 1) - day)
            if hours[1] - hours[0] > 1e-4:
                parts.append((kind, run, day, *hours))
    return parts


def stock_chart(horizon: Horizon, found: Projection) -> StockChart:
    """The scale runs from the lowest of the band, or 0, to its highest."""
    left, top, right, bottom = _PLOT
    low = min(found.low.min(), found.expected.min(), 0.0)
    high = max(found.high.max(), found.expected.max(), 1.0)

    def across(times: Floats) -> Floats:
        return np.interp(times, horizon.midnights[[0, -1]], (left, right))

    def up(values: Floats | float) -> Floats:
        return np.asarray(np.interp(values, (low, high), (bottom, top)))

    def points(times: Floats, values: Floats) -> str:
        pairs = zip(across(times).tolist(), up(values).tolist(), strict=True)
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in pairs)

    around = np.append(found.times, found.times[::-1]), np.append(found.high, found.low[::-1])
    zero = float(up(0.0))
    marks = [0.0, *(value for value in (low, high) if abs(up(value) - zero) > 10)]
    step = 1 if horizon.days <= _MOST_TICKS else 7 * math.ceil(horizon.days / 28)
    days = [horizon.start.date() + timedelta(day) for day in range(0, horizon.days, step)]
    labels = [f"{day:%a}" if step == 1 else f"{day.day} {day:%b}" for day in days]
    return StockChart(
        points(*around),
        points(found.times, found.expected),
        zero,
        [(f"{value:,.0f}", float(up(value))) for value in marks],
        list(zip(labels, across(horizon.midnights[:-1:step]).tolist(), strict=True)),
    )
