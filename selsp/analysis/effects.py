"""Main effects of instances' factors and of methods' parameters on cost."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from selsp.analysis.paired import ratio_intervals
from selsp.analysis.stored_run import level_name
from selsp.core.timeline import Floats

MOST_LEVELS = 20
"""Numbers with more levels are grouped by quartile; text with more is no factor to show."""

Columns = dict[str, dict[str, Any]]
"""For each factor or parameter, its value by instance or by variant."""

_LEVELS = pl.Schema({"factor": pl.String(), "level": pl.String(), "order": pl.Int64()})


def factor_effects(ratios: pl.DataFrame) -> pl.DataFrame:
    """A row for each variant and level of a factor: cost, and cost over the instance's best."""
    instances = ratios.select("instance", "generator", "factors").unique(maintain_order=True)
    columns = _columns(instances["instance"], instances["factors"])
    sources = dict(instances.select("instance", "generator").iter_rows())
    if not any(_same_split(sources, values) for values in columns.values()):
        columns.setdefault("generator", sources)
    # A drawn factor has a value an instance, so it is grouped even in a small study.
    levels = _levels("instance", columns, min(MOST_LEVELS, max(4, len(sources) // 2)))
    cells = ratios.select("instance", "variant", "cost", "ratio")
    return _effects(cells.join(levels, on="instance"), "variant")


def parameter_effects(ratios: pl.DataFrame) -> pl.DataFrame:
    """A row for each method and value of a parameter, pooled over its other parameters.

    Only instances that the method solved at every setting count, and each counts once.
    """
    count = pl.col("variant").n_unique()
    whole = ratios.filter(count.over("method", "instance") == count.over("method"))
    calls = ratios.select("method", "variant", "params").unique(maintain_order=True)
    levels = pl.concat(
        _levels("variant", _columns(own["variant"], own["params"]), MOST_LEVELS)
        for _, own in calls.group_by("method", maintain_order=True)
    )
    cells = whole.select("instance", "method", "variant", "cost", "ratio")
    pooled = (
        cells.join(levels, on="variant", maintain_order="left")
        .group_by("method", "instance", *_LEVELS, maintain_order=True)
        .agg(pl.col("cost").mean(), pl.col("ratio").log().mean().exp())
    )
    return _effects(pooled, "method")


def _effects(cells: pl.DataFrame, subject: str) -> pl.DataFrame:
    keys = ("factor", "order", "level", subject)
    costs = cells.group_by(keys).agg(pl.col("cost").mean())
    table = costs.join(ratio_intervals(cells, *keys), on=keys).sort(keys)
    return table.rename({"mean": "over_best", "pairs": "instances"})


def _columns(subjects: pl.Series, objects: pl.Series) -> Columns:
    columns: Columns = {}
    for subject, text in zip(subjects, objects, strict=True):
        for name, value in json.loads(text).items():
            columns.setdefault(name, {})[subject] = value
    return columns


def _same_split(sources: dict[str, str], column: dict[str, Any]) -> bool:
    levels = [level_name(column.get(instance)) for instance in sources]
    pairs = set(zip(sources.values(), levels, strict=True))
    return len(pairs) == len(set(levels)) == len(set(sources.values()))


def _levels(kind: str, columns: Columns, most: int) -> pl.DataFrame:
    """A row for each column that varies and each instance or variant that has it."""
    rows = [
        (subject, name, *level)
        for name, column in columns.items()
        for subject, level in zip(column, _grouped(list(column.values()), most), strict=False)
    ]
    return pl.DataFrame(rows, schema={kind: pl.String(), **_LEVELS}, orient="row")


def _grouped(values: list[Any], most: int) -> Iterator[tuple[str, int]]:
    """Each value's level and the level's place, or nothing if there is no effect to show."""
    is_numeric = all(type(value) in (int, float) and math.isfinite(value) for value in values)
    if is_numeric:
        names = _numeric_levels(np.array(values, dtype=float), most)
        levels = list(dict.fromkeys(names[index] for index in np.argsort(values)))
    else:
        names = [level_name(value) for value in values]
        levels = list(dict.fromkeys(names))
    if 1 < len(levels) <= MOST_LEVELS:
        yield from ((name, levels.index(name)) for name in names)


def _numeric_levels(values: Floats, most: int) -> list[str]:
    distinct, groups = np.unique(values, return_inverse=True)
    if len(distinct) <= most:
        ends = [(value, value) for value in distinct]
    else:
        quartiles = np.searchsorted(np.quantile(values, [0.25, 0.5, 0.75]), values)
        kept, groups = np.unique(quartiles, return_inverse=True)
        ends = [(values[quartiles == q].min(), values[quartiles == q].max()) for q in kept]
    names = _distinct_names(ends)
    return [names[group] for group in groups]


def _distinct_names(ends: list[tuple[float, float]]) -> list[str]:
    """Ranges, with the fewest digits that keep all their ends apart."""
    values = {end for pair in ends for end in pair}
    digits = next(d for d in range(3, 18) if len({f"{v:.{d}g}" for v in values}) == len(values))
    text = {v: f"{v:.0f}" if v == round(v) and abs(v) < 1e9 else f"{v:.{digits}g}" for v in values}
    return [text[low] if low == high else f"{text[low]} to {text[high]}" for low, high in ends]
