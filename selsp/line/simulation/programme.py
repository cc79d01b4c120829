"""A plan as the records that the simulator executes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtri

from selsp.core.errors import InputError
from selsp.core.rule import read_only
from selsp.core.rule_paths import is_own
from selsp.core.timeline import Floats, Ints
from selsp.line.control import Control
from selsp.line.cycles.timetable import Timetable, timetable
from selsp.line.plan import Plan, Run
from selsp.line.plant import Plant
from selsp.line.rule import Rule
from selsp.line.simulation.line import Line, line_of
from selsp.line.simulation.records import ACCOUNT, MACHINE, RUN, STOCK, Records, records
from selsp.stochastic.tapes import Tapes

_GOLDEN = (5**0.5 - 1) / 2


class Opening(NamedTuple):
    """Where a real line stands when a simulation begins."""

    stocks: Floats
    setup: int
    """The product last made."""
    position: int = 0
    """The next run of the sequence."""


@dataclass(frozen=True, eq=False)
class Programme:
    """A sequence of products under a control, with a base stock for each run."""

    line: Line
    control: Control
    sequence: Ints
    idle: Floats
    timetable: Timetable
    levels: Floats
    planned_lots: Floats | None = None
    """For a control that makes each run's quantity whatever the stock."""
    rule: Rule | None = None
    fixed_lots: Floats | None = None
    """Each run's `fixed_lot`, or 0."""
    opening: Opening | None = None
    """None to begin as if all earlier cycles had gone to plan."""

    @classmethod
    def of(cls, plant: Plant, plan: Plan) -> Self:
        """A plan that gives no base stocks gets those of mean demand, with no safety stock."""
        return replace(cls._following_demand(plant, plan), fixed_lots=_fixed_lots(plant, plan))

    @classmethod
    def _following_demand(cls, plant: Plant, plan: Plan) -> Self:
        if plan.rule is not None:
            _require_the_plants_order(plant, plan)
            given = any(run.base_stock is not None for run in plan.runs)
            levels = np.zeros(len(plant.products))
            levels[plan.sequence(plant)] = _base_stocks(plan) if given else 0.0
            return cls.for_rule(line_of(plant), plan.rule, levels)
        idle = np.array([run.idle for run in plan.runs])
        programme = cls.for_sequence(line_of(plant), plan.sequence(plant), plan.control, idle)
        if plan.control.runout and plan.control.runout.lots == "planned":
            lots = _planned_lots(plan)
            plan.require_allowed_quantities(plant)
            levels = _base_stocks(plan) if plan.has_base_stocks else lots
            return replace(programme, planned_lots=lots, levels=levels)
        if plan.has_base_stocks:
            return programme.with_levels(_base_stocks(plan))
        _require_implied_quantities(programme, plan)
        plan.require_allowed_quantities(plant)
        return programme

    @classmethod
    def for_sequence(
        cls, line: Line, sequence: Ints, control: Control, idle: Floats | None = None
    ) -> Self:
        """A programme whose base stocks are the mean demand in each risk period."""
        idle = np.zeros(len(sequence)) if idle is None else idle
        setups = line.setups_before(sequence)[:, 0]
        waits = idle + _slack(line, control, setups.sum() + idle.sum(), len(sequence))
        times = timetable(sequence, line.utilisations, setups, waits, line.as_made)
        programme = cls(line, control, sequence, idle, times, np.zeros(len(sequence)))
        return programme.with_levels(programme.mean_levels)

    @classmethod
    def for_rule(cls, line: Line, rule: Rule, levels: Floats) -> Self:
        """The sequence lists all products, and the timetable only sets the scale of time."""
        sequence, none = np.arange(len(line)), np.zeros(len(line))
        waits = none + line.typical_cycle * line.spare / len(line)
        times = timetable(sequence, line.utilisations, none, waits, line.as_made)
        return cls(line, Control(name="rule"), sequence, none, times, levels, rule=rule)

    @property
    def gates(self) -> Floats:
        """When in the planned cycle each lot is fixed."""
        times = self.timetable
        return times.start if self.control.traits.late_gate else times.setup_start

    @property
    def mean_levels(self) -> Floats:
        """The mean demand from each run's gate until the product's next lot arrives."""
        risk = self.timetable.risk_periods - (self.gates - self.timetable.setup_start)
        return risk * self.line.demand[self.sequence]

    @property
    def mean_lots(self) -> Floats:
        """What each run makes if demand keeps to its mean."""
        times = self.timetable
        return (times.end - times.start) * self.line.production_rate[self.sequence]

    @property
    def mean_interval(self) -> float:
        """The planned time from one run of a product to its next, for the mean frequency."""
        return self.timetable.cycle_length * len(np.unique(self.sequence)) / len(self.sequence)

    @property
    def rounds_lots(self) -> bool:
        """Whether any lot has a minimum, a multiple or a fixed size."""
        return self.fixed_lots is not None or bool(self.line.least_lot.any())

    def with_levels(self, levels: Floats) -> Self:
        """The same programme with other base stocks."""
        return replace(self, levels=levels)

    def shifted(self, shifts: Floats) -> Self:
        """The same programme with more safety stock, by product."""
        return self.with_levels(self.levels + shifts[self.sequence])

    def with_normal_levels(self) -> Self:
        """The quasi-fixed paper's equation 1: normal demand over a risk period of fixed length."""
        line, products, risk = self.line, self.sequence, self.timetable.risk_periods
        safety = ndtri(line.service_level[products]) * np.sqrt(risk * line.variance[products])
        return self.with_levels(line.round_up(risk * line.demand[products] + safety, products))

    def plan(self, cost: float | None = None) -> Plan:
        """The plan that this programme executes."""
        names = self.line.plant.names
        lots = self.mean_lots if self.planned_lots is None else self.planned_lots
        columns = zip(self.sequence, lots, self.idle, self.levels, strict=True)
        runs = [
            Run(product=names[product], quantity=max(lot, 0.0), idle=idle, base_stock=level)
            for product, lot, idle, level in columns
        ]
        for run, lot in enumerate(() if self.fixed_lots is None else self.fixed_lots):
            runs[run] = runs[run].replace(quantity=lot, fixed_lot=lot) if lot else runs[run]
        plan = Plan(control=self.control, runs=runs, rule=self.rule, cost=cost)
        return plan.rounded(self.line.plant)

    def opening_stocks(self) -> Floats:
        """Net stocks: those of the opening, or as if all earlier cycles had gone to plan."""
        if self.opening is not None:
            return self.opening.stocks
        return self._usual_opening

    @cached_property
    def _usual_opening(self) -> Floats:
        return np.asarray(read_only(self._planned_stocks() + self._leftovers()))

    def _leftovers(self) -> Floats:
        """A part of what a least lot holds beyond the planned one, and another for each product.

        Without it, all the products that are seldom made would fall due in the first cycle.
        """
        line, planned = self.line, np.zeros(len(self.line))
        if not line.least_lot.any():
            return planned
        lots = self.mean_lots if self.planned_lots is None else self.planned_lots
        np.maximum.at(planned, self.sequence, lots)
        parts = (0.5 + _GOLDEN * np.arange(len(line))) % 1
        beyond = (line.least_lot - planned).clip(min=0) * (line.demand > 0)
        return np.asarray(np.floor(parts * beyond))

    def _planned_stocks(self) -> Floats:
        if not self.control.traits.has_sequence:
            gaps = self.control.runout.opening_gaps if self.control.runout else None
            full = np.bincount(self.sequence, self.levels, len(self.line))
            return full - self.line.by_name(gaps, np.zeros(len(full)))
        since_gate = self.timetable.cycle_length - self.gates
        left = self.levels - self.line.demand[self.sequence] * since_gate
        last = self.timetable.following <= np.arange(len(self.sequence))
        stocks = np.bincount(self.sequence[last], left[last], len(self.line))
        return np.where(self.line.whole_units, stocks.round(), stocks)

    def run_records(self) -> Records:
        """The runs, ready for the first cycle."""
        times = self.timetable
        due = np.append(times.setup_start[1:], times.cycle_length)
        kept = self.idle * (not self.control.traits.idle_is_slack)
        fixed = np.append(times.start[1:] - times.setup_start[1:], 0.0) + kept
        to_come = np.arange(len(due)) >= self._position
        return records(
            RUN,
            len(self.sequence),
            product=self.sequence,
            base_stock=self.levels,
            mean_lot=self.mean_lots,
            fixed_lot=0.0 if self.fixed_lots is None else self.fixed_lots,
            idle=kept,
            due=due,
            fixed_time_left=np.cumsum(fixed[::-1])[::-1],
            finished=due - kept - times.cycle_length * to_come + self._cycle_start,
        )

    def machine_record(self) -> Records:
        """The machine, at its opening, or else set up for the last product as a cycle begins."""
        control = self.control
        target, epsilon = control.cycle_length or self.timetable.cycle_length, control.epsilon or 0
        return records(
            MACHINE,
            1,
            cycle_length=target,
            shortest=(1 - epsilon) * target,
            longest=(1 + epsilon) * target,
            reset_cycles=control.reset_cycles or 0,
            skip_below=-1 if control.skip_below is None else control.skip_below,
            storage=self.line.plant.storage or np.inf,
            as_made=self.line.as_made,
            rounds_lots=self.rounds_lots,
            product=self.opening.setup if self.opening else self.sequence[-1],
            position=self._position,
            cycle_start=self._cycle_start,
            clock=self._cycle_start,
            **control.traits._asdict(),
        )

    @property
    def _position(self) -> int:
        return self.opening.position if self.opening else 0

    @property
    def _cycle_start(self) -> float:
        """The cycle under way is taken to be on time."""
        return -float(self.timetable.setup_start[self._position]) if self._position else 0.0

    def stock_records(self, tapes: Tapes) -> Records:
        """The opening stocks, each at the start of its tape."""
        line, fixed_lots = self.line, np.zeros(len(self.line))
        if self.fixed_lots is not None:
            fixed_lots[self.sequence] = self.fixed_lots
        return records(
            STOCK,
            len(line),
            knot=tapes.first[:-1],
            flows=tapes.flows,
            production_rate=line.production_rate,
            space=line.space,
            least_lot=line.least_lot,
            lot_multiple=line.lot_multiple,
            fixed_lot=fixed_lots,
            supplied=self.opening_stocks(),
            floor=0.0 if line.lost else -np.inf,
            **line.time_variation,
        )

    def account_records(self, tapes: Tapes) -> Records:
        """The ledger, with nothing booked yet."""
        return records(
            ACCOUNT,
            len(self.line),
            knot=tapes.first[:-1],
            flows=tapes.flows,
            lost=self.line.lost,
            supplied=self.opening_stocks(),
        )


