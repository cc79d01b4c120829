"""A mixed-integer program, written row by row and solved by HiGHS."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from selsp.core.errors import InfeasibleError
from selsp.core.highs import new_highs
from selsp.core.timeline import Floats, Ints

Term = tuple[Any, Any]
"""A coefficient and a variable."""
Options = Mapping[str, bool | int | float | str]


class Optimum(NamedTuple):
    """The best values found, their cost and the proven bound."""

    values: Floats
    cost: float
    bound: float


class Program:
    """A minimisation over non-negative variables, which are known by their indices."""

    def __init__(self) -> None:
        self._cost: list[float] = []
        self._upper: list[float] = []
        self._is_integer: list[bool] = []
        self._limits: list[tuple[float, float]] = []
        self._starts = [0]
        self._terms: list[Term] = []

    def variables(
        self,
        shape: tuple[int, ...],
        cost: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
    ) -> Ints:
        first = len(self._cost)
        self._cost += np.broadcast_to(cost, shape).ravel().tolist()
        self._upper += np.broadcast_to(upper, shape).ravel().tolist()
        self._is_integer += np.broadcast_to(integer, shape).ravel().tolist()
        return np.arange(first, len(self._cost)).reshape(shape)

    def at_least(self, terms: Iterable[Term], limit: float) -> None:
        self._row(terms, limit, np.inf)

    def at_most(self, terms: Iterable[Term], limit: float) -> None:
        self._row(terms, -np.inf, limit)

    def equal(self, terms: Iterable[Term], value: float) -> None:
        self._row(terms, value, value)

    def _row(self, terms: Iterable[Term], lower: float, upper: float) -> None:
        self._terms += [term for term in terms if term[0]]
        self._starts.append(len(self._terms))
        self._limits.append((lower, upper))

    def solve(self, options: Options, start: Mapping[int, float] | None = None) -> Optimum:
        """Solve from a start that gives the integer variables, or from none."""
        highs = new_highs(**options)
        highs.passModel(self._model())
        if start:
            highs.setSolution(len(start), np.array([*start], np.int32), np.array([*start.values()]))
        highs.run()
        _require_plan(highs)
        bound = highs.getInfo().mip_dual_bound
        self._fix_integers(highs)
        cost = highs.getInfo().objective_function_value
        return Optimum(np.array(highs.getSolution().col_value), cost, min(bound, cost))

    def complete(self, fixed: Mapping[int, float]) -> Optimum:
        """The best values with some variables fixed, and the bound of the linear relaxation."""
        relaxation = new_highs(solve_relaxation=True)
        relaxation.passModel(self._model())
        relaxation.run()
        _require_plan(relaxation)
        relaxation.require_optimum()
        for variable, value in fixed.items():
            self.equal([(1, variable)], value)
        return self.solve({})._replace(bound=relaxation.getInfo().objective_function_value)

    def _model(self) -> Any:
        model, kinds = highspy.HighsLp(), highspy.HighsVarType
        model.num_col_, model.num_row_ = len(self._cost), len(self._limits)
        model.col_cost_ = self._cost
        model.col_lower_, model.col_upper_ = [0.0] * len(self._cost), self._upper
        model.integrality_ = [
            kinds.kInteger if it else kinds.kContinuous for it in self._is_integer
        ]
        model.row_lower_, model.row_upper_ = np.array(self._limits, dtype=float).T.copy()
        model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        model.a_matrix_.start_ = self._starts
        model.a_matrix_.value_ = [float(coefficient) for coefficient, _ in self._terms]
        model.a_matrix_.index_ = [int(variable) for _, variable in self._terms]
        return model

    def _fix_integers(self, highs: Any) -> None:
        """Solve again with the integers rounded, so that no lot slips through a setup of 1e-7."""
        columns = np.flatnonzero(self._is_integer).astype(np.int32)
        values = np.round(np.array(highs.getSolution().col_value)[columns])
        highs.changeColsBounds(len(columns), columns, values, values)
        highs.changeColsIntegrality(len(columns), columns, np.zeros(len(columns), np.uint8))
        highs.run()
        _require_plan(highs)


def _require_plan(highs: Any) -> None:
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        raise InfeasibleError("No plan meets the demand within capacity, counting setup times.")
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        raise InfeasibleError(
            f"HiGHS stopped without a plan ({highs.modelStatusToString(status).lower()}), "
            "though one may exist. Raise node_limit."
        )
