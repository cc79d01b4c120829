"""Ask a rule for a decision, and say what went wrong if it gives none that can be carried out."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NoReturn

import numba
import numpy as np
from numba.core.errors import NumbaError
from numba.extending import is_jitted, register_jitable

from selsp.core.clock import off_the_clock
from selsp.core.errors import InputError
from selsp.core.rule_paths import is_own
from selsp.line.rule import WAIT, Rule, State, read_only

MOST_AMOUNT = 1e100
_SHOWN = 30

_FLOATS = numba.types.Array(numba.float64, 1, "C", readonly=True)
_FIELDS = {
    "time": numba.float64,
    "setup": numba.int64,
    "group": _FLOATS.copy(dtype=numba.int64),
    "setup_times": _FLOATS.copy(ndim=2),
    "setup_costs": _FLOATS.copy(ndim=2),
}
_STATE = numba.types.NamedTuple([_FIELDS.get(name, _FLOATS) for name in State._fields], State)
# The product is a float here, so that a rule which returns 1.5 is caught and not rounded.
_SIGNATURE = numba.types.UniTuple(numba.float64, 2)(_STATE, _FLOATS)


@register_jitable  # type: ignore[untyped-decorator]
def is_sound(product: float, amount: float, products: int) -> bool:
    """Whether an answer names a product or `WAIT`, with an amount that is a size or a time."""
    return WAIT <= product < products and product == int(product) and 0 <= amount <= MOST_AMOUNT


class Asker:
    """A rule, ready to be asked about one plant."""

    def __init__(self, rule: Rule, names: Sequence[str]) -> None:
        self._rule, self._names = rule, names
        self.params = read_only(np.array(rule.params, dtype=float))
        self.compiled = _compiled(rule.function) if is_jitted(rule.function) else None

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
        stocks = zip(self._names[:_SHOWN], state.stock, state.base_stock, strict=False)
        listed = ", ".join(f"{name!r} {stock:.6g} of {base:.6g}" for name, stock, base in stocks)
        more = f", and {len(self._names) - _SHOWN} more" if len(self._names) > _SHOWN else ""
        return InputError(
            f"The rule {self._rule.path} {what}. The time was {state.time:.6g}, and the setup was "
            f"{state.setup} ({self._names[state.setup]!r}). Stock of base stock: {listed}{more}."
        )

    def _complaint(self, product: float, amount: float) -> str:
        if not is_sound(product, 0.0, len(self._names)):
            return (
                f"named the product {product:g}. Return an index from 0 to "
                f"{len(self._names) - 1}, or line.WAIT"
            )
        what = "a wait" if product == WAIT else f"a lot of {self._names[int(product)]!r}"
        return f"returned the amount {amount:g} for {what}. It must be finite and not negative"


def for_any_rule(kernel: Any, arguments: tuple[Any, ...]) -> Callable[..., Any]:
    """A kernel whose first argument is any compiled rule, so that it is compiled only once."""
    if not kernel.signatures:
        kernel.compile((numba.types.FunctionType(_SIGNATURE), *map(numba.typeof, arguments[1:])))
        kernel.disable_compile()
    return kernel  # type: ignore[no-any-return]


@lru_cache(maxsize=16)
def _compiled(function: Any) -> Any:
    """A user's rule is compiled anew, to check its indices and to divide by zero as NumPy does."""
    try:
        with off_the_clock():
            if not is_own(function):
                checked = numba.njit(boundscheck=True, error_model="numpy", locals=function.locals)
                function = checked(function.py_func)
            function.compile(_SIGNATURE)
    except (NumbaError, TypeError) as error:
        raise InputError(
            f"numba cannot compile the rule {function.__name__}. It must take a state and "
            "params, return a product and an amount, and write to none of the state's arrays. "
            f"Without @numba.njit it runs as plain Python.\n{error}"
        ) from None
    return function
