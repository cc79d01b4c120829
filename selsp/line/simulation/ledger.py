"""The second pass of a simulation: the log and the tapes give stock, shortages and space."""

import numpy as np

from selsp.core.jit import Index, hot, inlined
from selsp.core.timeline import Floats
from selsp.line.simulation.records import Record, Records
from selsp.line.simulation.stock import (
    ROUNDING,
    count_space,
    demand_area,
    demand_until,
    note_space,
    read_ahead,
)


@hot
def book_until(
    times: Floats, totals: Floats, accounts: Records, log: Records, shifts: Floats, until: float
) -> None:
    """Book the arrival of every lot in `log`, then all demand up to the given time.

    Most lots find stock on hand. Only the supply is booked until one does not, and then all the
    demand since is taken out at once.
    """
    for visit in log:
        account, shift = accounts[visit.product], shifts[visit.product]
        arrives_whole = account.inflow == 0 and visit.arrival >= visit.end
        if account.may_lag and arrives_whole and visit.arrival_demand <= account.supplied:
            since, account.covered = max(account.covered, account.time), visit.arrival
            account.stock_time += (account.supplied - account.demand) * (visit.arrival - since)
            account.supplied = visit.supplied + shift
        else:
            _catch_up(times, totals, account)
            book_arrival(times, totals, account, visit, shift)
    for account in accounts:
        _catch_up(times, totals, account)
        book_demand(times, totals, account, until)


@hot
def _catch_up(times: Floats, totals: Floats, account: Record) -> None:
    """Book the demand up to the time to which stock is known to have covered it."""
    if account.covered > account.time:
        knot = account.knot
        account.stock_time -= demand_area(times, totals, account, account.time, account.covered)
        account.demand = demand_until(times, totals, account, account.covered)
        account.orders += 0 if account.flows else account.knot - knot
        account.time = account.covered


@inlined
def book_arrival(
    times: Floats, totals: Floats, account: Record, visit: Record, shift: float
) -> None:
    """Book a product's demand until a lot arrives, and then the lot."""
    book_demand(times, totals, account, visit.arrival)
    read_ahead(times, totals, account.knot)
    account.supplied_after = visit.supplied + shift
    account.inflow_end = visit.end
    if visit.arrival < visit.end:
        account.inflow = visit.lot / (visit.end - visit.arrival)
        _write_off(account)
    else:
        account.supplied = account.supplied_after


@hot
def count_runs(log: Records, shifts: Floats, runs: Floats, runs_short: Floats) -> None:
    """Add up each product's runs, and those that arrive to find a backlog."""
    for visit in log:
        if not visit.skipped:
            runs[visit.product] += 1
            runs_short[visit.product] += visit.shortfall > shifts[visit.product]


@hot
def find_overflows(
    times: Floats,
    totals: Floats,
    machines: Records,
    stocks: Records,
    log: Records,
    shifts: Floats,
    overflows: Floats,
) -> None:
    """The space in use beyond the storage limit at the end of each run, where it peaks."""
    machine = machines[0]
    count_space(times, totals, machine, stocks, 0.0)
    for index, visit in enumerate(log):
        stock = stocks[visit.product]
        stock.supplied = visit.supplied + shifts[visit.product]
        note_space(machine, stock, demand_until(times, totals, stock, visit.end))
        if machine.space_used > machine.storage:
            count_space(times, totals, machine, stocks, visit.end)
        excess = machine.space_used - machine.storage
        overflows[index] = excess if excess > 1e-9 * machine.storage else 0.0


@hot
def book_demand(times: Floats, totals: Floats, account: Record, until: float) -> None:
    """Book one product up to a given time."""
    if account.inflow > 0:
        _follow_slopes(times, totals, account, min(until, account.inflow_end))
        if until < account.inflow_end:
            return
        account.inflow = 0.0
        if not np.isnan(account.supplied_after):  # Otherwise the run only pauses.
            account.supplied = account.supplied_after
    if account.flows:
        _follow_slopes(times, totals, account, until)
    else:
        _consume_orders(times, totals, account, until)


