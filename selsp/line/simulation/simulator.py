"""Run a programme on a stretch of demand, and read what happened."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from selsp.core.errors import InputError
from selsp.core.timeline import Floats
from selsp.line.simulation.clock import Clock, Pieces
from selsp.line.simulation.controls.rule import rule_driver
from selsp.line.simulation.controls.runout import runout_driver
from selsp.line.simulation.controls.safety_stock import safety_stock_driver
from selsp.line.simulation.demand import MAX_VISITS, Stretch
from selsp.line.simulation.durations import draw_noise
from selsp.line.simulation.ledger import book_until, count_runs, find_overflows
from selsp.line.simulation.line import Line
from selsp.line.simulation.machine import run_until
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import VISIT, Records

_DRIVERS: dict[str, Callable[[Programme], Callable[..., None]]] = {
    "runout": runout_driver,
    "time_to_safety_stock": safety_stock_driver,
    "rule": rule_driver,
}
"""The controls with their own loop in place of `run_until`. Each is compiled only if used."""

_BOOKED = ("stock_time", "backlog_time", "demand", "units_short", "orders", "orders_short")


class Books(NamedTuple):
    """Totals with a row for each simulation and, but for the last two, a column a product."""

    stock_time: Floats
    backlog_time: Floats
    demand: Floats
    units_short: Floats
    orders: Floats
    orders_short: Floats
    runs: Floats
    runs_short: Floats
    setup_cost: Floats
    duration: Floats

    def shortages(self, line: Line) -> Floats:
        """What a shortage cost is paid on: the units lost, or the integral of the backlog."""
        return self.units_short if line.lost else self.backlog_time

    def costs(self, line: Line) -> Floats:
        """Each simulation's cost a time unit."""
        shortage = self.shortages(line) @ line.shortage_cost
        return (self.stock_time @ line.holding_cost + self.setup_cost + shortage) / self.duration


@dataclass(frozen=True, eq=False)
class Outcome:
    """A simulation's log, read as if each product's levels had been higher by its shift."""

    programme: Programme
    stretch: Stretch
    log: Records
    shifts: Floats
    clocked_log: Records
    """The log at the times of the machine's clock. With no calendar it is `log` itself."""

    def shifted(self, shifts: Floats) -> Self:
        """The outcome with more safety stock, which needs no second simulation.

        It is exact unless the levels affect the machine's timing, as they do where sales are lost.
        """
        return replace(self, shifts=self.shifts + shifts)

    @cached_property
    def counted(self) -> slice:
        """The part of the log whose lots arrive in the window."""
        return slice(*_places(self.log["arrival"], self.stretch.window[:2]))

    @property
    def visits(self) -> Records:
        """The visits in the window, skipped ones included."""
        return self.log[self.counted]

    @property
    def clocked_visits(self) -> Records:
        """The same visits by the machine's clock, on which a weekend delays nothing."""
        return self.clocked_log[self.counted]

    def books(self) -> Books:
        """The totals of the window, as one row."""
        start, end = edges = self.stretch.window[:2]
        runs = np.zeros((2, 1, len(self.shifts)))
        count_runs(self.visits, self.shifts, *runs[:, 0])
        paid = self.log["setup_cost"][slice(*_places(self.log["setup_start"], edges))]
        booked = np.diff(self._running_totals(edges), axis=0).swapaxes(0, 1)
        return Books(*[*booked, *runs, paid.sum(keepdims=True), np.array([end - start])])

    def overflows(self) -> Floats:
        """The space in use beyond the storage limit as each run in the window ends."""
        overflows = np.zeros(len(self.log))
        if self.programme.line.plant.storage is not None:
            tapes, machine = self.stretch.tapes, self.programme.machine_record()
            stocks = self.programme.stock_records(tapes)
            stocks["supplied"] += self.shifts
            find_overflows(*tapes[:2], machine, stocks, self.log, self.shifts, overflows)
        return overflows[self.counted][self.visits["end"] <= self.stretch.window.end]

    def waits(self) -> dict[str, float]:
        """The mean time from an order's release to its setup, for a control that releases any."""
        if not self.programme.control.traits.early_gate or not len(self.visits):
            return {}
        times = self.programme.timetable
        cycles, positions = np.divmod(np.arange(len(self.log))[self.counted], len(times.start))
        releases = cycles * times.cycle_length + times.setup_start[positions]
        return {"wait": float(np.mean(self.clocked_visits["setup_start"] - releases))}

    def supply(self, product: int, runs: Records) -> tuple[Floats, Floats]:
        """The corners of a product's cumulative supply, given its runs, before any shift.

        Sales that were lost count as supplied once the next lot arrives.
        """
        before = np.append(self.programme.opening_stocks()[product], runs["supplied"])
        begin = before[:-1]
        if self.programme.line.lost:
            begin = np.maximum(begin, runs["arrival_demand"])
        times = np.column_stack([runs["arrival"], runs["arrival"], runs["end"], runs["end"]])
        values = np.column_stack([before[:-1], begin, begin + runs["lot"], before[1:]])
        times, values = np.append(0.0, times), np.append(before[0], values)
        if (pieces := self._pieces(runs)) is None:
            return times, values
        pauses = np.flatnonzero(~pieces.is_last)
        run = np.repeat(pieces.owner[pauses], 2)
        moments = np.column_stack([pieces.end[pauses], pieces.start[pauses + 1]]).ravel()
        made = begin[run] + runs["lot"][run] * np.repeat(pieces.done[pauses], 2)
        return np.insert(times, 4 * run + 3, moments), np.insert(values, 4 * run + 3, made)

    def _pieces(self, runs: Records) -> Pieces | None:
        """The parts of runs between the line's pauses, if output arrives in such parts."""
        clock = self.stretch.clock
        if clock is None or not self.programme.line.as_made:
            return None
        return clock.pieces(runs["start"], runs["end"])

    def _deliveries(self) -> Records:
        """The log for the ledger, in which output that arrives as it is made has no pause."""
        if (pieces := self._pieces(self.log)) is None:
            return self.log
        parts = self.log.take(pieces.owner)
        parts["arrival"], parts["end"] = pieces.start, pieces.end
        parts["lot"] *= pieces.share
        parts["supplied"][~pieces.is_last] = np.nan
        return parts

    def _running_totals(self, edges: tuple[float, float]) -> Floats:
        tapes, log = self.stretch.tapes, self._deliveries()
        cuts = _places(log["arrival"], edges)
        accounts = self.programme.account_records(tapes)
        accounts["supplied"] += self.shifts
        # By the machine's clock, the orders of a pause all come at once.
        accounts["may_lag"] = self.programme.line.only_rises & (self.stretch.clock is None)
        columns = [accounts[name] for name in _BOOKED]
        totals = np.zeros((len(edges), len(columns), len(accounts)))
        for row, (edge, begin, end) in enumerate(zip(edges, [0, *cuts], cuts, strict=False)):
            if edge > 0:  # Orders at time 0 belong to the window.
                book_until(*tapes[:2], accounts, log[begin:end], self.shifts, float(edge))
                totals[row] = columns
        return totals


