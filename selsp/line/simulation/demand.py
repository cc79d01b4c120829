"""A stretch of a line's demand, sampled or recorded."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, time
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from selsp.core.timeline import DemandHistory, Floats, orders_of
from selsp.line.calendar import WEEK, Calendar
from selsp.line.plant import Plant, Product
from selsp.line.simulation.clock import Clock, corners_a_time_unit, line_clock, sales_clock
from selsp.line.simulation.programme import Programme
from selsp.stochastic.distributions import fit_gamma, sample_mixed_erlang
from selsp.stochastic.streams import Streams
from selsp.stochastic.tapes import (
    LARGEST_TABULATED_MEAN,
    PoissonOrders,
    Tape,
    Tapes,
    arrival_times,
    drawn,
    join,
    poisson_sizes,
)
from selsp.stochastic.variates import gammas

STEPS_A_CYCLE = 32
"""Demand that flows is drawn for so many steps a typical cycle."""
MAX_ORDERS_A_CYCLE = 256
"""A product with more is drawn as a flow, with each step's total."""
MAX_STEPS_A_CYCLE = 2_048
"""A `demand_step` that would give more is too fine to matter."""
MAX_KNOTS = 4_000_000
MAX_VISITS = 300_000
"""These two shorten a stretch that would need more than about 200 MB."""
_VISITS_WHEN_ROUNDING = 3
"""A sequence that skips the runs which it does not need comes round about so much more often."""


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
    clock: Clock | None = None
    """The clock of the shifts, by which the machine works; None if it never stops."""
    clocked: Tapes | None = None

    @property
    def machine_tapes(self) -> Tapes:
        """The demand at the times of the machine's clock."""
        return self.clocked or self.tapes

    def in_shifts(self, clock: Clock) -> "Stretch":
        """The same demand for a machine that works by this clock.

        Demand that flows must have a knot wherever the clock starts or stops.
        """
        clocked = self.tapes._replace(times=clock.stamps(self.tapes.times))
        return replace(self, clock=clock, clocked=clocked)


def window_for(programme: Programme, cycles: float) -> Window:
    """So many typical cycles after a warm-up, which is the same window for all usual plans."""
    line, interval = programme.line, programme.mean_interval
    cycle = min(max(line.typical_cycle, interval / 4), interval * 4)
    knots = knots_a_cycle(line.plant, cycle)
    visits = len(programme.sequence) * cycle / programme.timetable.cycle_length
    if programme.rounds_lots and programme.control.traits.has_sequence:
        visits *= _VISITS_WHEN_ROUNDING
    affordable = min(MAX_KNOTS / max(knots, 1), MAX_VISITS / visits)
    warm_up = min(20 + 4 / line.spare, affordable / 4)
    return Window(warm_up * cycle, min(warm_up + cycles, affordable) * cycle, cycle)


def knots_a_cycle(plant: Plant, cycle: float) -> float:
    """The orders, or steps of demand that flows, that are drawn for one cycle."""
    corners = cycle * corners_a_time_unit(plant.calendar) if plant.calendar else 0
    return sum(_knots_a_cycle(product, cycle) + corners for product in plant.products)


def sample(plant: Plant, window: Window, streams: Streams, replication: int = 0) -> Stretch:
    """Draw each product's demand from its own streams. A later end only extends it."""
    if (calendar := plant.calendar) is None:
        even = [draw(product, window, streams, replication) for product in plant.products]
        return Stretch(join(even), window, streams, replication)
    clock = line_clock(calendar, window.end)
    if calendar.sales_hour is None:
        sales = sales_clock(calendar, window.end)
        corners = np.union1d(clock.corners(window.end), sales.corners(window.end))
        timed = partial(_round_the_clock, sales, np.append(corners, window.end))
    else:
        timed = partial(_once_a_day, calendar)
    tapes = [timed(product, window, streams, replication) for product in plant.products]
    return Stretch(join(tapes), window, streams, replication).in_shifts(clock)


