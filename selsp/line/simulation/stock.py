"""Kernels that read a product's demand and stock at any time."""

from selsp.core.jit import Index, hot, inlined, vectorised
from selsp.core.prefetch import prefetch
from selsp.core.timeline import Floats
from selsp.line.simulation.records import Record, Records
from selsp.stochastic.tapes import STRIDE

ROUNDING = 1e-12
"""Net stock is the difference of two long sums. Within this share of them, it counts as zero."""


@hot
def demand_until(times: Floats, totals: Floats, reader: Record, time: float) -> float:
    """A product's cumulative demand, orders at `time` included. Quickest near the last reading."""
    knot, one, stride = Index(reader.knot), Index(1), Index(STRIDE)
    while times[knot] > time:
        knot -= one
    while times[knot + stride] <= time:
        knot += stride
    passed = Index(0)
    for step in range(1, STRIDE + 1):  # Without the needless last, rules took twice as long.
        passed += Index(times[knot + Index(step)] <= time)
    knot += passed
    reader.knot = knot
    demand: float = totals[knot]
    if reader.flows:
        share = (time - times[knot]) / (times[knot + one] - times[knot])
        demand += share * (totals[knot + one] - totals[knot])
    return demand


@vectorised
def demand_area(times: Floats, totals: Floats, reader: Record, start: float, end: float) -> float:
    """The integral over a time of the demand since its start."""
    before, first = demand_until(times, totals, reader, start), Index(reader.knot + 1)
    after, last = demand_until(times, totals, reader, end), Index(reader.knot)
    slope = 0.5 * reader.flows
    if last < first:
        return float((end - start) * slope * (after - before))
    area = (times[first] - start) * slope * (totals[first] - before)
    for knot in range(first, last):
        later = knot + Index(1)
        mean = (totals[knot] - before) + slope * (totals[later] - totals[knot])
        area += (times[later] - times[knot]) * mean
    mean = (totals[last] - before) + slope * (after - totals[last])
    return float(area + (end - times[last]) * mean)


@hot
def net_stock(stock: Record, demand: float) -> float:
    """Stock on hand less backorders, given the cumulative demand.

    Stock only falls between arrivals, so sales that were lost need no booking until the next.
    """
    return float(max(stock.supplied - demand, stock.floor))


@hot
def deepest_in_run(times: Floats, totals: Floats, stock: Record, visit: Record) -> float:
    """The most by which cumulative demand leads a run's own output, which flows in as made."""
    deepest = demand_until(times, totals, stock, visit.end) - visit.lot
    knot, rate = stock.knot, visit.lot / (visit.end - visit.start)
    while times[knot] > visit.start:
        deepest = max(deepest, totals[knot] - rate * (times[knot] - visit.start))
        knot -= 1
    return float(deepest)


@hot
def read_ahead(times: Floats, totals: Floats, knot: int) -> None:
    """Have the knots that a product's next visit will need fetched meanwhile."""
    for ahead in range(8, 56, 8):
        prefetch(times, knot + ahead)
        prefetch(totals, knot + ahead)


@hot
def watch_demand(times: Floats, totals: Floats, reader: Record, time: float) -> float:
    """`demand_until` for a control that reads all tapes often, and so moves little on each."""
    demand = demand_until(times, totals, reader, time)
    prefetch(times, reader.knot + 2 * STRIDE)
    prefetch(totals, reader.knot + STRIDE)
    return demand


@inlined
def note_space(machine: Record, stock: Record, demand: float) -> None:
    """Bring one product's share of the space in use up to date."""
    space_used = stock.space * max(stock.supplied - demand, 0.0)
    machine.space_used += space_used - stock.space_used
    stock.space_used = space_used


@hot
def count_space(
    times: Floats, totals: Floats, machine: Record, stocks: Records, time: float
) -> None:
    """Make `machine.space_used` exact. Between counts it is an upper bound, which often will do."""
    for stock in stocks:
        note_space(machine, stock, demand_until(times, totals, stock, time))
