"""Run-out-time control (Brander, Paper III, section 4).

The sequence only lists the products. An event is a run, or a tenth of a day of idling.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InputError
from selsp.core.jit import hot, kernel
from selsp.core.timeline import Floats
from selsp.line.control import Runout
from selsp.line.cycles.items import Items, Rates
from selsp.line.cycles.lot_sizing import bomberger_periods, segerstedt_periods
from selsp.line.cycles.periods import best_period, every_period
from selsp.line.simulation.controls.coming_lots import relist, room_for_lots
from selsp.line.simulation.controls.watching import is_at_risk, watch_records
from selsp.line.simulation.machine import make_run
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import Record, Records
from selsp.line.simulation.stock import demand_until, net_stock

IDLE_DAYS = 0.1
MAX_COVER_DAYS = 260.0
MAX_DAYS_A_CYCLE = 1_000
EVENTS_A_RENEWAL = 5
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
    return partial(_run_until, watches, room_for_lots(len(made)), sizing)


def _require_a_workable_day(items: Items, runout: Runout) -> None:
    least = best_period(items.rates, every_period(items.rates)) / MAX_DAYS_A_CYCLE
    if runout.day < least:
        raise InputError(f"day is {runout.day:g}, too short to simulate; give over {least:.2g}")


def _rates(items: Items, runout: Runout) -> Rates:
    return items.rates._replace(setup_time=items.rates.setup_time * runout.setup_allowance)


@kernel
def _run_until(
    watches: Records,
    lots: Records,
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
    machine, must_make, listed = machines[0], False, 0
    while machine.now < until and machine.visits < len(log):
        began = machine.now
        _note_runout_times(runs, stocks, watches)
        listed = relist(lots, int(must_make), listed, watches)  # Without the lot just made.
        must_make = _is_any_at_risk(lots[:listed], machine, runs, stocks, setups, watches)
        if must_make:
            machine.position = lots[0].owner
            run, watch = runs[machine.position], watches[machine.position]
            run.base_stock = net_stock(stocks[run.product], watch.demand) + watch.lot
            make_run(times, totals, machine, runs, stocks, setups, noise, log)
        else:
            machine.now += IDLE_DAYS * sizing.day
        for item in range(len(watches)):
            watch = watches[item]
            demand = demand_until(times, totals, stocks[runs[item].product], machine.now)
            if sizing.smoothing:
                _smooth(watch, demand - watch.demand, machine.now - began, sizing.smoothing)
                watch.rate = max(watch.rate, LEAST_FORECAST * sizing.demand[item])
            watch.demand = demand
        machine.events += 1
        if sizing.smoothing and machine.events % EVENTS_A_RENEWAL == 0:
            _renew_lots(watches, sizing)


@hot
def _note_runout_times(runs: Records, stocks: Records, watches: Records) -> None:
    for item in range(len(watches)):
        watch, stock = watches[item], stocks[runs[item].product]
        watch.next_time = (stock.supplied - watch.demand - watch.reserve) / watch.rate


@hot
def _is_any_at_risk(
    lots: Records, machine: Record, runs: Records, stocks: Records, setups: Floats, watches: Records
) -> bool:
    """Whether any of the lots would be late if all were made in turn from now (17 and 20)."""
    wait, last = 0.0, np.uint64(machine.product)
    for place in range(len(lots)):
        item = np.uint64(lots[place].owner)
        watch, product = watches[item], np.uint64(runs[item].product)
        wait += setups[last, product, 0]
        making = watch.lot / stocks[product].production_rate
        stock = watch.reserve + watch.rate * lots[place].time
        if is_at_risk(watch, stock, wait if machine.as_made else wait + making, 0.0):
            return True
        wait, last = wait + making, product
    return False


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
