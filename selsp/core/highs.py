"""The one way to use HiGHS, which reports a fault only in the status that a call returns."""

from collections.abc import Callable
from functools import partial
from typing import Any

import highspy

_Ending = highspy.HighsModelStatus
_ANSWERS = (
    *(_Ending.kOptimal, _Ending.kModelEmpty, _Ending.kInfeasible, _Ending.kUnboundedOrInfeasible),
    *(_Ending.kObjectiveBound, _Ending.kSolutionLimit),
)
"""How a solve may end: with a proof, or at a cut-off or node limit that the caller set."""


class SolverError(RuntimeError):
    """HiGHS has failed, so what it holds is no answer."""


class Highs:
    """`highspy.Highs`, silent and on one thread, whose methods raise when they fail."""

    def __init__(self, **options: bool | int | float | str) -> None:
        self._solver = highspy.Highs()  # type: ignore[no-untyped-call,unused-ignore]
        for name, value in ({"output_flag": False, "threads": 1} | options).items():
            if self._solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refuses the option {name}={value!r}")

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._call, method)

    def run(self) -> None:
        """Solve. Other code in this process may use another count of threads, before or after.

        HiGHS keeps the count of its last solve, and refuses another until it is reset.
        """
        highspy.Highs.resetGlobalScheduler(True)
        try:
            self._call("run")
        finally:
            highspy.Highs.resetGlobalScheduler(True)
        if self._solver.getModelStatus() not in _ANSWERS:
            raise SolverError(f"HiGHS ended with no answer: {self._ending()}.")

    def require_optimum(self) -> None:
        """Call this before taking the objective as a bound."""
        if self._solver.getModelStatus() != _Ending.kOptimal:
            raise SolverError(f"HiGHS found no optimum: {self._ending()}.")

    def _call(self, method: str, *arguments: Any) -> Any:
        result = getattr(self._solver, method)(*arguments)
        if isinstance(result, highspy.HighsStatus) and result == highspy.HighsStatus.kError:
            raise SolverError(f"HiGHS failed in {method}. Look for a huge or tiny number.")
        return result

    def _ending(self) -> str:
        return str(self._solver.modelStatusToString(self._solver.getModelStatus())).lower()


def new_highs(**options: bool | int | float | str) -> Highs:
    """A solver with these options of HiGHS's."""
    return Highs(**options)
