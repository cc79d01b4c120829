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
    """The decision that the simulator would make: `(product, lot)` or `(WAIT, duration)`.

    `stock` is each product's stock on hand less backorders, in the plant's order or by name.
    `setup` is the index or name of the product last made. The product returned is an index.
    Raises `InputError` if the plan has no rule, or if the rule gives no sound answer.
    """
    if plan.rule is None:
        raise InputError(f"the plan has no rule to ask; it runs under {plan.control.name}")
    names, levels = plant.names, Programme.of(plant, plan).levels
    stocks = stocks_of(names, stock)
    for product in np.flatnonzero((stocks < 0) & (plant.shortage == "lost")):
        raise InputError(f"the stock of {names[product]!r} is negative, but shortages are lost")
    state = state_of(plant, levels, stocks, index_of(names, setup), time)
    return Asker(plan.rule, names).ask(state)
