"""What happens in one period, whoever chose its lots: they are made in order, then demand comes."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from selsp.core.compiled_rules import MOST_AMOUNT
from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints
from selsp.rolling.plant import Plant

SOUND, NO_PRODUCT, NO_QUANTITY, REPEATED, OVERLOADED = range(5)
"""What `fault_in` finds."""
_ROUNDING = 1e-8


class Machine(NamedTuple):
    """The figures of a plant that decide which lots fit."""

    capacity: Floats
    unit_time: Floats
    setup_time: Floats
    carry_over: bool

    @classmethod
    def of(cls, plant: Plant) -> Self:
        times = plant.column("unit_time"), plant.column("setup_time")
        return cls(np.array(plant.capacity), *times, plant.carry_over)


class Interval(NamedTuple):
    """What happened in one evaluation interval, by product and period."""

    demand: Floats
    lots: Floats
    filled: Floats
    """The demand that was met from stock at once."""
    stock: Floats
    """Net stock at the end of the period."""
    places: Ints
    """1 for a period's first lot, 2 for its second, and 0 where there is none."""
    setups: NDArray[np.bool_]
    """The lots that took a setup."""

    @classmethod
    def awaiting(cls, demand: Floats) -> Self:
        """One in which nothing has happened yet."""
        lots, filled, stock = np.zeros((3, *demand.shape))
        places, setups = np.zeros(demand.shape, np.int64), np.zeros(demand.shape, np.bool_)
        return cls(np.array(demand, dtype=float, order="C"), lots, filled, stock, places, setups)

    @property
    def periods(self) -> int:
        return int(self.demand.shape[1])

    @property
    def fill_rates(self) -> Floats:
        """By product, and 1 where there was no demand."""
        demand = self.demand.sum(axis=1)
        rates: Floats = np.ones_like(demand)
        np.divide(self.filled.sum(axis=1), demand, out=rates, where=demand > 0)
        return rates

    @property
    def rounding(self) -> Floats:
        """By product, the stock that counts as none."""
        rounding: Floats = 1e-10 * self.demand.sum(axis=1)
        return rounding


@kernel
def load_of(lots: Floats, setup: int, machine: Machine) -> float:
    """The time that lots take. Each row is a product and a quantity, and an empty lot is no lot."""
    load = 0.0
    for place in range(len(lots)):
        product, quantity = int(lots[place, 0]), lots[place, 1]
        if quantity:
            load += quantity * machine.unit_time[product]
            load += machine.setup_time[product] * (product != setup or not machine.carry_over)
            setup = product
    return load


@kernel
def fault_in(lots: Floats, setup: int, time: int, machine: Machine) -> tuple[int, int]:
    """The first reason why the lots cannot be made in this period, and the row at fault."""
    is_made = np.zeros(len(machine.unit_time), np.bool_)
    for place in range(len(lots)):
        product, quantity = lots[place, 0], lots[place, 1]
        if not (0 <= product < len(is_made) and product == int(product)):
            return NO_PRODUCT, place
        if not 0 <= quantity <= MOST_AMOUNT:
            return NO_QUANTITY, place
        if quantity and is_made[int(product)]:
            return REPEATED, place
        is_made[int(product)] |= quantity > 0
    fits = load_of(lots, setup, machine) <= machine.capacity[time] * (1 + _ROUNDING) + _ROUNDING
    return (SOUND if fits else OVERLOADED), 0


@kernel
def run_period(
    lots: Floats,
    setup: int,
    period: int,
    carry_over: bool,
    stock: Floats,
    rounding: Floats,
    interval: Interval,
) -> int:
    """Bring `stock` to the period's end, and return the product last made.

    Demand that stock cannot meet is backordered, and is served first from the next lot.
    """
    made = 0
    for place in range(len(lots)):
        product, quantity = int(lots[place, 0]), lots[place, 1]
        if quantity:
            made += 1
            interval.lots[product, period], interval.places[product, period] = quantity, made
            interval.setups[product, period] = product != setup or not carry_over
            stock[product], setup = stock[product] + quantity, product
    for product in range(len(stock)):
        wanted = interval.demand[product, period]
        left = stock[product] - wanted
        stock[product] = interval.stock[product, period] = left * (abs(left) >= rounding[product])
        interval.filled[product, period] = max(wanted + min(stock[product], 0.0), 0.0)
    return setup


def overload(lots: Floats, setup: int, time: int, machine: Machine) -> str:
    """The figures of lots that do not fit, to follow the word "lots"."""
    return (
        f"take {load_of(lots, setup, machine):,.10g} units of time, setups included, and the "
        f"capacity of period {time + 1} is {machine.capacity[time]:,.10g}"
    )
