"""What the two controls that watch every product's stock have in common (Brander, III and IV).

Where sales are lost, both count those lost since a product's last lot as if they were backorders
when they judge its risk. A product whose safety stock is negative would otherwise never fall due.
"""

import math
from typing import Any

from scipy.special import ndtri

from selsp.core.jit import hot
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import WATCH, Record, Records, records


def watch_records(programme: Programme, **columns: Any) -> Records:
    """One record a product, which expects the plant's own demand to begin with."""
    line = programme.line
    factors = ndtri(line.service_level)
    return records(
        WATCH, len(line), rate=line.demand, variance=line.variance, safety_factor=factors, **columns
    )


@hot
def is_at_risk(watch: Record, stock: float, wait: float, wait_cv: float) -> bool:
    """Whether stock would fall to its safety stock within `wait`.

    The papers compare the wait with the time to safety stock, which comes to the same.
    """
    demand = watch.rate * wait
    if watch.safety_factor:
        demand += watch.safety_factor * math.sqrt(watch.variance * wait + (demand * wait_cv) ** 2)
    return bool(stock - watch.reserve <= demand)
