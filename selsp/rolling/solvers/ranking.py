"""What the beam search ranks partial plans by, beyond their lower bound.

A plan that makes many products due in one period will pay for it when it gets there. `crowding`
guesses that cost beforehand. The weights steer the search only: no cost or bound rests on them.
"""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import inlined
from selsp.core.timeline import Floats, Ints
from selsp.rolling.solvers.network import Network, regrets

# In periods of holding cost, for each unit of capacity that a period lacks:
SHORTENING_WEIGHT = 3.5
"""The mean, when every lot due is cut to its shortest cycle. Smaller cuts cost less a unit."""
SHORTAGE_WEIGHT = 8.0
"""When even the shortest cycles do not fit."""
OVERFLOW_WEIGHT = 0.6
"""The hope for a lot that overflows, until its true cost is worked out."""


class Guide(NamedTuple):
    """What the dynamic programme tells the search."""

    least_cost: float
    regret: Floats
    wanted: Floats
    """By product and period, the level of the best cycle from there."""
    needed: Floats
    """The same for the cycle with the lowest level."""
    marks: Ints
    """A hash of each cycle, equal for products that differ in their stock alone."""
    holding_cost: float
    """The mean for a unit of capacity."""


def guide_for(network: Network) -> Guide:
    regret, least_cost = regrets(network)
    return Guide(
        least_cost,
        regret,
        wanted=np.where(regret == 0, network.level, np.inf).min(axis=2),
        needed=network.level.min(axis=2),
        marks=_marks(network),
        holding_cost=float(network.holding_cost.mean()),
    )


def _marks(network: Network) -> Ints:
    products, periods, lengths = network.level.shape
    demand = np.round(np.diff(network.requirement[:, :periods]), 6)
    traits = np.column_stack([network.holding_cost, network.setup_cost, network.setup_time, demand])
    kinds: dict[bytes, int] = {}
    kind = np.array([kinds.setdefault(row.tobytes(), len(kinds)) for row in traits])
    marks: Ints = kind[:, None] * periods * lengths + np.arange(periods * lengths)
    for _ in range(2):  # Multiply and shift, so that sums of different marks differ.
        marks *= 0x2545F4914F6CDD1D
        marks ^= marks >> 31
    return (marks >> 16).reshape(products, periods, lengths)


@inlined
def crowding(guide: Guide, wanted: float, needed: float, spare: float) -> float:
    """A guess at the cost of fitting the lots that are due in a period into its spare capacity."""
    excess = wanted - spare
    if excess <= 0:
        return 0.0
    cut = min(excess, wanted - needed)
    shortening = SHORTENING_WEIGHT * cut * cut / (wanted - needed) if cut > 0 else 0.0
    return guide.holding_cost * (shortening + SHORTAGE_WEIGHT * (excess - cut))
