"""The changes that `auto` tries on a programme."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, Self

import numpy as np

from selsp.core.errors import InfeasibleError
from selsp.core.timeline import Floats, Ints
from selsp.line.control import BOUNDED_CONTROLS, CLOCKED_CONTROLS, Control, ControlName
from selsp.line.planners.adapting import at_mean_demand
from selsp.line.planners.certain.time_varying.planner import share_of_work, time_varying
from selsp.line.planners.control.lead_times import LeadTimes
from selsp.line.planners.control.safety_stock import safety_stocks
from selsp.line.planners.rotation import best_rotation
from selsp.line.simulation.line import Line
from selsp.line.simulation.programme import Programme
from selsp.stochastic.streams import Streams

_STRETCHES = (0.7, 0.88, 0.96, 1.04, 1.14, 1.4)
_FIRST_SKIPS = (0.0, 0.3, 0.6, 0.85)
_MORE_LOOKS = (1.5, 3.0)
_EPSILONS = (0.1, 0.2, 0.35)
_RESET_CYCLES = 20
_SEQUENCING_EFFORT = 0.1
_LEAST_LOT = 0.4
"""A share of the product's mean lot."""


class Design(NamedTuple):
    """A cyclic plan but for its levels."""

    line: Line
    sequence: Ints
    waits: Floats
    """The planned idle time after each run."""
    control: ControlName = "no_idle"
    epsilon: float | None = None
    skip_below: float | None = None

    @classmethod
    def of(cls, programme: Programme) -> Self:
        """The design of any programme that follows its sequence."""
        times, control = programme.timetable, programme.control
        waits = np.append(times.setup_start[1:], times.cycle_length) - times.end
        waits[waits < 1e-9 * times.cycle_length] = 0
        line, sequence = programme.line, programme.sequence
        return cls(line, sequence, waits, control.name, control.epsilon, control.skip_below)

    @classmethod
    def rotation(cls, line: Line) -> Self:
        """Each product once in a typical cycle, in the order that wastes least."""
        made = np.flatnonzero(line.demand)
        times, costs = np.moveaxis(line.setups[np.ix_(made, made)], -1, 0)
        # A time unit of setup lengthens the cycle by 1 / spare, and so adds stock.
        price = line.holding_cost @ line.demand * line.typical_cycle / (2 * line.spare) or 1.0
        sequence = made[best_rotation(costs + price * times)]
        return cls(line, sequence, np.zeros(len(made))).lasting(line.typical_cycle)

    @property
    def setup_time(self) -> float:
        """Of the whole sequence."""
        return float(self.line.setups_before(self.sequence)[:, 0].sum())

    @property
    def cycle_length(self) -> float:
        """Setups and idling fill the time that production leaves."""
        return (self.setup_time + float(self.waits.sum())) / self.line.spare

    def lasting(self, cycle_length: float) -> Self:
        """With the idle time that comes nearest to this cycle. What is added is spread evenly."""
        wanted = max(cycle_length * self.line.spare - self.setup_time, 0.0)
        now = self.waits.sum()
        if wanted < now:
            return self._replace(waits=self.waits * wanted / now)
        return self._replace(waits=self.waits + (wanted - now) / len(self.waits))

    def without_token_runs(self) -> Self:
        """Without the runs that make far less than their product's others.

        Where setups are free, certain demand favours a few units just before the main lot. The
        main lot then always finds stock, which raises cycle service and serves nobody better.
        """
        line, sequence, waits = self.line, self.sequence, self.waits.copy()
        while True:
            lots = Programme.for_sequence(line, sequence, Control(), waits).mean_lots
            means = np.bincount(sequence, lots)[sequence] / np.bincount(sequence)[sequence]
            run = int(np.argmin(lots / means))
            if lots[run] >= _LEAST_LOT * means[run]:
                return self._replace(sequence=sequence, waits=waits)
            waits[run - 1] += waits[run]
            sequence, waits = np.delete(sequence, run), np.delete(waits, run)

    def under(self, control: ControlName, epsilon: float | None = None) -> Self:
        """With another control. A bounded one cannot skip runs."""
        skip_below = None if control in BOUNDED_CONTROLS else self.skip_below
        return self._replace(control=control, epsilon=epsilon, skip_below=skip_below)

    def programme(self) -> Programme:
        """With first levels, which still need a shift to meet the service targets."""
        if self.control == "time_to_safety_stock":
            return self._watching_safety_stocks()
        control = Control(name=self.control, epsilon=self.epsilon, skip_below=self.skip_below)
        idle = self.waits
        if self.control in CLOCKED_CONTROLS:
            control = control.replace(reset_cycles=_RESET_CYCLES)
        if self.control in BOUNDED_CONTROLS and self.control != "overproduce":
            # As a longer target the idle time is slack. Overproduction would fill it for ever.
            control, idle = control.replace(cycle_length=self.cycle_length), 0 * idle
        return Programme.for_sequence(self.line, self.sequence, control, idle).with_normal_levels()

    def _watching_safety_stocks(self) -> Programme:
        plain = Control(name="order_up_to")
        leads = LeadTimes(Programme.for_sequence(self.line, self.sequence, plain, self.waits))
        stocks = safety_stocks(leads)
        control = Control(
            name="time_to_safety_stock",
            cycle_cv=leads.full_time_cv,
            safety_stocks=dict(zip(self.line.plant.names, stocks.tolist(), strict=True)),
            skip_below=self.skip_below,
        )
        return Programme.for_sequence(self.line, self.sequence, control, self.waits).shifted(stocks)


