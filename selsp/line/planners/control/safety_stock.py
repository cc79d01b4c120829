"""Safety stocks and order-up-to levels for a fixed sequence (Brander, Papers IV and V)."""

from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import ndtri

from selsp.core.errors import InfeasibleError, InputError
from selsp.core.timeline import Floats, Ints
from selsp.line.control import Control
from selsp.line.cycles.items import Items, before_each_run
from selsp.line.cycles.periods import nearest_powers_of_two
from selsp.line.cycles.timing import LotSystem
from selsp.line.plan import Plan, Run
from selsp.line.planners.adapting import LARGEST_MULTIPLIER, Tuning, at_mean_demand, tuned
from selsp.line.planners.certain.basic_period import haessler, repair
from selsp.line.planners.certain.brander import changeover_doubling
from selsp.line.planners.certain.frame import certain_items, without_repeats
from selsp.line.planners.certain.schedules import bucket_schedule
from selsp.line.planners.control.lead_times import LeadTimes
from selsp.line.plant import Plant
from selsp.line.simulation.line import line_of
from selsp.line.simulation.programme import Programme
from selsp.stochastic.streams import Streams

BusyFraction = Annotated[float, Field(gt=0, le=1)]


def safety_stock(
    plant: Plant,
    streams: Streams,
    *,
    sequence: str | None = None,
    busy_fraction: BusyFraction | None = None,
    independent: bool = False,
    tuning: Tuning = "verified",
) -> Plan:
    """Order up to a level after each setup, and idle while no product nears its safety stock.

    `sequence` lists products between commas; without it, a deterministic method gives one.
    `busy_fraction` (f) is the share of time not idle; without it, the cheapest at mean demand.
    `independent` ignores the variance of lead times, as techniques for a single item do.
    """
    leads = lead_times(plant, sequence, busy_fraction)
    stocks = safety_stocks(leads, independent)
    plan = leads.programme.shifted(stocks).plan(estimated_cost(leads.programme, stocks))
    if leads.programme.idle.any():
        control = Control(
            name="time_to_safety_stock",
            cycle_cv=0.0 if independent else leads.full_time_cv,
            safety_stocks=dict(zip(plant.names, stocks.tolist(), strict=True)),
        )
        plan = plan.replace(control=control)
    figures = {"planned_cycle": leads.cycle, "planned_variance": leads.variance}
    return tuned(plant, plan.replace(figures=figures), streams, tuning)


def lead_times(plant: Plant, sequence: str | None, busy_fraction: float | None) -> LeadTimes:
    """The lead times of a sequence whose idle time is spread equally over its runs."""
    made = _deterministic_sequence(plant) if sequence is None else _typed_sequence(plant, sequence)
    idle = np.full(len(made), _idle_time(plant, made, busy_fraction) / len(made))
    control = Control(name="order_up_to")
    return LeadTimes(Programme.for_sequence(line_of(plant), made, control, idle))


def safety_stocks(leads: LeadTimes, independent: bool = False) -> Floats:
    """Each product's safety stock, for the lead time in which its demand varies most (2 and 22)."""
    line, made = leads.programme.line, leads.programme.sequence
    variances = leads.means * line.variance[made]
    if not independent:
        variances += line.demand[made] ** 2 * leads.variances
    largest = np.zeros(len(line))
    np.maximum.at(largest, made, variances)
    return np.asarray(ndtri(line.service_level) * np.sqrt(largest))


def _deterministic_sequence(plant: Plant) -> Ints:
    certain = at_mean_demand(plant)
    items = Items.of(certain)
    made = (changeover_doubling if items.sequence_dependent else haessler)(certain).sequence(plant)
    runs = np.bincount(made)[items.products]
    if runs.max() <= LARGEST_MULTIPLIER:
        return made
    multipliers = nearest_powers_of_two(runs.max() / runs).clip(max=LARGEST_MULTIPLIER)
    _, periods, buckets = repair(items.rates, multipliers, halve=True)
    return items.products[without_repeats(items, bucket_schedule(items, periods, buckets)).sequence]


def _typed_sequence(plant: Plant, text: str) -> Ints:
    names = [name.strip() for name in text.split(",")]
    if not all(names):
        raise InputError(f"sequence is {text!r:.60}; list products between commas, such as A,B,A,C")
    return Plan(runs=tuple(Run(product=name) for name in names)).sequence(plant)


def _idle_time(plant: Plant, made: Ints, busy_fraction: float | None) -> float:
    """The idle time of the whole sequence."""
    if busy_fraction is None:
        certain_items(at_mean_demand(plant))
        items = Items.of(plant, np.arange(len(plant.products)))
        return float(LotSystem(items, made).best_idle().sum())
    setups = float(before_each_run(plant.round_the_clock().setup_times(), made).sum())
    if busy_fraction <= plant.utilisation:
        raise InfeasibleError(
            f"busy_fraction is {busy_fraction:g}, but production alone takes "
            f"{plant.utilisation:.4g} of the time; raise it or leave it out"
        )
    if not setups:
        raise InfeasibleError("busy_fraction sets no cycle where setups take no time; leave it out")
    return (1 - busy_fraction) * setups / (busy_fraction - plant.utilisation)


def estimated_stocks(programme: Programme, stocks: Floats) -> Floats:
    """Each product's mean stock: that of equal lots, and its safety stock."""
    line, length = programme.line, programme.timetable.cycle_length
    lots = line.demand * length / np.bincount(programme.sequence, minlength=len(line)).clip(min=1)
    return np.asarray(lots * (1 - line.utilisations * line.as_made) / 2 + stocks)


def estimated_cost(programme: Programme, stocks: Floats) -> float:
    """Equation 29: setups and mean stock."""
    line, length = programme.line, programme.timetable.cycle_length
    setup_cost = line.setups_before(programme.sequence)[:, 1].sum()
    return float(setup_cost / length + line.holding_cost @ estimated_stocks(programme, stocks))
