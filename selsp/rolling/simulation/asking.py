"""The schedule that asks a rule for each period's lots, whether it is compiled or plain Python."""

from typing import Any

import numba
import numpy as np
from numba.extending import is_jitted

from selsp.core.compiled_rules import FLOATS, compiled, for_any_rule, state_type, stocks_shown
from selsp.core.errors import InputError
from selsp.core.jit import kernel
from selsp.core.rule import read_only
from selsp.core.timeline import Floats
from selsp.rolling.plant import NO_SETUP, Plant
from selsp.rolling.rule import Rule, State, state_of
from selsp.rolling.simulation.period import (
    NO_PRODUCT,
    NO_QUANTITY,
    REPEATED,
    SOUND,
    Interval,
    Machine,
    fault_in,
    overload,
    run_period,
)
from selsp.rolling.simulation.schedule import Schedule

_TABLES = dict.fromkeys(("forecast", "demand_sd", "demand_probabilities"), FLOATS.copy(ndim=2))
_STATE = state_type(
    State,
    time=numba.int64,
    setup=numba.int64,
    capacity=numba.float64,
    carry_over=numba.boolean,
    **_TABLES,
)
# The products are floats here, so that a rule which returns 1.5 is caught and not rounded.
_SIGNATURE = numba.float64[:, ::1](_STATE, FLOATS)
_ANSWER = "a list of pairs of a product and a quantity"


class RuleSchedule(Schedule):
    """A rule, ready to be asked about one plant."""

    def __init__(self, plant: Plant, rule: Rule, base_stock: Floats) -> None:
        super().__init__(plant)
        self._rule, self._params = rule, read_only(np.array(rule.params, dtype=float))
        self._state = state_of(plant, base_stock, base_stock, NO_SETUP)
        self._compiled = None
        if is_jitted(rule.function):
            self._compiled = compiled(rule.function, _SIGNATURE, _ANSWER, _with_an_array)

    def decide(self, period: int, stock: Floats, setup: int) -> Floats:
        return self._ask(self._compiled or self._rule.function, self._seen(period, stock, setup))

    def run(self, stock: Floats, setup: int, demand: Floats) -> tuple[Interval, int]:
        if self._compiled is None:
            return super().run(stock, setup, demand)
        interval, stock, place = Interval.awaiting(demand), stock.copy(), np.array([0, setup])
        state = self._state._replace(stock=read_only(stock))
        data = (self._params, self.machine, stock, interval.rounding, interval, place)
        arguments = (self._compiled, state, *data)
        loop, error = for_any_rule(_run_compiled, _SIGNATURE, arguments), None
        try:
            if loop(*arguments):
                return interval, int(place[1])
        except Exception as raised:
            error = raised
        state = self._seen(int(place[0]), stock, int(place[1]))
        # As Python, the rule shows the line at fault.
        self._ask(self._rule.function.py_func if error else self._compiled, state)  # type: ignore[attr-defined]
        raise self._fault(state, f"raised {type(error).__name__}: {error}") from error

    def _seen(self, period: int, stock: Floats, setup: int) -> State:
        time = period % self.plant.periods
        seen = read_only(stock.copy())
        return State(time, setup, self.plant.capacity[time], seen, *self._state[4:])

    def _ask(self, function: Any, state: State) -> Floats:
        try:
            answer = function(state, self._params)
        except Exception as error:
            raise self._fault(state, f"raised {type(error).__name__}: {error}") from error
        try:  # Text is no number.
            rows = [(float(product + 0), float(quantity + 0)) for product, quantity in answer]
        except (TypeError, ValueError, OverflowError):
            raise self._fault(
                state, f"returned {answer!r:.60}, and must return {_ANSWER}"
            ) from None
        lots = np.array(rows).reshape(-1, 2)
        fault, place = fault_in(lots, state.setup, state.time, self.machine)
        if fault != SOUND:
            raise self._fault(state, self._complaint(state, lots, fault, place))
        return lots

    def _complaint(self, state: State, lots: Floats, fault: int, place: int) -> str:
        names, (product, quantity) = self.plant.names, lots[place]
        if fault == NO_PRODUCT:
            return f"named the product {product:g}. Return an index from 0 to {len(names) - 1}"
        name = names[int(product)]
        return {
            NO_QUANTITY: f"gave {name!r} the lot {quantity:g}. It must be finite and not negative",
            REPEATED: f"made {name!r} twice. A product has one lot a period",
        }.get(fault) or f"gave lots that {overload(lots, state.setup, state.time, self.machine)}"

    def _fault(self, state: State, what: str) -> InputError:
        names = self.plant.names
        setup = "rolling.NO_SETUP" if state.setup == NO_SETUP else repr(names[state.setup])
        return InputError(
            f"The rule {self._rule.path} {what}. The time was {state.time}, and the setup was "
            f"{state.setup} ({setup}). {stocks_shown(names, state)}"
        )


def _with_an_array(rule: Any) -> Any:
    """The rule with its pairs, of whatever kinds of number, as the rows of an array."""

    def adapted(state: State, params: Floats) -> Floats:
        answer = rule(state, params)
        lots = np.empty((len(answer), 2))
        for place, (product, quantity) in enumerate(answer):
            lots[place, 0], lots[place, 1] = product, quantity
        return lots

    return numba.njit(adapted)


@kernel
def _run_compiled(
    rule: Any,
    state: State,
    params: Floats,
    machine: Machine,
    stock: Floats,
    rounding: Floats,
    interval: Interval,
    place: Any,
) -> bool:
    """False if the rule gave lots that cannot be made. `place` follows the period and the setup."""
    for period in range(interval.demand.shape[1]):
        time, setup, place[0] = period % len(machine.capacity), place[1], period
        lots = rule(State(time, setup, machine.capacity[time], *state[3:]), params)
        if fault_in(lots, setup, time, machine)[0] != SOUND:
            return False
        place[1] = run_period(lots, setup, period, machine.carry_over, stock, rounding, interval)
    return True
