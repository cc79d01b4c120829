"""Run-out-time control (Brander, Paper III, section 4).

The sequence only lists the products. An event is a run, or a tenth of a day of idling.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InputError
from selsp.core.jit import Index, hot, kernel
from selsp.core.timeline import Floats
from selsp.line.control import Runout
from selsp.line.cycles.items import Items, Rates
from selsp.line.cycles.lot_sizing import bomberger_periods, segerstedt_periods
from selsp.line.cycles.periods import best_period, every_period
from selsp.line.simulation.controls.coming_lots import (
    LOTS_A_PAGE,
    Page,
    empty_page,
    fill_page,
    page_length,
)
from selsp.line.simulation.controls.watching import is_at_risk, watch_records
from selsp.line.simulation.machine import make_run
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import Record, Records
from selsp.line.simulation.stock import net_stock, watch_demand

IDLE_DAYS = 0.1
MAX_COVER_DAYS = 260.0
MAX_DAYS_A_CYCLE = 1_000
EVENTS_A_RENEWAL = 5
LOTS_AHEAD, LOTS_AHEAD_AN_ITEM = 64, 4
"""The control looks as far ahead as so many lots last, however long the slowest product does."""
STEPS_A_LOOK = 4
"""An idle line skips to every fourth step. If a lot is at risk there, it goes back and takes each.
That misses only a risk that passes by itself meanwhile. Forecasts need every step."""
LEAST_FORECAST = 0.01
"""A forecast's floor, as a share of mean demand. Rare orders would drive it to nothing."""


class _Sizing(NamedTuple):
    """How lots follow the forecasts. The arrays are in the order of the sequence."""

    rates: Rates
    demand: Floats
    as_made: bool
    by_bomberger: bool
    day: float
    smoothing: float


def cover_times(items: Items, runout: Runout) -> Floats:
    """How long each item's lot lasts while the forecasts are at mean demand."""
    _require_a_workable_day(items, runout)
    return _cover_times(_rates(items, runout), runout.lots == "bomberger", runout.day)


def runout_driver(programme: Programme) -> Callable[..., None]:
    """The control as a stand-in for `run_until`. A base stock is a lot plus a reserve."""
    watches, sizing = _opening(programme)
    return partial(_run_until, watches.copy(), empty_page(len(watches)), sizing)


@lru_cache(maxsize=1)
def _opening(programme: Programme) -> tuple[Records, _Sizing]:
    line, made, runout = programme.line, programme.sequence, programme.control.runout
    items = Items.of(line.plant, made)
    if runout is None or len(set(made)) < len(made) or not items.demand.all():
        raise InputError("the control runout takes one run for each product with demand, no more")
    if not (items.holding.any() and (items.rates.setup_time + items.rates.setup_cost).any()):
        raise InputError("the control runout sizes lots from holding costs and setups; give both")
    watches = watch_records(programme)[made]
    watches["variance"] = line.by_name(runout.opening_variances, line.variance)[made]
    if runout.safety_factor is not None:
        watches["safety_factor"] = runout.safety_factor
    if programme.planned_lots is None:
        watches["lot"] = items.demand * cover_times(items, runout)
    else:
        _require_a_workable_day(items, runout)
        watches["lot"] = programme.planned_lots
    watches["reserve"] = programme.levels - watches["lot"]
    rates, by_bomberger = _rates(items, runout), runout.lots == "bomberger"
    sizing = _Sizing(rates, items.demand, items.as_made, by_bomberger, runout.day, runout.smoothing)
    return watches, sizing


def _require_a_workable_day(items: Items, runout: Runout) -> None:
    least = best_period(items.rates, every_period(items.rates)) / MAX_DAYS_A_CYCLE
    if runout.day < least:
        raise InputError(f"day is {runout.day:g}, too short to simulate; give over {least:.2g}")


def _rates(items: Items, runout: Runout) -> Rates:
    return items.rates._replace(setup_time=items.rates.setup_time * runout.setup_allowance)


