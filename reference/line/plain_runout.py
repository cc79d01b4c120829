"""Paper III's eight steps in plain Python. It shares only the lot sizing with the simulator."""

from statistics import NormalDist

import numpy as np

from selsp.line.cycles.items import Rates
from selsp.line.cycles.lot_sizing import segerstedt_periods


def plain_runout(plant, demand_between, until, opening=None, smoothing=0.1):
    """Each run as (product, setup start, lot), and the mean stock on hand as events end.

    Output is available as it is made, and the lots are Segerstedt's. `opening` gives the first
    stocks and variances. The first 100 days do not count toward the mean.
    """
    p, t, a, h = map(plant.column, ("production_rate", "setup_time", "setup_cost", "holding_cost"))
    d, variance = plant.column("mean_demand"), plant.column("demand_variance")
    z = NormalDist().inv_cdf(plant.products[0].service_level)

    def lot_sizes():
        periods = segerstedt_periods(Rates(d / p, h * d * (1 - d / p) / 2, t, a), 260.0)
        return d * periods.multipliers * periods.period

    def must_produce():
        runouts = stock / d
        batches = sorted(
            (runouts[i] + j * lots[i] / d[i], i) for i in range(len(d)) for j in range(30)
        )
        lead = 0.0
        for runout, i in batches:
            lead += t[i]
            if runout <= min(runouts.max(), lead + z * (variance[i] * lead) ** 0.5 / d[i]):
                return True
            lead += lots[i] / p[i]
        return False

    lots = lot_sizes()
    stock, now, events, runs, held = lots.copy(), 0.0, 0, [], 0.0
    stock, variance = np.array(opening) if opening else (stock, variance)
    while now < until:
        elapsed = 0.1
        if must_produce():
            i = np.argmin(stock / d)
            runs.append((i, now, lots[i]))
            elapsed = t[i] + lots[i] / p[i]
            stock[i] += lots[i]
        demand = demand_between(now, now + elapsed)
        stock, now, events = stock - demand, now + elapsed, events + 1
        held += stock.clip(min=0).sum() * np.clip(now - 100, 0, elapsed)
        variance = variance + smoothing * ((demand - d * elapsed) ** 2 / elapsed - variance)
        d = d + smoothing * (demand / elapsed - d)
        if events % 5 == 0 and t.sum() < 260 * (1 - (d / p).sum()):
            lots = lot_sizes()
    return runs, held / (now - 100)
