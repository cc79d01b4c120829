"""Kernels that keep every control and rule to the minimum lots, multiples and fixed lots."""

import numpy as np

from selsp.core.jit import hot
from selsp.line.plant import LOT_ROUNDING
from selsp.line.simulation.records import Record


@hot
def rounded_up(stock: Record, lot: float) -> float:
    """The least lot allowed that is no smaller, or the fixed lot."""
    if stock.fixed_lot:
        return float(stock.fixed_lot)
    if stock.lot_multiple:
        lot = stock.lot_multiple * np.ceil(lot / stock.lot_multiple * (1 - LOT_ROUNDING))
    return float(max(lot, stock.least_lot))


@hot
def rounded_down(stock: Record, lot: float) -> float:
    """The largest lot allowed that is no larger, if there is one, and otherwise the least."""
    if stock.lot_multiple:
        lot = stock.lot_multiple * np.floor(lot / stock.lot_multiple * (1 + LOT_ROUNDING))
    return float(stock.fixed_lot or max(lot, stock.least_lot))


@hot
def is_needless(stock: Record, gap: float) -> bool:
    """Whether a run is skipped because there is no gap to fill, and its lot cannot be empty."""
    least = max(stock.least_lot, stock.fixed_lot)
    return bool(least > 0 and gap <= 1e-6 * least)
