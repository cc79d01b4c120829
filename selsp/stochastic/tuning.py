"""Service tuning: the exact shift of a product's levels that meets its target.

Raising all of a product's levels by a constant raises its net stock by that constant and leaves
the machines' timing alone (Gudum and De Kok). So the shortfalls of one simulation give the
service at every shift. A shortfall is minus the net stock, so it is negative while stock lasts.

| Measure | One shortfall for each            | `quantities`                |
|---------|-----------------------------------|-----------------------------|
| cycle   | lot, just before it arrives       | None                        |
| order   | order, just after it is taken out | None                        |
| fill    | order, just after it is taken out | the order's size            |

For the fill rate, all the demand between two receipts may stand as one order.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from selsp.core.timeline import Floats


def service_at(shift: float, shortfalls: ArrayLike, quantities: ArrayLike | None = None) -> float:
    """The service had every level been higher by `shift`; 1 where nothing was asked for."""
    depths = np.asarray(shortfalls, dtype=float)
    if quantities is None:
        return float(np.mean(depths <= shift)) if depths.size else 1.0
    sizes = np.asarray(quantities, dtype=float)
    demand = sizes.sum()
    return float(1 - np.clip(depths - shift, 0, sizes).sum() / demand) if demand > 0 else 1.0


def shift_for_target(
    target: float, shortfalls: ArrayLike, quantities: ArrayLike | None = None
) -> float:
    """The least shift at which `service_at` reaches `target`; 0 where nothing was asked for.

    Round it up where levels are whole numbers.
    """
    depths = np.asarray(shortfalls, dtype=float).ravel()
    if quantities is None:
        return _covering_quantile(target, depths)
    sizes = np.asarray(quantities, dtype=float).ravel()
    return _fill_shift(target, depths[sizes > 0], sizes[sizes > 0])


def cheapest_shift(holding: float, over_time: Floats, shortage: float, short: Floats) -> float:
    """The shift at which one more unit costs as much to hold as it saves in shortages.

    The unit costs `holding` for the share of the shortfalls `over_time` that the shift covers. It
    saves `shortage` for the share of `short` that the shift does not cover. For backorders the two
    samples are the same, which gives the newsvendor's quantile b / (b + h).
    """
    if short is over_time:
        return _covering_quantile(shortage / (shortage + holding), short)
    if not short.size:
        return 0.0
    depths = np.concatenate([over_time, short])
    order = np.argsort(depths, kind="stable")
    weights = np.where(order < over_time.size, holding / over_time.size, shortage / short.size)
    rank = int(np.searchsorted(weights.cumsum(), shortage * (1 - 1e-9)))
    return float(depths[order[min(rank, depths.size - 1)]])


def _covering_quantile(target: float, depths: Floats) -> float:
    if not depths.size:
        return 0.0
    # The allowance keeps a product such as 0.07 * 100 = 7.000000000000001 from rounding up.
    rank = max(math.ceil(target * depths.size - 1e-9), 1) - 1
    return float(np.partition(depths, rank)[rank])


def _fill_shift(target: float, depths: Floats, sizes: Floats) -> float:
    """Units served are piecewise linear in the shift, with two corners for each order."""
    if not depths.size:
        return 0.0
    corners = np.concatenate([np.sort(depths - sizes), np.sort(depths)])  # Quick to merge.
    order = np.argsort(corners, kind="stable")
    corners = corners[order]
    partly_served = np.cumsum(np.where(order < depths.size, 1, -1))[:-1]
    served = np.concatenate([[0.0], np.cumsum(partly_served * np.diff(corners))])
    wanted = min(target, 1.0) * served[-1]
    piece = int(np.searchsorted(served, wanted)) - 1
    if piece < 0:
        return float(corners[0])
    return float(corners[piece] + (wanted - served[piece]) / partly_served[piece])
