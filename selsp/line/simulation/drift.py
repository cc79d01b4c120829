"""Refuse a plan under which a stock drifts, since no base stock would be right for long."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from selsp.core.errors import InfeasibleError
from selsp.core.jit import hot
from selsp.core.timeline import Floats
from selsp.line.simulation.net_stock import mean_net_stocks
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import Records
from selsp.line.simulation.settling import level_scale
from selsp.line.simulation.simulator import Outcome

_FALSE_ALARMS = 0.001
"""The chance that one test finds a trend in a plan that has none."""
_SUSPECT = 2.0
"""A trend of so many standard errors calls for more replications."""
_SWINGS = 6.0
_BATCHES = 16


class DriftError(InfeasibleError):
    """A stock has not come to rest within the replications that were run."""


def drift(outcome: Outcome) -> Floats:
    """How far each product's mean net stock moves from a replication's second quarter to its last.

    The first quarter may still remember the start. The unit is the least change that matters:
    the spread of a cycle's demand, plus what one lot more or less does to a quarter's mean.
    Where nothing is random, replications are all alike and cannot tell a swing from a trend. The
    unit then includes the swings within this one.
    """
    line = outcome.programme.line
    lots, runs = np.zeros((2, len(line)))
    _add_lots(outcome.log, lots, runs)
    runs = runs.clip(min=1)
    unit = level_scale(line) + lots / runs / (runs / 4).clip(min=1)
    if calendar := line.plant.calendar:  # A cycle may slide slowly against the week.
        unit += line.demand * calendar.longest_pause / 2
    if line.plant.is_certain:
        unit += _SWINGS * _swing(outcome)
    moved = mean_net_stocks(outcome, 3, 4) - mean_net_stocks(outcome, 1, 4)
    return np.asarray(moved / np.where(unit > 0, unit, np.inf))


def require_steady(programme: Programme, drifts: Sequence[Floats]) -> bool:
    """Raise if independent replications show a drift that matters and is not chance.

    Returns whether they also leave no suspicion of one.
    """
    mean = np.mean(drifts, axis=0)
    error = np.std(drifts, axis=0, ddof=1) / np.sqrt(len(drifts))
    beyond_chance = -stdtrit(len(drifts) - 1, _FALSE_ALARMS / 2 / len(mean))
    for product in np.flatnonzero(abs(mean) > np.maximum(beyond_chance * error, 1)):
        how = "grows without end" if mean[product] > 0 else "falls further and further"
        name = programme.line.plant.names[product]
        under, remedy = _remedy(programme)
        raise DriftError(f"under {under} the stock of {name!r} {how}. {remedy}")
    return not (abs(mean) > np.maximum(_SUSPECT * error, 1)).any()


@hot
def _add_lots(log: Records, lots: Floats, runs: Floats) -> None:
    for visit in log:
        lots[visit.product] += visit.lot
        runs[visit.product] += visit.lot > 0


def _swing(outcome: Outcome) -> Floats:
    """The standard deviation of each product's net stock about a straight line through time."""
    batches = np.arange(_BATCHES)
    net = np.array([mean_net_stocks(outcome, batch, _BATCHES) for batch in range(_BATCHES)])
    return np.asarray((net - np.outer(batches, np.polyfit(batches, net, 1)[0])).std(axis=0))


def _remedy(programme: Programme) -> tuple[str, str]:
    """What is to blame, and what to do about it."""
    control = programme.control
    if programme.rule is not None:
        return "this rule", (
            "The rule must keep it near its base stock, with lots large enough to leave time for "
            "setups"
        )
    if control.epsilon is not None:
        return f"{control.name} with epsilon {control.epsilon:g}", (
            "The bounds keep its lots from following demand; raise epsilon (under auto, "
            "max_cycle_cv), or use no_idle"
        )
    return control.name, (
        "The line has no time to catch up; lengthen its cycle or its lots, or use no_idle"
    )
