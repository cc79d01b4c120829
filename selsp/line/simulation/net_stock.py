"""Mean net stocks, which need no ledger: they are the mean supply less the mean demand."""

import numpy as np

from selsp.core.jit import hot
from selsp.core.timeline import Floats
from selsp.line.simulation.records import Records
from selsp.line.simulation.simulator import Outcome
from selsp.line.simulation.stock import demand_area, demand_until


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
        means[product] += stock.supplied - demand_until(times, totals, stock, start)
        means[product] -= demand_area(times, totals, stock, start, end) / (end - start)
    for visit in log:
        if visit.arrival >= end:
            break
        stock, held = stocks[visit.product], (end - (visit.arrival + visit.end) / 2) / (end - start)
        means[visit.product] += (visit.supplied - stock.supplied) * min(max(held, 0.0), 1.0)
        stock.supplied = visit.supplied