@kernel
def _run_until(
    watches: Records,
    page: Page,
    sizing: _Sizing,
    times: Floats,
    totals: Floats,
    machines: Records,
    runs: Records,
    stocks: Records,
    setups: Floats,
    noise: Floats,
    log: Records,
    until: float,
) -> None:
    machine, length = machines[0], _note_lots(runs, stocks, watches)
    step, began, has_skipped, known = IDLE_DAYS * sizing.day, 0.0, False, 0.0
    while machine.now < until and machine.visits < len(log):
        first = _first_if_any_at_risk(page, length, machine, runs, stocks, setups, watches)
        if first >= 0 and has_skipped:
            machine.now, known, first = began, machine.now, -1
        began = machine.now
        may_skip = first < 0 and not sizing.smoothing and began >= known
        has_skipped = may_skip and began + STEPS_A_LOOK * step < until
        if first >= 0:
            machine.position = first
            run, watch = runs[first], watches[first]
            run.base_stock = net_stock(stocks[run.product], watch.demand) + watch.lot
            make_run(times, totals, machine, runs, stocks, setups, noise, log)
        else:
            machine.now += step * (STEPS_A_LOOK if has_skipped else 1)
        for item in range(len(watches)):
            watch = watches[item]
            demand = watch_demand(times, totals, stocks[Index(runs[item].product)], machine.now)
            if sizing.smoothing:
                _smooth(watch, demand - watch.demand, machine.now - began, sizing.smoothing)
                watch.rate = max(watch.rate, LEAST_FORECAST * sizing.demand[item])
            watch.demand = demand
        machine.events += 1
        if sizing.smoothing:
            if machine.events % EVENTS_A_RENEWAL == 0:
                _renew_lots(watches, sizing)
            length = _note_lots(runs, stocks, watches)


@hot
def _note_lots(runs: Records, stocks: Records, watches: Records) -> float:
    """Work out what follows from the lots and forecasts, and return the length of a page."""
    for item in range(len(watches)):
        watch = watches[item]
        watch.cover = watch.lot / watch.rate
        watch.making = watch.lot / stocks[runs[item].product].production_rate
    return page_length(watches)


@hot
def _first_if_any_at_risk(
    page: Page,
    length: float,
    machine: Record,
    runs: Records,
    stocks: Records,
    setups: Floats,
    watches: Records,
) -> int:
    """The item that runs out first, or -1 if no lot would be late were all made in turn from now.

    The lots are those up to the first of the item that lasts longest (17 and 20).
    """
    start, latest = np.inf, -np.inf
    for item in range(len(watches)):
        watch, stock = watches[item], stocks[Index(runs[item].product)]
        watch.next_time = (stock.supplied - watch.demand - watch.reserve) / watch.rate
        start, latest = min(start, watch.next_time), max(latest, watch.next_time)
    wait, last, first = 0.0, Index(machine.product), -1
    for _ in range(int((LOTS_AHEAD + LOTS_AHEAD_AN_ITEM * len(watches)) / LOTS_A_PAGE) + 1):
        count = fill_page(page, watches, start, length, latest)
        first = page.lots[0].owner if first < 0 else first
        for place in range(count):
            lot = page.lots[place]
            watch, product = watches[Index(lot.owner)], Index(runs[Index(lot.owner)].product)
            wait += setups[last, product, 0]
            stock = watch.reserve + watch.rate * lot.time
            if is_at_risk(watch, stock, wait if machine.as_made else wait + watch.making, 0.0):
                return first
            wait, last = wait + watch.making, product
        start += length
        if start > latest:
            break
    return -1


@kernel
def _smooth(watch: Record, demand: float, elapsed: float, smoothing: float) -> None:
    """Update the forecasts of the rate (13) and the variance (14) from one event's demand."""
    if elapsed > 0:
        error = demand - watch.rate * elapsed
        watch.rate += smoothing * error / elapsed
        watch.variance += smoothing * (error**2 / elapsed - watch.variance)


@kernel
def _renew_lots(watches: Records, sizing: _Sizing) -> None:
    """Size lots for the forecasts. They stay as they are if no cycle could meet the forecasts."""
    mean = sizing.rates
    load, holding, setup_time, spare = mean.load.copy(), mean.holding.copy(), 0.0, 1.0
    for item, watch in enumerate(watches):
        load[item] *= watch.rate / sizing.demand[item]
        holding[item] *= watch.rate / sizing.demand[item]
        if sizing.as_made:
            holding[item] *= (1 - load[item]) / (1 - mean.load[item])
        setup_time, spare = setup_time + mean.setup_time[item], spare - load[item]
    if spare * MAX_COVER_DAYS * sizing.day > setup_time:
        rates = Rates(load, holding, mean.setup_time, mean.setup_cost)
        for item, cover in enumerate(_cover_times(rates, sizing.by_bomberger, sizing.day)):
            watches[item].lot = watches[item].rate * cover


@kernel
def _cover_times(rates: Rates, by_bomberger: bool, day: float) -> Floats:
    if by_bomberger:
        periods = bomberger_periods(rates, day)
    else:
        periods = segerstedt_periods(rates, MAX_COVER_DAYS * day)
    return periods.multipliers.astype(np.float64) * periods.period