def renews_each_cycle(plant: Plant, cycle: float) -> NDArray[np.bool_]:
    """Whether each product's demand is alike and independent from one cycle to the next.

    The cycles are counted from time 0. Orders that come at regular gaps remember the last one.
    """
    return np.array(
        [
            plant.calendar is None
            and (
                product.interarrival_cv == 1
                if _comes_in_orders(product, cycle)
                else _steps_a_cycle(product, cycle) == STEPS_A_CYCLE
            )
            for product in plant.products
        ]
    )


def selling_time(calendar: Calendar | None, window: Window) -> float:
    """The time in which demand at an even pace would come to that of the window."""
    start, end, _ = window
    if calendar is None:
        return end - start
    if calendar.sales_hour is None:
        return float(np.diff(sales_clock(calendar, end).reading(np.array([start, end])))[0])
    moments, day = _sales_days(calendar, end)
    return day * int(np.count_nonzero((start < moments) & (moments <= end)))


def _sales_days(calendar: Calendar, end: float) -> tuple[Floats, float]:
    """The moments at which a day's demand comes, and the time whose demand that is."""
    moments = calendar.sales_moments(end * calendar.unit_hours) / calendar.unit_hours
    return moments, WEEK / len(calendar.sales_days) / calendar.unit_hours


def recorded(plant: Plant, history: DemandHistory, streams: Streams) -> Stretch:
    """Recorded orders, with no warm-up."""
    orders = orders_of(history, plant.names)
    tapes = [Tape(times[sizes > 0], sizes[sizes > 0]) for times, sizes in orders]
    stretch = Stretch(join(tapes), Window(0.0, history.horizon, history.horizon), streams)
    if plant.calendar is None:
        return stretch
    start = history.start and datetime.combine(history.start, time())
    return stretch.in_shifts(line_clock(plant.calendar, history.horizon, start))


def _round_the_clock(
    sales: Clock,
    corners: Floats,
    product: Product,
    window: Window,
    streams: Streams,
    replication: int,
) -> Tape:
    """Demand on the days that sell. A flow gets a knot at each of the corners."""
    selling = window._replace(end=max(float(sales.reading(window.end)), window.cycle))
    tape = drawn(draw(product, selling, streams, replication))
    times = sales.time_of(tape.times)
    if not tape.flows:
        return tape._replace(times=times)
    times = np.union1d(times, corners)
    knots = np.append(0.0, tape.times), np.append(0.0, tape.quantities.cumsum())
    return Tape(times, np.diff(np.interp(sales.reading(times), *knots), prepend=0.0), True)


def _once_a_day(
    calendar: Calendar, product: Product, window: Window, streams: Streams, replication: int
) -> Tape:
    """Each selling day's demand at one moment. A flow becomes one order a day."""
    moments, day = _sales_days(calendar, window.end)
    if _comes_in_orders(product, window.cycle) and product.mean_demand:
        selling = window._replace(end=day * (len(moments) - 1))
        tape = drawn(draw(product, selling, streams, replication))
        return tape._replace(times=moments[(tape.times / day).astype(int)])
    if not (product.mean_demand and product.demand_variance):
        return Tape(moments, np.full(len(moments), product.mean_demand * day))
    return Tape(moments, _equal_steps(product, streams, replication, day, len(moments)))


def _generators(
    product: Product, streams: Streams, replication: int
) -> tuple[Generator, Generator]:
    """For the times of orders, and for quantities."""
    timing = streams.generator(replication, f"orders/{product.name}")
    return timing, streams.generator(replication, f"sizes/{product.name}")


def _comes_in_orders(product: Product, cycle: float) -> bool:
    return product.order_rate is not None and product.order_rate * cycle <= MAX_ORDERS_A_CYCLE


