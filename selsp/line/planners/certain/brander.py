"""Brander's own heuristics: chapter 3 of the thesis, Paper I and Paper II."""

from dataclasses import replace

import numpy as np

from selsp.core.errors import InfeasibleError
from selsp.core.timeline import Floats, Ints
from selsp.line.cycles.items import Items
from selsp.line.cycles.periods import Periods, every_period, nearest_powers_of_two
from selsp.line.cycles.timing import Schedule
from selsp.line.plan import Plan
from selsp.line.planners.certain.frame import certain_items, finished
from selsp.line.planners.certain.schedules import bucket_schedule, rotation_by
from selsp.line.planners.certain.skipping import Rotation, Skips
from selsp.line.planners.rotation import all_rotations
from selsp.line.plant import Plant

ALL_ROTATIONS_UP_TO = 10


def frequency_doubling(plant: Plant) -> Plan:
    """Chapter 3: double multipliers while the cost falls, at the profitable use of the facility."""
    items = certain_items(plant)
    setups = np.tile(items.rates.setup_time, (len(items), 1))
    costs = np.tile(items.rates.setup_cost, (len(items), 1))
    rotation = Rotation(replace(items, times=setups, costs=costs), np.arange(len(items)))
    skips = rotation.double_while_cheaper(full_time=False)
    if skips.use > 1:
        skips = rotation.double_while_cheaper(full_time=True)
    schedule = bucket_schedule(items, Periods(skips.multipliers, skips.cycle))
    return _plan(plant, items, skips, schedule)


def disassembly(plant: Plant) -> Plan:
    """Paper I: setup times depend on the sequence, and a setup costs in proportion to its time."""
    items = certain_items(plant)
    skips = disassembly_skips(items)
    return _plan(plant, items, skips, skips.schedule())


def changeover_doubling(plant: Plant) -> Plan:
    """Paper II: both the times and the costs of setups depend on the sequence."""
    items = certain_items(plant)
    skips, branch = changeover_skips(items)
    return _plan(plant, items, skips, skips.evenly_idle_schedule(), branch=branch)


def disassembly_skips(items: Items) -> Skips:
    """Paper I's steps 1 to 12."""
    _require_proportional_costs(items)
    rotation = Rotation(items, rotation_by(items, items.times))
    multipliers, seen = every_period(items.rates), set()
    ranking = _by_falling_quota(rotation)
    while multipliers.tobytes() not in seen:
        seen.add(multipliers.tobytes())
        for item in ranking:
            multipliers[item] = _disassembly_multiplier(rotation, multipliers, item)
            if multipliers[item] == 1:
                break
    options = rotation.with_idle_time(multipliers), rotation.at_full_time(multipliers)
    return max(options, key=lambda skips: skips.cycle)


def changeover_skips(items: Items) -> tuple[Skips, int]:
    """Paper II's steps 1 to 18, and the branch that gave the solution.

    1, 2 and 3 leave idle time, on the rotation of least setup cost, total cost and setup time
    (steps 12a, b and c); 4 is the rotation of least total cost at full time (steps 13 to 17).
    """
    skips = Rotation(items, rotation_by(items, items.costs)).double_while_cheaper(full_time=False)
    if skips.use < 1:
        return skips, 1
    cheapest = Rotation(items, least_total_cost_rotation(items))
    if (skips := cheapest.double_while_cheaper(full_time=False)).use <= 1:
        return skips, 2
    skips = Rotation(items, rotation_by(items, items.times)).double_while_cheaper(full_time=False)
    full_time = cheapest.double_while_cheaper(full_time=True)
    return (skips, 3) if skips.use < 1 and skips.cost < full_time.cost else (full_time, 4)


def least_total_cost_rotation(items: Items) -> Ints:
    """The rotation of least cost with no idle time (Paper II, equation 6).

    All are tried for a few items; beyond that, appendix C's matrix stands for the cost.
    """
    if not items.sequence_dependent or len(items) > ALL_ROTATIONS_UP_TO:
        return rotation_by(items, _total_cost_matrix(items))
    rotations = all_rotations(len(items))
    arcs = rotations, np.roll(rotations, -1, axis=1)
    costs = _full_time_cost(items, items.times[arcs].sum(axis=1), items.costs[arcs].sum(axis=1))
    return np.array(rotations[costs.argmin()])


def _total_cost_matrix(items: Items) -> Floats:
    """C.7: the cost if one changeover replaced its item's quickest, and all else were quickest."""
    quickest = items.changeovers_into(items.times).argmin(axis=1), np.arange(len(items))
    times, costs = (items.changeovers_into(each).T[quickest] for each in (items.times, items.costs))
    if not times.any():
        return items.times
    longer = np.maximum(items.times - times, 0)
    return _full_time_cost(items, times.sum() + longer, costs.sum() + items.costs - costs)


def _full_time_cost(items: Items, setup_time: Floats, setup_cost: Floats) -> Floats:
    cycle = setup_time / items.spare
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(cycle > 0, setup_cost / cycle + items.holding.sum() * cycle, np.inf)


def _require_proportional_costs(items: Items) -> None:
    times, costs = items.changeovers_into(items.times), items.changeovers_into(items.costs)
    if not (times.any() and np.allclose(costs, times * costs.sum() / times.sum(), 1e-3, 0)):
        raise InfeasibleError(
            "this method assumes that every setup costs the same for each time unit that it "
            "takes, which this plant's setups do not. Use changeover_doubling or time_varying"
        )


def _by_falling_quota(rotation: Rotation) -> Ints:
    """Paper I, equation 17: the setup time saved over r h."""
    items = rotation.items
    weights = items.holding / (1 - items.load * items.as_made)
    endless = np.full(len(items), np.inf)
    quotas = np.divide(rotation.times.by_item, weights, out=endless, where=weights > 0)
    return np.argsort(-quotas, kind="stable")


def _disassembly_multiplier(rotation: Rotation, multipliers: Ints, item: int) -> int:
    """Paper I, equations 14 and 16; 1 where the model leaves no saving or no other setup."""
    holding, saving = rotation.items.holding, rotation.times.by_item[item]
    other_setups = rotation.times.average(multipliers) - saving / multipliers[item]
    other_holding = holding @ multipliers - holding[item] * multipliers[item]
    if min(saving, other_setups) <= 1e-12 * rotation.times.total or other_holding <= 0:
        return 1
    with np.errstate(divide="ignore"):
        ideal = np.sqrt(saving * other_holding / (holding[item] * other_setups))
    return int(nearest_powers_of_two(ideal))


def _plan(plant: Plant, items: Items, skips: Skips, schedule: Schedule, **figures: float) -> Plan:
    figures |= {"basic_period": skips.cycle, "profitable_use": skips.use}
    return finished(plant, items, schedule, skips.cost, **figures)
