"""Dated runs: those that are fixed already, and the simulator's decisions around them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InputError
from selsp.core.timeline import Floats, Series
from selsp.line.scheduling.horizon import MAX_DAYS, Horizon
from selsp.line.scheduling.outlook import Outlook
from selsp.line.scheduling.stock import Lot, expected_stock
from selsp.line.simulation.demand import Stretch, Window
from selsp.line.simulation.programme import Opening, Programme
from selsp.line.simulation.simulator import Outcome, simulate
from selsp.stochastic.streams import Streams
from selsp.stochastic.tapes import Tape, join

MAX_RUNS = 20_000
_MOST_PLACES = 60
"""In a sequence, that are tried as the place to go on from."""
_SLACK_HOURS = 1 / 60
"""A fixed run may start so much later than it was typed, since people round to minutes."""


class FixedRun(NamedTuple):
    """A run that is made whatever the plan says: at its time, or else as soon as can be."""

    product: str
    quantity: float
    setup_start: datetime | None = None
    start: datetime | None = None


@dataclass(eq=False)
class Scheduler:
    """Adds lots in the order of time."""

    programme: Programme
    horizon: Horizon
    stocks: Floats
    outlooks: Sequence[Outlook]
    after: int | None
    """The product made before the schedule. If it is not known, it is set once it is assumed."""
    lots: list[Lot] = field(default_factory=list)

    def __post_init__(self) -> None:
        line = self.programme.line
        notice = zip(self.outlooks, self._notice(), line.spare * line.production_rate, strict=True)
        self._seen = [outlook.foreseen(ahead, rate) for outlook, ahead, rate in notice]
        self._names = self.programme.line.plant.names

    def run(self, fixed: Sequence[FixedRun]) -> list[Lot]:
        """The fixed runs in their order, with the plan's runs wherever there is room."""
        for place, run in enumerate(fixed):
            if run.start or run.setup_start:
                self._fill(fixed[place:])
            self.lots.append(self._fixed(run))
        self._fill([])
        if self.lots and self.lots[-1].end > self.horizon.reach:
            product, quantity = self.lots[-1][:2]
            raise InputError(
                f"the run of {quantity:,.0f} of {self._names[product]!r} would end over "
                f"{MAX_DAYS} days after the schedule; check its stock and its lot"
            )
        return self.lots

    def _notice(self) -> Floats:
        """How long each product may have to wait for a lot: for its turn, and over a weekend."""
        programme, calendar = self.programme, self.horizon.calendar
        turns = np.full(len(programme.line), programme.line.typical_cycle)
        if programme.control.traits.has_sequence:
            np.maximum.at(turns, programme.sequence, programme.timetable.risk_periods)
        return np.asarray(turns + calendar.longest_pause)

    @property
    def _now(self) -> float:
        return self.lots[-1].end if self.lots else 0.0

    @property
    def _setup(self) -> int | None:
        return self.lots[-1].product if self.lots else self.after

    def _fill(self, coming: Sequence[FixedRun]) -> None:
        """Add the plan's runs until the horizon ends, or the first that does not fit."""
        now, end, clock = self._now, self.horizon.end, self.horizon.clock
        if coming:
            end = min(end, self._typed_time(coming[0]))
        if not self.horizon.open_hours(now, end) > _SLACK_HOURS:
            return
        outcome = self._best_outcome(end, coming)
        made = outcome.log[~outcome.log["skipped"]]
        if len(self.lots) + len(made) > MAX_RUNS:
            raise InputError(f"the schedule would have over {MAX_RUNS:,} runs; give fewer days")
        for visit in made:
            begin, start, stop = (now + float(visit[at]) for at in ("setup_start", "start", "end"))
            lot = Lot(int(visit["product"]), float(visit["lot"]), begin, start, stop)
            is_late = clock.reading(lot.setup_start) >= clock.reading(end) - clock.moment
            if is_late or (coming and not self._leaves_room(lot, coming[0])):
                break
            if self._setup is None and outcome.programme.opening:
                self.after = outcome.programme.opening.setup
            self.lots.append(lot)

    def _best_outcome(self, end: float, coming: Sequence[FixedRun]) -> Outcome:
        """A sequence goes on after the last product's run. Of several, the one least short."""
        programme, stretch = self.programme, self._stretch(end)
        stocks, sequence = self._stocks_as_seen(coming), programme.sequence
        before = np.roll(sequence, 1)
        places = np.flatnonzero(before == self._setup)
        if not programme.control.traits.has_sequence:
            places = np.zeros(1, dtype=np.int64)
        elif not len(places):
            places = np.arange(len(sequence))
        openings = (
            Opening(stocks, int(before[place]) if self._setup is None else self._setup, int(place))
            for place in places[:: -(-len(places) // _MOST_PLACES)]
        )
        outcomes = [simulate(replace(programme, opening=one), stretch) for one in openings]
        return min(outcomes, key=_time_short) if len(outcomes) > 1 else outcomes[0]

    def _stretch(self, end: float) -> Stretch:
        """The demand from now on, with now as time 0."""
        now, clock = self._now, self.horizon.clock.since(self._now)
        corners, tapes = clock.corners(self.horizon.reach - now), []
        for seen in self._seen:
            times = np.union1d(seen.times[seen.times > now] - now, corners)
            totals = np.interp(now + np.append(0.0, times), *seen)
            tapes.append(Tape(times, np.diff(totals), True))
        return Stretch(join(tapes), Window(0.0, end - now, end - now), Streams(0)).in_shifts(clock)

    def _stocks_as_seen(self, coming: Sequence[FixedRun]) -> Floats:
        """A fixed lot counts already if the stock lasts until then, lest it be made twice."""
        now, line = self._now, self.programme.line
        stocks = np.zeros(len(line))
        for product, (outlook, seen) in enumerate(zip(self.outlooks, self._seen, strict=True)):
            own = [lot for lot in self.lots if lot.product == product]
            stock = expected_stock(
                line.plant, self.horizon, self.stocks[product], own, outlook, now
            )
            demand = Series(outlook.times, outlook.expected)
            left, due = stock + np.interp(now, *demand), now
            stocks[product] = left - np.interp(now, *seen)
            for run in coming:
                due = self._typed_time(run) if run.start or run.setup_start else due
                if run.product == self._names[product]:
                    if left < np.interp(due, *demand):
                        break
                    left, stocks[product] = left + run.quantity, stocks[product] + run.quantity
        return stocks

    def _typed_time(self, run: FixedRun) -> float:
        """The earlier of a fixed run's times."""
        return self.horizon.time_of(min(filter(None, (run.setup_start, run.start))))

    def _leaves_room(self, lot: Lot, run: FixedRun) -> bool:
        clock, line = self.horizon.clock, self.programme.line
        free = clock.reading(lot.end)
        ready = free + line.setups[lot.product, self._names.index(run.product), 0]
        pairs = ((free, run.setup_start), (ready, run.start))
        return all(at <= clock.reading(self.horizon.time_of(due)) for at, due in pairs if due)

    def _fixed(self, run: FixedRun) -> Lot:
        """The times are readings of the line's clock until the last step."""
        line, clock, product = (
            self.programme.line,
            self.horizon.clock,
            self._names.index(run.product),
        )
        if (setup := self._setup) is None:
            self.after = product
        change = 0.0 if setup is None else float(line.setups[setup, product, 0])
        begin = self._no_sooner(run, run.setup_start, float(clock.reading(self._now)))
        start = self._no_sooner(run, run.start, begin + change)
        begin = begin if run.setup_start else start - change
        end = clock.time_of(np.array([start + run.quantity / line.production_rate[product]]))
        begin, start = clock.time_of(np.array([begin, start]), begins=True).tolist()
        return Lot(product, run.quantity, begin, start, float(end[0]), is_fixed=True)

    def _no_sooner(self, run: FixedRun, typed: datetime | None, earliest: float) -> float:
        """The reading at a typed time, which must be open and no sooner than `earliest`."""
        if typed is None:
            return earliest
        horizon, clock = self.horizon, self.horizon.clock
        reading = float(clock.reading(when := horizon.time_of(typed)))
        slack, subject = _SLACK_HOURS / horizon.calendar.unit_hours, _named(run, typed)
        opens, possible = (clock.time_of(np.array([at]), True)[0] for at in (reading, earliest))
        if typed.time() == time() and when + horizon.day > max(opens, possible):
            return max(reading, earliest)  # A date alone means as soon as can be on that day.
        if when < 0:
            raise InputError(
                f"{subject} lies before the schedule's start. If it is under way, give what is "
                "left of it and no time"
            )
        if opens > when + slack:
            when_open = f"{horizon.moment(opens):%Y-%m-%d %H:%M}"
            raise InputError(f"{subject} lies outside the shifts; the line opens at {when_open}")
        if earliest > reading + slack * clock.speed:
            raise InputError(
                f"{subject} cannot be kept, since the runs and the changeover before it last "
                f"until {horizon.moment(possible):%Y-%m-%d %H:%M}; move it, or leave out its time"
            )
        return max(reading, earliest)


def _named(run: FixedRun, typed: datetime) -> str:
    return f"the fixed run of {run.product!r} at {typed:%Y-%m-%d %H:%M}"


def _time_short(outcome: Outcome) -> float:
    """The demand that is not served at once, with each product's in time at its mean rate."""
    line = outcome.programme.line
    sold = line.demand > 0
    return round(float((outcome.books().units_short[0, sold] / line.demand[sold]).sum()), 9)
