"""What every deterministic planner does first and last."""

import numpy as np
from scipy.optimize import brentq

from selsp.core.errors import InfeasibleError
from selsp.line.cycles.exact import Cycle
from selsp.line.cycles.items import Items
from selsp.line.cycles.timing import LotSystem, Schedule
from selsp.line.plan import Plan, Run
from selsp.line.planners.adapting import for_the_real_line
from selsp.line.planners.certain.schedules import rotation_by
from selsp.line.planners.tours import tour_length
from selsp.line.plant import Plant


def certain_items(plant: Plant) -> Items:
    """The products to plan, if the plant has a cheapest cycle under certain demand."""
    for product in plant.products:
        if product.demand_variance or product.has_random_times:
            raise InfeasibleError(
                f"this method assumes certain demand and times and sets no safety stock, but "
                f"product {product.name!r} is random. Use the method auto, or give every product "
                "a demand_rate and no variation"
            )
    items = Items.of(plant)
    if not len(items):
        raise InfeasibleError("no product has demand, so there is nothing to plan")
    if not items.holding.any():
        raise InfeasibleError(
            "this method assumes that stock costs something, but no product with demand has a "
            "holding_cost, so a longer cycle is never dearer"
        )
    paid = np.sign(items.times + items.costs)
    always_paid = items.changeovers_into(paid).all(axis=1).any()
    if not always_paid and not tour_length(paid, rotation_by(items, paid)):
        raise InfeasibleError(
            "this method assumes that setups take time or cost money, but a whole rotation needs "
            "neither, so a shorter cycle is always cheaper. Give a setup_time or a setup_cost"
        )
    return items


def finished(plant: Plant, items: Items, schedule: Schedule, cost: float, **figures: float) -> Plan:
    """A schedule with its exact lots, within the storage limit. `cost` is the method's estimate."""
    sequence, idle = without_repeats(items, schedule)
    system, names = LotSystem(items, sequence), plant.names

    def plan(share_of_idle: float) -> Plan:
        kept = idle * share_of_idle
        rows = zip(items.products[sequence], system.lots(kept), kept, strict=True)
        runs = tuple(Run(product=names[at], quantity=lot, idle=rest) for at, lot, rest in rows)
        return Plan(runs=runs, cost=cost, figures=figures)

    def overflow(share_of_idle: float) -> float:
        if plant.storage is None:
            return 0.0
        return Cycle.of(plant, plan(share_of_idle)).peak_space() / plant.storage - 1

    if overflow(1) <= 0:
        return for_the_real_line(plant, plan(1))
    if (excess := overflow(1e-9)) > -1e-9:
        raise InfeasibleError(
            f"even with no idle time, this method's sequence needs {excess:.1%} more space than "
            f"the storage of {plant.storage:g}. Raise storage, or try common_cycle or time_varying"
        )
    fitted = plan(brentq(lambda share: overflow(share) + 1e-9, 1e-9, 1, xtol=1e-12))
    return for_the_real_line(plant, fitted)


def without_repeats(items: Items, schedule: Schedule) -> Schedule:
    """Join an item's back-to-back runs where setups come from a changeover matrix."""
    sequence, idle = schedule
    if not items.sequence_dependent:
        return schedule
    opens = sequence != np.roll(sequence, 1)
    joined = np.bincount((opens.cumsum() - 1) % opens.sum(), idle)
    return Schedule(sequence[opens], joined.astype(float))
