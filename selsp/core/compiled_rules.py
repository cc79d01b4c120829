"""Compile a rule for a simulator's loop, and say what went wrong when it misbehaves."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numba
from numba.core.errors import NumbaError

from selsp.core.clock import off_the_clock
from selsp.core.errors import InputError
from selsp.core.rule_paths import is_own

MOST_AMOUNT = 1e100
FLOATS = numba.types.Array(numba.float64, 1, "C", readonly=True)
_SHOWN = 30


def state_type(state: Any, **fields: Any) -> Any:
    """The numba type of a named tuple whose other fields are read-only arrays of floats."""
    return numba.types.NamedTuple([fields.get(name, FLOATS) for name in state._fields], state)


@lru_cache(maxsize=16)
def compiled(
    function: Any, signature: Any, answer: str, adapt: Callable[[Any], Any] | None = None
) -> Any:
    """A user's rule is compiled anew, to check its indices and to divide by zero as NumPy does.

    `adapt` wraps it where numba does not convert its answer to the type of the signature.
    """
    try:
        with off_the_clock():
            ready = function
            if not is_own(function):
                checked = numba.njit(boundscheck=True, error_model="numpy", locals=function.locals)
                ready = checked(function.py_func)
                ready = adapt(ready) if adapt else ready
            ready.compile(signature)
    except (NumbaError, TypeError) as error:
        raise InputError(
            f"numba cannot compile the rule {function.__name__}. It must take a state and "
            f"params, return {answer}, and write to none of the state's arrays. "
            f"Without @numba.njit it runs as plain Python.\n{error}"
        ) from None
    return ready


def for_any_rule(kernel: Any, signature: Any, arguments: tuple[Any, ...]) -> Callable[..., Any]:
    """A kernel whose first argument is any compiled rule, so that it is compiled only once."""
    if not kernel.signatures:
        kernel.compile((numba.types.FunctionType(signature), *map(numba.typeof, arguments[1:])))
        kernel.disable_compile()
    return kernel  # type: ignore[no-any-return]


def stocks_shown(names: Sequence[str], state: Any) -> str:
    """The sentence that ends an error about a rule."""
    stocks = zip(names[:_SHOWN], state.stock, state.base_stock, strict=False)
    listed = ", ".join(f"{name!r} {stock:.6g} of {base:.6g}" for name, stock, base in stocks)
    more = f", and {len(names) - _SHOWN} more" if len(names) > _SHOWN else ""
    return f"Stock of base stock: {listed}{more}."
