"""What the rules of every family share: a function with parameters, and what it is shown."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import field_serializer, field_validator

from selsp.core.errors import InputError, unknown_name
from selsp.core.model import Model
from selsp.core.rule_paths import function_at, path_of
from selsp.core.timeline import Floats


class BaseRule(Model):
    """A function of `(state, params)`, which a plan file names by its import path."""

    function: Callable[..., Any]
    params: tuple[float, ...] = ()
    """The function receives them as an array."""

    @field_validator("function", mode="before")
    @classmethod
    def _from_its_path(cls, function: Any) -> Any:
        return function_at(function) if isinstance(function, str) else function

    @field_serializer("function", when_used="json")
    def _as_its_path(self, function: Callable[..., Any]) -> str:
        return self.path

    @property
    def path(self) -> str:
        """The name under which a plan file refers to the function."""
        return path_of(self.function)


def read_only(values: Any) -> Any:
    """A view of an array that a rule cannot write to."""
    view = np.ascontiguousarray(values).view()
    view.flags.writeable = False
    return view


def stocks_of(names: Sequence[str], stock: ArrayLike | Mapping[str, float]) -> Floats:
    """The stocks that a user gave, in the plant's order or by name, as a checked array."""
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
    for product in np.flatnonzero(~np.isfinite(stocks)).tolist():
        raise InputError(f"the stock of {names[product]!r} is missing or not finite; give a number")
    return stocks


def index_of(names: Sequence[str], setup: int | str) -> int:
    """The product that a user gave by index or by name."""
    if isinstance(setup, str):
        if setup not in names:
            raise unknown_name("product", setup, names)
        return names.index(setup)
    if setup not in range(len(names)):
        raise InputError(f"setup is {setup!r}; give a name, or an index from 0 to {len(names) - 1}")
    return int(setup)