def _slack(line: Line, control: Control, fixed_time: float, runs: int) -> Floats:
    """The idle time after each run that stretches the cycle to the control's target."""
    shortest = fixed_time / line.spare
    target = control.cycle_length or shortest
    if not target > 0:
        raise InputError("the plan's cycle has no setup time and no idle time; add idle time")
    if control.epsilon is not None and (1 + control.epsilon) * target <= shortest:
        raise InputError(
            f"the longest cycle allowed, {(1 + control.epsilon) * target:.6g}, cannot keep up "
            f"with demand, which needs {shortest:.6g}; raise cycle_length or epsilon"
        )
    slack = max(target - shortest, 0.0) * line.spare
    if control.traits.bounds_cycle or control.traits.clocks_cycle:
        return np.append(np.zeros(runs - 1), slack)
    return np.full(runs, slack / runs)


def _require_the_plants_order(plant: Plant, plan: Plan) -> None:
    """The parameters of selsp's own rules are by product, in the order of the plan's runs."""
    if plan.rule and is_own(plan.rule.function) and [r.product for r in plan.runs] != plant.names:
        raise InputError(
            f"the plan's rule, {plan.rule.path}, was tuned for a plant with other products or "
            "another order of them; list the products as the plan does, or plan again"
        )


def _base_stocks(plan: Plan) -> Floats:
    for number, run in enumerate(plan.runs, start=1):
        if run.base_stock is None:
            raise InputError(f"run {number}, of {run.product!r}, has no base_stock; give it one")
    return np.array([run.base_stock for run in plan.runs])