def other_controls(design: Design, max_cv: float | None) -> Iterator[Design]:
    """The same cycle under each control that suits it."""
    names: list[ControlName] = ["no_idle", "order_up_to", "run_clock"]
    if design.waits.any():
        names += ["periodic_release", "time_to_safety_stock"]
    yield from map(design.under, names)
    # A cycle within epsilon of its target varies by at most epsilon, and mostly by half of it.
    for epsilon in _EPSILONS if max_cv is None else np.multiply(max_cv, (0.9, 1.3, 1.7, 2.4)):
        yield design.under("overproduce", float(epsilon))
        yield design.under("bounded_runs", float(epsilon))
    yield design.under("bounded_cycle", design.epsilon or _EPSILONS[1])


def other_idle_times(design: Design) -> Iterator[Design]:
    """Longer and shorter cycles, and idle time spread evenly."""
    yield from (design.lasting(design.cycle_length * stretch) for stretch in _STRETCHES)
    yield design._replace(waits=np.full_like(design.waits, design.waits.mean()))


def other_skips(design: Design) -> Iterator[Design]:
    """Skip more or fewer small lots. A line that skips can also look at each product more often."""
    now = design.skip_below or 0.0
    if design.control not in BOUNDED_CONTROLS:
        shares = (None, 0.8 * now, 1.25 * now) if now else _FIRST_SKIPS
        yield from (design._replace(skip_below=share) for share in shares)
    plain = design if design.control == "no_idle" else design.under("order_up_to")
    for looks in _MORE_LOOKS:
        brisk = plain.lasting(design.cycle_length / looks)
        # A mean lot shrinks with the cycle, so this keeps the least lot about what it was.
        scale = design.cycle_length / brisk.cycle_length
        for share in (now, 1.2 * now) if now else _FIRST_SKIPS[2:]:
            yield brisk._replace(skip_below=share * scale)


def resequenced(
    design: Design, holding: Floats, lots: Floats, max_runs: int, streams: Streams, effort: float
) -> list[Design]:
    """The frequencies, order and idle times that are best at mean demand and these costs.

    A setup costs at least so much that its product's economic lot is the one in `lots`.
    """
    certain = at_mean_demand(design.line.plant)
    pairs = zip(certain.products, holding.tolist(), strict=True)
    certain = certain.replace(products=[item.replace(holding_cost=cost) for item, cost in pairs])
    if lots.any():
        prices = holding * lots**2 / (2 * np.where(design.line.demand, design.line.demand, np.inf))
        costs = np.maximum(certain.setup_costs(), prices)
        certain = certain.replace(changeover_costs=costs.tolist())
    # So short a search has not come to rest, however few the products.
    effort *= _SEQUENCING_EFFORT / share_of_work(int(np.count_nonzero(design.line.demand)))
    with suppress(InfeasibleError):
        plan = time_varying(certain, streams, max_runs=max_runs, effort=effort)
        waits = np.array([run.idle for run in plan.runs])
        found = design._replace(sequence=plan.sequence(certain), waits=waits).without_token_runs()
        return [found, found.under("order_up_to"), found.under("run_clock")]
    return []


def marginal_holding_costs(programme: Programme, mean_stocks: Floats, costs: Floats) -> Floats:
    """Holding costs that make a model of certain demand weigh each product's safety stock too.

    Cycle stock grows with the time between runs, and safety stock with about its square root.
    """
    line = programme.line
    runs = np.bincount(programme.sequence, minlength=len(line)).clip(min=1)
    lots = line.demand * programme.timetable.cycle_length / runs
    cycle_stock = lots * (1 - line.utilisations * line.as_made) / 2
    ratio = np.divide(mean_stocks, cycle_stock, out=np.ones(len(line)), where=cycle_stock > 0)
    return np.asarray(costs * (1 + ratio) / 2)
