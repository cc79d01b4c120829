"""The classic methods that Brander's thesis describes in chapter 2 and Paper III."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InfeasibleError, InputError
from selsp.core.model import Positive
from selsp.core.timeline import Floats, Ints
from selsp.line.cycles.items import Items, Rates
from selsp.line.cycles.lot_sizing import bomberger_periods, segerstedt_periods
from selsp.line.cycles.periods import (
    Periods,
    best_period,
    economic_cycles,
    economic_period,
    every_period,
    nearest_integers,
    nearest_powers_of_two,
    period_cost,
)
from selsp.line.cycles.timing import Schedule
from selsp.line.plan import Plan
from selsp.line.planners.certain.buckets import Buckets, stretch_to_fit
from selsp.line.planners.certain.frame import certain_items, finished
from selsp.line.planners.certain.schedules import (
    bucket_schedule,
    cheapest_rotation,
    rotation_cycle,
    slot_schedule,
)
from selsp.line.plant import Plant

MAX_TRIAL_PERIODS = 10_000


class Fitted(NamedTuple):
    """Multipliers with a period in which their buckets fit. The cost is infinite if none does."""

    cost: float
    periods: Periods
    buckets: Buckets


def common_cycle(plant: Plant) -> Plan:
    """Every product once a cycle (Hanssmann 1962, Maxwell 1964)."""
    items = certain_items(plant)
    length, cost = rotation_cycle(items, cheapest_rotation(items))
    schedule = bucket_schedule(items, Periods(every_period(items.rates), length))
    return finished(plant, items, schedule, cost, basic_period=length)


def bomberger(plant: Plant, *, period_step: Positive | None = None) -> Plan:
    """Bomberger's (1966) dynamic programme: one period can hold a run of every product."""
    items = certain_items(plant)
    economic = economic_period(items.rates, every_period(items.rates))
    if period_step and economic / period_step > MAX_TRIAL_PERIODS:
        least = economic / MAX_TRIAL_PERIODS
        raise InputError(f"period_step is {period_step:g}; for this plant give over {least:.2g}")
    periods = bomberger_periods(items.rates, float(period_step or 0))
    return plan_of_periods(plant, items, periods, slot_schedule(items, periods))


def doll_whybark(plant: Plant) -> Plan:
    """Doll and Whybark's (1973) iteration between integer multipliers and the period."""
    items = certain_items(plant)
    cycles = economic_cycles(items.rates)
    if not ((cycles > 0) & (cycles < np.inf)).any():
        raise InfeasibleError(
            "Doll and Whybark's method assumes setup costs, since it ignores setup times, but no "
            "product has both a setup cost and a holding cost. Use haessler or time_varying"
        )
    periods = _iterate(items.rates, cycles, nearest_integers, economic_period)
    return plan_of_periods(plant, items, periods, bucket_schedule(items, periods))


def haessler(plant: Plant, *, halve: bool = True, period_step: Positive | None = None) -> Plan:
    """Haessler's (1979) powers of two, repaired as Haessler and Hogue (1976) do."""
    items = certain_items(plant)
    wanted = haessler_periods(items.rates)
    _, periods, buckets = repair(items.rates, wanted.multipliers, halve, period_step)
    schedule = bucket_schedule(items, periods, buckets)
    unrepaired = period_cost(items.rates, *wanted)
    return plan_of_periods(plant, items, periods, schedule, unrepaired_cost=unrepaired)


def segerstedt(plant: Plant, *, max_cover: Positive | None = None) -> Plan:
    """Segerstedt's (1999) search over frequencies that are powers of two."""
    items = certain_items(plant)
    periods = segerstedt_periods(items.rates, float(max_cover or np.inf))
    if max_cover and periods.period > max_cover:
        raise InfeasibleError(
            f"max_cover is {max_cover:g}, but the shortest cycle takes {periods.period:.4g}"
        )
    return plan_of_periods(plant, items, periods, bucket_schedule(items, periods))


def plan_of_periods(
    plant: Plant, items: Items, periods: Periods, schedule: Schedule, **figures: float
) -> Plan:
    """The plan of a schedule, with the basic-period model's cost as its estimate."""
    cost = period_cost(items.rates, *periods)
    return finished(plant, items, schedule, cost, basic_period=periods.period, **figures)


def haessler_periods(rates: Rates) -> Periods:
    """Powers of two, with a period that holds the average load (equations 20 to 22)."""
    cycles = np.maximum(economic_cycles(rates), rates.setup_time / (1 - rates.load))
    return _iterate(rates, cycles, nearest_powers_of_two, best_period)


def repair(rates: Rates, multipliers: Ints, halve: bool, step: float | None = None) -> Fitted:
    """Stretch the period until every bucket fits, and halve multipliers while that pays.

    Without `halve`, they are halved only while no period is long enough. The published procedure
    stops at the first halving that does not pay. We go on while the plan costs more than the
    common cycle, since on many products it could otherwise stop at 40 times a later plan's cost.

    The thesis accepts any assignment of items to periods that fits (24), and gives no rule to find
    one. So both rules of `fill_buckets` are tried.
    """
    common = fit_periods(rates, every_period(rates), step).cost
    best = trial = fit_periods(rates, multipliers, step)
    while (halve or math.isinf(best.cost)) and trial.periods.multipliers.max() > 1:
        halved = _cheapest_halving(rates, trial.periods.multipliers)
        trial = fit_periods(rates, halved, step)
        if best.cost <= min(trial.cost, common) and trial.cost < math.inf:
            break
        best = min(best, trial, key=lambda fitted: fitted.cost)
    return best


def fit_periods(
    rates: Rates, multipliers: Ints, step: float | None = None, first_fit: bool = True
) -> Fitted:
    """The best period for the multipliers, stretched (to a multiple of `step`) if it must be."""
    wanted = best_period(rates, multipliers)
    buckets, period = stretch_to_fit(rates, multipliers, wanted, first_fit)
    if math.isinf(period):
        return Fitted(math.inf, Periods(multipliers, wanted), buckets)
    if step and period > wanted:
        period = math.ceil(period / step) * step
    return Fitted(period_cost(rates, multipliers, period), Periods(multipliers, period), buckets)


def _cheapest_halving(rates: Rates, multipliers: Ints) -> Ints:
    """Halve the multiplier that leaves the least cost (17) at the best period (22)."""
    setups, holding = rates.setup_cost / multipliers, rates.holding * multipliers
    times = rates.setup_time / multipliers
    setups, holding = setups.sum() + setups, holding.sum() - holding / 2
    periods = np.maximum(np.sqrt(setups / holding), (times.sum() + times) / (1 - rates.load.sum()))
    costs = np.where(multipliers > 1, setups / periods + holding * periods, np.inf)
    halved = multipliers.copy()
    halved[costs.argmin()] //= 2
    return halved


def _iterate(
    rates: Rates,
    cycles: Floats,
    rounded: Callable[[Floats], Ints],
    period_of: Callable[[Rates, Ints], float],
) -> Periods:
    """From the shortest own cycle, round multipliers and renew the period until they recur."""
    period, seen = float(cycles[cycles > 0].min()), set()
    while True:
        multipliers = rounded(cycles / period)
        period = period_of(rates, multipliers)
        if multipliers.tobytes() in seen:
            return Periods(multipliers, period)
        seen.add(multipliers.tobytes())
