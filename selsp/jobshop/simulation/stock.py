"""A product's finished stock during a run: its service and its mean, at any base stock."""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import inlined, kernel
from selsp.core.timeline import Floats, Series
from selsp.jobshop.simulation.demand import demand_until
from selsp.jobshop.simulation.shop import Shop
from selsp.jobshop.simulation.simulator import Run


class Ledger(NamedTuple):
    """The window, cut into stretches at each delivery. Net stock is S + received - demanded."""

    tape: Series
    edges: Floats
    """The window's start, the deliveries, and its end."""
    demanded: Floats
    """Cumulative demand at each edge."""
    received: Floats
    """Cumulative deliveries during each stretch."""

    def shortfalls(self, measure: str) -> tuple[Floats, Floats | None]:
        """What `selsp.stochastic.tuning` needs to give this service measure at any base stock."""
        deepest = self.demanded[1:] - self.received
        if measure == "fill":
            return deepest, np.diff(self.demanded)
        # Stock that runs out just as a batch arrives is no stock-out, whatever the rounding.
        return deepest[:-1] - 1e-13 * self.demanded[-1], None

    def mean_stock(self, base_stock: float) -> float:
        """The time average of stock on hand."""
        area = _stock_area(self.tape, self.edges, self.demanded, base_stock + self.received)
        return area / float(self.edges[-1] - self.edges[0])

    def net_stock(self, base_stock: float) -> Series:
        """Net stock at every point where it turns."""
        inside = (self.tape.times >= self.edges[0]) & (self.tape.times < self.edges[-1])
        points = self.tape.times[inside]
        stretch = np.searchsorted(self.edges[1:-1], points)
        times = np.concatenate([self.edges[:1], points, np.repeat(self.edges, 2)[2:-1]])
        at_edges = np.repeat(self.received, 2) - np.repeat(self.demanded, 2)[1:-1]
        at_points = self.received[stretch] - self.tape.values[inside]
        order = np.argsort(times, kind="stable")
        net = base_stock + np.concatenate([at_edges[:1], at_points, at_edges[1:]])
        return Series(times[order], net[order])


def ledgers_of(shop: Shop, run: Run) -> list[Ledger]:
    """Each product's ledger."""
    last_operations = np.flatnonzero(shop.routings.following < 0)
    return [_ledger(run, product, last) for product, last in enumerate(last_operations.tolist())]


def _ledger(run: Run, product: int, last_operation: int) -> Ledger:
    quantity = run.jobs.quantity[run.batches_of(product)]
    made = quantity > 0
    deliveries = run.log.finish[run.jobs_of(last_operation)][made]
    first, last = np.searchsorted(deliveries, run.window)
    edges = np.concatenate([[run.window.start], deliveries[first:last], [run.window.end]])
    demanded = demand_until(run.tapes[product], edges)
    if run.window.start == 0:
        demanded[0] = 0.0  # An order at time 0 belongs to the window.
    received = np.concatenate([[0.0], np.cumsum(quantity[made])])[first : last + 1]
    return Ledger(run.tapes[product], edges, demanded, received)


@kernel
def _stock_area(tape: Series, edges: Floats, demanded: Floats, supply: Floats) -> float:
    """The integral of (supply - demand)+ over all stretches."""
    times, values = tape
    area, point = 0.0, 0
    while times[point] < edges[0]:
        point += 1
    for stretch in range(supply.size):
        time, net = edges[stretch], supply[stretch] - demanded[stretch]
        while point < times.size and times[point] < edges[stretch + 1]:
            later = supply[stretch] - values[point]
            area += (times[point] - time) * _mean_on_hand(net, later)
            time, net = times[point], later
            point += 1
        if point < times.size and times[point] == edges[stretch + 1]:
            later = supply[stretch] - values[point]  # Before an order at the very edge.
        else:
            later = supply[stretch] - demanded[stretch + 1]
        area += (edges[stretch + 1] - time) * _mean_on_hand(net, later)
    return area


@inlined
def _mean_on_hand(high: float, low: float) -> float:
    """The mean of the positive part of a line that falls from `high` to `low`."""
    if low >= 0:
        return (high + low) / 2
    return high * high / (2 * (high - low)) if high > 0 else 0.0