def _fixed_lots(plant: Plant, plan: Plan) -> Floats | None:
    """In the order of the programme's sequence, which under a rule is the plant's."""
    lots = np.array([run.fixed_lot or 0.0 for run in plan.runs])
    if not lots.any():
        return None
    sequence = plan.sequence(plant)
    for run in np.flatnonzero(lots):
        plant.products[sequence[run]].require_allowed(lots[run])
    if plan.rule is None:
        return lots
    return np.bincount(sequence, lots, len(plant.products)).astype(float)


def _planned_lots(plan: Plan) -> Floats:
    for number, run in enumerate(plan.runs, start=1):
        if not run.quantity:
            raise InputError(f"run {number}, of {run.product!r}, has no quantity; give it one")
    return np.array([run.quantity for run in plan.runs])


def _require_implied_quantities(programme: Programme, plan: Plan) -> None:
    """Under random demand a lot cannot be fixed, so refuse quantities that would be ignored."""
    given = np.bincount(programme.sequence, [run.quantity for run in plan.runs])
    implied = np.bincount(programme.sequence, programme.mean_lots)
    for product in np.flatnonzero(given.any() & ~np.isclose(given, implied, rtol=0.01)):
        raise InputError(
            f"the plan makes {given[product]:.6g} of {programme.line.plant.names[product]!r} a "
            f"cycle, but its setups and idle times imply {implied[product]:.6g}. Where demand "
            "varies, lots follow it: give each run a base_stock"
        )