def simulate(programme: Programme, stretch: Stretch) -> Outcome:
    """Run the machine to the end of the stretch."""
    machine, runs = programme.machine_record(), programme.run_records()
    shifts, tapes, clock = np.zeros(len(programme.line)), stretch.machine_tapes, stretch.clock
    end = float(clock.reading(stretch.window.end)) if clock else stretch.window.end
    stocks, setups = programme.stock_records(tapes), programme.line.setups
    log = _empty_log(1.2 * len(runs) * (end / programme.timetable.cycle_length + 1))
    driver = _DRIVERS.get(programme.control.name)
    drive, noise = driver(programme) if driver else run_until, np.empty((0, 2))
    while True:
        if programme.line.time_variation:
            noise = draw_noise(stretch.streams, stretch.replication, len(log))
        drive(*tapes[:2], machine, runs, stocks, setups, noise, log, end)
        if machine["now"][0] >= end:
            log = log[: machine["visits"][0]]
            real = _in_real_time(log, clock, programme.line.as_made) if clock else log
            return Outcome(programme, stretch, real, shifts, log)
        longer = _empty_log(2 * len(log))
        longer[: len(log)], log = log, longer


def _places(column: Floats, times: Iterable[float]) -> list[int]:
    """Where times fall in a column of the log. numpy's own search would first copy the column."""
    return [bisect_left(column, time) for time in times]


def _in_real_time(log: Records, clock: Clock, as_made: bool) -> Records:
    real = log.copy()
    real["setup_start"] = clock.time_of(log["setup_start"], begins=True)
    real["start"] = clock.time_of(log["start"], begins=True)
    real["end"] = np.maximum(clock.time_of(log["end"]), real["start"])
    real["arrival"] = real["start" if as_made else "end"]
    return real


def _empty_log(visits: float) -> Records:
    if not visits < 8 * MAX_VISITS:
        raise InputError(
            f"the plan would make more than {4 * MAX_VISITS:,} runs in one simulation; "
            "make larger lots, lengthen its cycle with idle time, or simulate less time"
        )
    return np.empty(int(visits) + 1, VISIT)
