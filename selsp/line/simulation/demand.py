"""A stretch of a line's demand, sampled or recorded."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InputError, unknown_name
from selsp.core.timeline import DemandHistory
from selsp.line.plant import Plant, Product
from selsp.line.simulation.programme import Programme
from selsp.stochastic.streams import Streams
from selsp.stochastic.tapes import Tape, Tapes, arrival_times, join, poisson_sizes

STEPS_A_CYCLE = 32
"""Demand that flows is drawn for so many steps a typical cycle."""
MAX_ORDERS_A_CYCLE = 256
"""A product with more is drawn as a flow, with each step's exact total."""
MAX_KNOTS = 4_000_000
MAX_VISITS = 300_000
"""These two shorten a stretch that would need more than about 200 MB."""


class Window(NamedTuple):
    """The part of a simulation that counts, after its warm-up."""

    start: float
    end: float
    cycle: float
    """The time scale, which sets how finely demand is drawn."""


@dataclass(frozen=True, eq=False)
class Stretch:
    """Demand from time 0 to the window's end, and the streams for whatever else is random."""

    tapes: Tapes
    window: Window
    streams: Streams
    replication: int = 0


def window_for(programme: Programme, cycles: float) -> Window:
    """So many typical cycles after a warm-up, which is the same window for all usual plans."""
    line, interval = programme.line, programme.mean_interval
    cycle = min(max(line.typical_cycle, interval / 4), interval * 4)
    knots = sum(_knots_a_cycle(product, cycle) for product in line.plant.products)
    visits = len(programme.sequence) * cycle / programme.timetable.cycle_length
    affordable = min(MAX_KNOTS / max(knots, 1), MAX_VISITS / visits)
    warm_up = min(20 + 4 / line.spare, affordable / 4)
    return Window(warm_up * cycle, min(warm_up + cycles, affordable) * cycle, cycle)


def sample(plant: Plant, window: Window, streams: Streams, replication: int = 0) -> Stretch:
    """Draw each product's demand from its own streams. A later end only extends it."""
    tapes = [_sample_product(product, window, streams, replication) for product in plant.products]
    return Stretch(join(tapes), window, streams, replication)


def recorded(plant: Plant, history: DemandHistory, streams: Streams) -> Stretch:
    """Recorded orders, with no warm-up. A product that the history lacks has none."""
    if not 0 < history.horizon < math.inf:
        raise InputError(f"the history's horizon is {history.horizon}; it must be positive")
    for name in history.orders.keys() - set(plant.names):
        raise unknown_name("product", name, plant.names)
    tapes = [_recorded_tape(name, history) for name in plant.names]
    return Stretch(join(tapes), Window(0.0, history.horizon, history.horizon), streams)


def _recorded_tape(name: str, history: DemandHistory) -> Tape:
    times, quantities = (
        np.asarray(part, dtype=float) for part in history.orders.get(name, ((), ()))
    )
    in_order = (np.diff(times, prepend=0.0, append=history.horizon) >= 0).all()
    if not (in_order and times.shape == quantities.shape and np.isfinite(quantities).all()):
        raise InputError(
            f"the history of {name!r} needs one finite quantity a time, "
            "and times that rise from 0 to the horizon"
        )
    return Tape(times[quantities != 0], quantities[quantities != 0])


def _comes_in_orders(product: Product, cycle: float) -> bool:
    return product.order_rate is not None and product.order_rate * cycle <= MAX_ORDERS_A_CYCLE


def _knots_a_cycle(product: Product, cycle: float) -> float:
    if _comes_in_orders(product, cycle):
        return (product.order_rate or 0.0) * cycle
    return STEPS_A_CYCLE if product.demand_variance else 0


def _sample_product(product: Product, window: Window, streams: Streams, replication: int) -> Tape:
    if not (product.mean_demand and product.demand_variance):
        return Tape(np.array([window.end]), np.array([product.mean_demand * window.end]), True)
    timing = streams.generator(replication, f"orders/{product.name}")
    sizes = streams.generator(replication, f"sizes/{product.name}")
    order_rate, order_size = product.order_rate or 0.0, product.order_size or 0.0
    if _comes_in_orders(product, window.cycle):
        times = arrival_times(timing.standard_exponential, order_rate, window.end)
        quantities = poisson_sizes(sizes, order_size, len(times))
        asked = slice(None) if quantities.all() else quantities > 0
        return Tape(times[asked], quantities[asked])
    step = window.cycle / STEPS_A_CYCLE
    times = step * np.arange(1, math.ceil(window.end / step) + 1)
    if order_rate:
        orders = timing.poisson(order_rate * step, len(times))
        return Tape(times, sizes.poisson(orders * order_size).astype(float), True)
    scale = product.demand_variance / product.mean_demand
    return Tape(times, sizes.gamma(product.mean_demand * step / scale, scale, len(times)), True)
