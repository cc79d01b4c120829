"""The one way to start HiGHS."""

from typing import Any

import highspy


def new_highs(**options: bool | int | float | str) -> Any:
    """A silent solver on one thread: the count is global to a process, and cells share it."""
    solver = highspy.Highs()  # type: ignore[no-untyped-call,unused-ignore]
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name}={value!r}")
    return solver
