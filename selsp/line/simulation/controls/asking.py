"""Ask a rule for a decision, and say what went wrong if it gives none that can be carried out."""

from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import numba
import numpy as np
from numba.extending import is_jitted, register_jitable

from selsp.core.compiled_rules import FLOATS, MOST_AMOUNT, compiled, state_type, stocks_shown
from selsp.core.errors import InputError
from selsp.core.rule import read_only
from selsp.line.rule import WAIT, Rule, State

_TABLE, _GROUPS = FLOATS.copy(ndim=2), FLOATS.copy(dtype=numba.int64)
_STATE = state_type(
    State,
    time=numba.float64,
    setup=numba.int64,
    group=_GROUPS,
    setup_times=_TABLE,
    setup_costs=_TABLE,
)
# The product is a float here, so that a rule which returns 1.5 is caught and not rounded.
SIGNATURE = numba.types.UniTuple(numba.float64, 2)(_STATE, FLOATS)


@register_jitable  # type: ignore[untyped-decorator]
def is_sound(product: float, amount: float, products: int) -> bool:
    """Whether an answer names a product or `WAIT`, with an amount that is a size or a time."""
    return WAIT <= product < products and product == int(product) and 0 <= amount <= MOST_AMOUNT


class Asker:
    """A rule, ready to be asked about one plant."""

    def __init__(self, rule: Rule, names: Sequence[str]) -> None:
        self._rule, self._names = rule, names
        self.params = read_only(np.array(rule.params, dtype=float))
        self.compiled = None
        if is_jitted(rule.function):
            self.compiled = compiled(rule.function, SIGNATURE, "a product and an amount")

    def ask(self, state: State, function: Callable[..., Any] | None = None) -> tuple[int, float]:
        """The rule's answer, checked."""
        try:
            answer = (function or self.compiled or self._rule.function)(state, self.params)
        except Exception as error:
            raise self.fault(state, f"raised {type(error).__name__}: {error}") from error
        try:
            product, amount = answer
            product, amount = float(product + 0), float(amount + 0)  # Text is no number.
        except (TypeError, ValueError, OverflowError):
            what = f"returned {answer!r:.60}, and must return two numbers: a product and an amount"
            raise self.fault(state, what) from None
        if not is_sound(product, amount, len(self._names)):
            raise self.fault(state, self._complaint(product, amount))
        return int(product), amount

    def explain(self, state: State, error: Exception | None) -> NoReturn:
        """Raise the fault that stopped a compiled rule. As Python, it shows the line at fault."""
        self.ask(state, self._rule.function.py_func if error else None)  # type: ignore[attr-defined]
        what = f"raised {type(error).__name__}: {error}" if error else "gave an unsound answer"
        raise self.fault(state, what) from error

    def fault(self, state: State, what: str) -> InputError:
        """The error for a rule that did something wrong in this state."""
        return InputError(
            f"The rule {self._rule.path} {what}. The time was {state.time:.6g}, and the setup was "
            f"{state.setup} ({self._names[state.setup]!r}). {stocks_shown(self._names, state)}"
        )

    def _complaint(self, product: float, amount: float) -> str:
        if not is_sound(product, 0.0, len(self._names)):
            return (
                f"named the product {product:g}. Return an index from 0 to "
                f"{len(self._names) - 1}, or line.WAIT"
            )
        what = "a wait" if product == WAIT else f"a lot of {self._names[int(product)]!r}"
        return f"returned the amount {amount:g} for {what}. It must be finite and not negative"
