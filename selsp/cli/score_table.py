"""The few figures of a score that `selsp simulate` shows in a terminal."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import polars as pl

from selsp.report.page import number, percent
from selsp.report.study.exhibits import signed

Columns = Mapping[str, tuple[str, Callable[[Any], str]]]
"""For a column of the whole table, its heading and the way that a figure is written."""

_SERVICE: Columns = {"service": ("service", percent), "service_target": ("target", percent)}
_MARGIN = partial(number, digits=2)

BY_PLAN: Columns = {
    "plan": ("plan", str),
    "cost": ("cost", number),
    "cost_ci": ("cost ±", _MARGIN),
    "difference": ("difference", number),
    "difference_ci": ("difference ±", _MARGIN),
    "holding_cost": ("holding", number),
    "setup_cost": ("setups", number),
    "shortage_cost": ("shortages", number),
    **_SERVICE,
    "service_gap": ("worst gap", partial(signed, unit="")),
}
BY_PRODUCT: Columns = {
    "plan": ("plan", str),
    "product": ("product", str),
    **_SERVICE,
    "mean_stock": ("mean stock", number),
    "holding_cost": ("holding cost", number),
    "shortage_cost": ("shortage cost", number),
    "units_lost": ("units lost", number),
}

_SHOWN_AT_ZERO = ("cost", "difference", "service", "service_gap")


def rounded(frame: pl.DataFrame, columns: Columns) -> list[dict[str, str]]:
    """The rows written out, without the columns that are empty or all zero."""
    used = {
        name: form
        for name, form in columns.items()
        if name in frame.columns
        and (frame[name].count() if name in _SHOWN_AT_ZERO else any(frame[name]))
    }
    return [
        {heading: write(row[name]) for name, (heading, write) in used.items()}
        for row in frame.iter_rows(named=True)
    ]