@hot
def _consume_orders(times: Floats, totals: Floats, account: Record, until: float) -> None:
    """Orders against a stock that nothing adds to: first while it lasts, and then beyond."""
    knot, one, time, supplied = (
        Index(account.knot),
        Index(1),
        account.time,
        account.supplied,
    )
    enough = supplied + ROUNDING * abs(supplied)
    stock_time, backlog_time, orders_short = 0.0, 0.0, 0
    while times[knot + one] <= until and totals[knot + one] <= supplied:
        stock_time += (supplied - totals[knot]) * (times[knot + one] - time)
        knot += one
        time = times[knot]
    while times[knot + one] <= until:
        net, duration = supplied - totals[knot], times[knot + one] - time
        stock_time += max(net, 0.0) * duration
        backlog_time += max(-net, 0.0) * duration
        knot += one
        time = times[knot]
        orders_short += totals[knot] > enough
    account.stock_time += stock_time + max(supplied - totals[knot], 0.0) * (until - time)
    account.backlog_time += backlog_time + max(totals[knot] - supplied, 0.0) * (until - time)
    account.units_short += max(totals[knot] - enough, 0.0) - max(account.demand - enough, 0.0)
    account.orders += np.int64(knot) - account.knot
    account.orders_short += orders_short
    account.knot, account.time, account.demand = knot, until, totals[knot]


@hot
def _follow_slopes(times: Floats, totals: Floats, account: Record, until: float) -> None:
    """Any demand against any inflow, one straight piece of net stock at a time."""
    if account.flows:
        _flow_while_in_stock(times, totals, account, until)
    while times[account.knot + 1] <= until:
        account.knot += 1
        time, total = times[account.knot], totals[account.knot]
        _book_piece(account, time, total if account.flows else account.demand)
        if not account.flows:
            _book_order(account, total)
    _book_piece(account, until, demand_until(times, totals, account, until))


@hot
def _flow_while_in_stock(times: Floats, totals: Floats, account: Record, until: float) -> None:
    """The pieces in which nothing is short, which are most, and need no division."""
    knot, time, supplied = Index(account.knot + 1), account.time, account.supplied
    demand, inflow, area = account.demand, account.inflow, 0.0
    while times[knot] <= until:
        duration = times[knot] - time
        before, after = supplied - demand, supplied + inflow * duration - totals[knot]
        if min(before, after) < 0:
            break
        area += duration * (before + after)
        time, demand, supplied = times[knot], totals[knot], supplied + inflow * duration
        knot += Index(1)
    account.knot, account.time, account.demand = np.int64(knot) - 1, time, demand
    account.supplied = supplied
    account.stock_time += area / 2


@hot
def _book_piece(account: Record, time: float, demand: float) -> None:
    duration, before = time - account.time, account.supplied - account.demand
    account.supplied += account.inflow * duration
    after = account.supplied - demand
    high, low = max(before, after), min(before, after)
    in_stock = 1.0 if low >= -ROUNDING * abs(demand) else max(high, 0.0) / max(high - low, 1e-300)
    account.stock_time += duration * in_stock * (high + max(low, 0.0)) / 2
    account.backlog_time -= duration * (1 - in_stock) * (low + min(high, 0.0)) / 2
    # Output that flows in serves a part of the demand, unless older backorders take it.
    unserved = demand - account.demand - account.lost * account.inflow * duration
    account.units_short += unserved * (1 - in_stock)
    account.time, account.demand = time, demand
    _write_off(account)


@hot
def _book_order(account: Record, demand: float) -> None:
    backlog = demand - account.supplied - ROUNDING * abs(demand)
    account.units_short += min(max(backlog, 0.0), demand - account.demand)
    account.orders += 1
    account.orders_short += backlog > 0
    account.demand = demand
    _write_off(account)


@hot
def _write_off(account: Record) -> None:
    """Output that flows in does not go to sales that were lost."""
    if account.lost and account.inflow > 0:
        account.supplied = max(account.supplied, account.demand)
