"""How `auto` improves run-out-time control: economic lots, each begun just in time.

The published control starts a lot early by a safety factor. Once a reserve is tuned to the service
target, that only makes lots arrive too soon whenever the machine happens to be free.
"""

from collections.abc import Iterator

import numpy as np

from selsp.core.timeline import Floats
from selsp.line.control import Runout
from selsp.line.cycles.bounds import priced_capacity
from selsp.line.cycles.items import Items
from selsp.line.plan import Plan
from selsp.line.planners.auto.judge import Judge, Verdict
from selsp.line.planners.control.runout import runout_plan
from selsp.line.plant import Plant
from selsp.line.simulation.controls.runout import MAX_COVER_DAYS
from selsp.line.simulation.programme import Programme

_LONGER_IDLING = 3
"""Looking at the stocks less often costs about 0.1%, and saves most of the simulation's time."""
_TRIALS = ((1.0, 1.1), (1.25, 1.25), (1.6, 1.5))
"""Factors on holding costs and on setup times. On a line with time to spare the first makes lots
smaller, so that they hold each other up less. On a full one the second leaves time for backlogs."""


def just_in_time(plant: Plant, day: float, judge: Judge) -> Iterator[tuple[Verdict, Plan]]:
    """Ever more cautious lots, for as long as that pays. `day` is the published control's."""
    items, last = Items.of(plant), None
    settings = Runout(lots="planned", day=_LONGER_IDLING * day, smoothing=0, safety_factor=0)
    for factors in _TRIALS:
        covers = _economic_covers(items, *factors).clip(day, MAX_COVER_DAYS * day)
        covers = np.maximum(covers, plant.column("least_lot")[items.products] / items.demand)
        plan = runout_plan(plant, items, settings, covers).rounded(plant)
        verdict = judge.verdict(Programme.of(plant, plan))
        if verdict is None or (last and not verdict.clearly_beats(last)):
            return
        yield verdict, plan
        last = verdict


def _economic_covers(items: Items, holding_factor: float, setup_factor: float) -> Floats:
    rates = items.rates._replace(
        holding=holding_factor * items.holding,
        setup_time=setup_factor * items.rates.setup_time,
    )
    with np.errstate(divide="ignore"):
        return 1 / priced_capacity(rates).frequencies
