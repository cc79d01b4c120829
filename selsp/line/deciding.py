"""Ask a plan's rule what the line should do now."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from selsp.core.errors import InputError, unknown_name
from selsp.core.timeline import Floats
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
    levels = Programme.of(plant, plan).levels
    state = state_of(plant, levels, _stocks(plant, stock), _index(plant, setup), time)
    return Asker(plan.rule, plant.names).ask(state)


def _stocks(plant: Plant, stock: ArrayLike | Mapping[str, float]) -> Floats:
    names = plant.names
    if isinstance(stock, Mapping):
        for name in stock.keys() - set(names):
            raise unknown_name("product", str(name), names)
        stock = [stock.get(name, np.nan) for name in names]
    try:
        stocks = np.array(stock, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"stock is {stock!r:.60}, and must be numbers") from None
    if stocks.shape != (len(names),):
        raise InputError(f"stock has {stocks.size} values and needs one a product, {len(names)}")
    for product in np.flatnonzero(~np.isfinite(stocks)):
        raise InputError(f"the stock of {names[product]!r} is missing or not finite; give a number")
    for product in np.flatnonzero((stocks < 0) & (plant.shortage == "lost")):
        raise InputError(f"the stock of {names[product]!r} is negative, but shortages are lost")
    return stocks


def _index(plant: Plant, setup: int | str) -> int:
    names = plant.names
    if isinstance(setup, str):
        if setup not in names:
            raise unknown_name("product", setup, names)
        return names.index(setup)
    if setup not in range(len(names)):
        raise InputError(f"setup is {setup!r}; give a name, or an index from 0 to {len(names) - 1}")
    return int(setup)
