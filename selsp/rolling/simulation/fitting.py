"""Fit a solver's lots to a plant whose setups carry over, or whose capacity is firm."""

import numpy as np
from numpy.typing import NDArray

from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints
from selsp.rolling.simulation.period import OVERLOADED, Machine, fault_in, load_of


def in_carrying_order(products: Ints, setup: int, later: Floats, setup_cost: Floats) -> Ints:
    """The product that is set up goes first, and the one that is next wanted in `later` last."""
    is_wanted = np.column_stack([later[products] > 0, np.ones(len(products))])
    order = np.lexsort((setup_cost[products], -is_wanted.argmax(axis=1), products != setup))
    return products[order]


@kernel
def within_capacity(
    lots: Floats, setup: int, time: int, machine: Machine, whole: NDArray[np.bool_]
) -> Floats:
    """Lots that need overtime are cut in proportion. If the setups do not fit, the last go."""
    while fault_in(lots, setup, time, machine)[0] == OVERLOADED:
        making = 0.0
        for product, quantity in lots:
            making += machine.unit_time[int(product)] * quantity
        room = machine.capacity[time] - (load_of(lots, setup, machine) - making)
        lots = lots.copy() if room > 0 else lots[:-1]
        for lot in lots[: len(lots) * (room > 0)]:
            cut = lot[1] * room / making
            lot[1] = np.floor(cut + 1e-9) if whole[int(lot[0])] else cut
    return lots
