"""Mean net stocks, which need no ledger: they are the mean supply less the mean demand."""

import numpy as np

from selsp.core.jit import hot
from selsp.core.timeline import Floats
from selsp.line.simulation.records import Record, Records
from selsp.line.simulation.simulator import Outcome
from selsp.line.simulation.stock import demand_until


def mean_net_stocks(outcome: Outcome, batch: int, batches: int) -> Floats:
    """Each product's mean in one of some equal parts of the window, counted from 0.

    Output that flows in counts from the middle of its run, which errs by less than a lot does.
    """
    start, end = np.linspace(*outcome.stretch.window[:2], batches + 1)[batch : batch + 2]
    tapes, means = outcome.stretch.tapes, outcome.shifts.copy()
    _add_means(*tapes[:2], outcome.programme.stock_records(tapes), outcome.log, start, end, means)
    return means


@hot
def _add_means(
    times: Floats,
    totals: Floats,
    stocks: Records,
    log: Records,
    start: float,
    end: float,
    means: Floats,
) -> None:
    for product, stock in enumerate(stocks):
        means[product] += stock.supplied - _mean_demand(times, totals, stock, start, end)
    for visit in log:
        if visit.arrival >= end:
            break
        stock, held = stocks[visit.product], (end - (visit.arrival + visit.end) / 2) / (end - start)
        means[visit.product] += (visit.supplied - stock.supplied) * min(max(held, 0.0), 1.0)
        stock.supplied = visit.supplied


@hot
def _mean_demand(times: Floats, totals: Floats, reader: Record, start: float, end: float) -> float:
    """The mean of a product's cumulative demand between two times."""
    time, demand, area = start, demand_until(times, totals, reader, start), 0.0
    knot, slope = np.uint64(reader.knot + 1), 0.5 * reader.flows
    while times[knot] <= end:
        area += (times[knot] - time) * (demand + slope * (totals[knot] - demand))
        time, demand, knot = times[knot], totals[knot], knot + np.uint64(1)
    reader.knot = np.int64(knot) - 1
    area += (end - time) * (demand + slope * (demand_until(times, totals, reader, end) - demand))
    return float(area / (end - start))
