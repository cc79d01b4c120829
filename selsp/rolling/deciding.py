"""Ask a plan's rule what to make in a period."""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from selsp.core.errors import InputError
from selsp.core.rule import index_of, stocks_of
from selsp.rolling.plan import Plan
from selsp.rolling.plant import NO_SETUP, Plant
from selsp.rolling.simulation.asking import RuleSchedule


def decide(
    plant: Plant,
    plan: Plan,
    stock: ArrayLike | Mapping[str, float],
    setup: int | str | None,
    *,
    time: int = 0,
) -> list[tuple[int, float]]:
    """Ask a plan's rule for one period's lots, as the simulator would.

    Args:
        plant: The lot-sizing plant.
        plan: A plan that has a rule.
        stock: Each product's stock on hand less backorders, in the plant's order or by name.
        setup: The index or the name of the product last made, or None.
        time: The period, from 0.

    Returns:
        Pairs of a product's index and a quantity, in the order in which they are made.

    Raises:
        InputError: If the plan has no rule, a stock is missing, or the lots cannot be made.

    Example:
        >>> def emptiest(state, params):
        ...     return [(state.stock.argmin(), 12.0)]
        >>> plant = selsp.generate("sclsp", products=[3])[0].plant
        >>> plan = rolling.Plan(rule=rolling.Rule(function=emptiest))
        >>> rolling.decide(plant, plan, stock=[9, 2, 7], setup=None)
        [(1, 12.0)]
    """
    if plan.rule is None:
        raise InputError("the plan has no rule to ask; use dispatch_periods, ambs or your own")
    if time not in range(plant.periods):
        raise InputError(f"time is {time!r}; give a period from 0 to {plant.periods - 1}")
    names, schedule = plant.names, RuleSchedule(plant, plan.rule, plan.levels(plant))
    last = NO_SETUP if setup is None or setup == NO_SETUP else index_of(names, setup)
    lots = schedule.decide(int(time), stocks_of(names, stock), last)
    return [(int(product), quantity) for product, quantity in lots.tolist() if quantity]
