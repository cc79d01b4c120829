"""Ask a plan's rule what the line should do now."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from selsp.core.errors import InputError
from selsp.core.rule import index_of, stocks_of
from selsp.line.plan import Plan
from selsp.line.plant import Plant
from selsp.line.rule import state_of
from selsp.line.simulation.controls.asking import Asker
from selsp.line.simulation.programme import Programme


def decide(
    plant: Plant,
    plan: Plan,
    stock: ArrayLike | Mapping[str, float],
    setup: int | str,
    *,
    time: float = 0.0,
) -> tuple[int, float]:
    """Ask a plan's rule what the line should do now, as the simulator would.

    Args:
        plant: The line.
        plan: A plan that has a rule.
        stock: Each product's stock on hand less backorders, in the plant's order or by name.
        setup: The index or the name of the product last made.
        time: The present time, in the plant's time unit.

    Returns:
        A product's index and its lot, or ``WAIT`` and the time to wait.

    Raises:
        InputError: If the plan has no rule, a stock is missing, or the rule gives no sound answer.

    Example:
        >>> def emptiest(state, params):
        ...     return state.stock.argmin(), 50.0
        >>> plant = selsp.generate("elsp_published", names=["three_items"])[0].plant
        >>> runs = [line.Run(product=name, base_stock=0) for name in plant.names]
        >>> plan = line.Plan(runs=runs, rule=line.Rule(function=emptiest))
        >>> line.decide(plant, plan, stock=[30, 5, 20], setup=0)
        (1, 50.0)
    """
    if plan.rule is None:
        raise InputError(f"the plan has no rule to ask; it runs under {plan.control.name}")
    names, levels = plant.names, Programme.of(plant, plan).levels
    stocks = stocks_of(names, stock)
    for product in np.flatnonzero((stocks < 0) & (plant.shortage == "lost")):
        raise InputError(f"the stock of {names[product]!r} is negative, but shortages are lost")
    state = state_of(plant, levels, stocks, index_of(names, setup), time)
    return Asker(plan.rule, names).ask(state)