def _steps_a_cycle(product: Product, cycle: float) -> float:
    if product.demand_step and cycle <= MAX_STEPS_A_CYCLE * product.demand_step:
        return cycle / product.demand_step
    by_unit = product.demand_distribution == "uniform" and cycle <= MAX_ORDERS_A_CYCLE
    return cycle if by_unit and not product.demand_step else STEPS_A_CYCLE


def _knots_a_cycle(product: Product, cycle: float) -> float:
    if _comes_in_orders(product, cycle):
        return (product.order_rate or 0.0) * cycle
    return _steps_a_cycle(product, cycle) if product.demand_variance else 0


def draw(
    product: Product, window: Window, streams: Streams, replication: int
) -> Tape | PoissonOrders:
    """One product's demand, at an even pace from time 0 to the window's end."""
    if not (product.mean_demand and product.demand_variance):
        return Tape(np.array([window.end]), np.array([product.mean_demand * window.end]), True)
    if not _comes_in_orders(product, window.cycle):
        step = window.cycle / _steps_a_cycle(product, window.cycle)
        times = step * np.arange(1, math.ceil(window.end / step) + 1, dtype=np.float64)
        return Tape(times, _equal_steps(product, streams, replication, step, len(times)), True)
    rate, size = product.order_rate or 0.0, product.order_size or 0.0
    if _is_poisson(product) and size <= LARGEST_TABULATED_MEAN:
        key = streams.key(replication, f"orders/{product.name}")
        return PoissonOrders(key, rate, size, window.end)
    return _orders(product, *_generators(product, streams, replication), window.end)


def _is_poisson(product: Product) -> bool:
    """Whether both the number of orders and their sizes are Poisson."""
    is_plain = product.interarrival_cv == 1 and product.order_size_cv is None
    return bool(product.order_rate) and is_plain


def _equal_steps(
    product: Product, streams: Streams, replication: int, step: float, count: int
) -> Floats:
    """`step_totals` from the product's own streams, with a quicker sampler for the usual shape."""
    if _is_poisson(product) or product.demand_distribution != "gamma":
        return step_totals(product, *_generators(product, streams, replication), step, count)
    fit = fit_gamma(product.mean_demand * step, product.demand_variance * step)
    return gammas(streams.key(replication, f"sizes/{product.name}"), *fit, count)


def _orders(product: Product, timing: Generator, sizes: Generator, end: float) -> Tape:
    """A compound renewal process."""
    gaps: Callable[[int], Floats] = timing.standard_exponential
    if product.interarrival_cv != 1:
        gaps = partial(sample_mixed_erlang, timing, 1.0, product.interarrival_cv)
    times, size = arrival_times(gaps, product.order_rate or 0.0, end), product.order_size or 0.0
    if product.order_size_cv is not None:
        return Tape(times, sample_mixed_erlang(sizes, size, product.order_size_cv, len(times)))
    quantities = poisson_sizes(sizes, size, len(times))
    asked = slice(None) if quantities.all() else quantities > 0
    return Tape(times[asked], quantities[asked])


def step_totals(
    product: Product, timing: Generator, sizes: Generator, step: Any, count: int | tuple[int, int]
) -> Floats:
    """The demand in steps of one length, or of a length for each column.

    Many renewal orders sum to a gamma, and uniforms to a normal.
    """
    if _is_poisson(product):
        orders = timing.poisson((product.order_rate or 0.0) * step, count)
        return sizes.poisson(orders * (product.order_size or 0.0)).astype(float)
    mean, variance = product.mean_demand * step, product.demand_variance * step
    if product.demand_distribution == "gamma":
        return sizes.gamma(*fit_gamma(mean, variance), count)
    if product.demand_distribution == "uniform" and np.allclose(
        step, product.demand_step or 1, atol=0
    ):
        return np.asarray(mean + np.sqrt(3 * variance) * sizes.uniform(-1, 1, count))
    return sizes.normal(mean, np.sqrt(variance), count)
