"""The tables of one run, built from the store's records."""

import json
from collections.abc import Callable, Collection
from typing import Any

import polars as pl

from selsp.store.schema import CELL_COLUMNS, INSTANCES, RESULT_COLUMNS
from selsp.store.store import Store


def results(store: Store, run: str) -> pl.DataFrame:
    """One row a cell, with a column for each parameter, factor and figure."""
    return spread(flat_cells(store, run))


def flat_cells(store: Store, run: str) -> pl.DataFrame:
    """One row a cell, with the fixed columns of `results` and a list of `figures`."""
    return store.cells(run).select(*RESULT_COLUMNS, "figures").collect()


def spread(cells: pl.DataFrame) -> pl.DataFrame:
    """Give each parameter, factor and figure a column, and each evaluation setting that varies."""
    table = cells.drop("figures")
    for prefix, extra in (
        ("param", _spread_json(cells["params"])),
        ("factor", _spread_json(cells["factors"])),
        ("figure", _spread_figures(cells["figures"])),
        ("evaluation", varied_settings(cells)),
    ):
        for column in extra:
            table.hstack(
                [column.alias(_free_name(column.name, prefix, table.columns))], in_place=True
            )
    return table


def varied_settings(cells: pl.DataFrame) -> list[pl.Series]:
    """A column, such as `evaluation_cycles`, for each setting that varies within a family."""
    families = cells.select("family")
    return [
        column.alias(f"evaluation_{column.name}")
        for column in _spread_json(cells["evaluation"].fill_null("{}"))
        if families.with_columns(value=column).unique().drop_nulls()["family"].is_duplicated().any()
    ]


def stacked(studies: list[pl.DataFrame]) -> pl.DataFrame:
    """Several studies' results. Numbers keep a name that is text elsewhere, which gets `_text`."""
    columns = [column for study in studies for column in study if column.count()]
    numeric = {column.name for column in columns if column.dtype != pl.String}
    renamed = (
        study.rename({n: f"{n}_text" for n in numeric if study.schema.get(n) == pl.String})
        for study in studies
    )
    return pl.concat(renamed, how="diagonal_relaxed")


def products(store: Store, run: str) -> pl.LazyFrame:
    """One row a cell and product."""
    return _unnested(store, run, "products")


def replications(store: Store, run: str) -> pl.LazyFrame:
    """One row a cell and replication."""
    return _unnested(store, run, "replications")


def plans(store: Store, run: str) -> pl.LazyFrame:
    """One row a cell that has a plan, as the text of plan.json."""
    return store.cells(run).select(*CELL_COLUMNS, "plan").drop_nulls("plan")


def instances(store: Store, run: str) -> pl.LazyFrame:
    """One row an instance, with its plant as JSON."""
    name = f"instance_sets/{store.record(run)['instance_set']}.parquet"
    return store.folder.scan(name) if store.folder.exists(name) else pl.LazyFrame(schema=INSTANCES)


DETAILS: dict[str, Callable[[Store, str], pl.LazyFrame]] = {
    "products": products,
    "replications": replications,
    "plans": plans,
    "instances": instances,
}
"""The tables beside `results`, whose columns are the same for every study."""


def _unnested(store: Store, run: str, column: str) -> pl.LazyFrame:
    cells = store.cells(run).select(*CELL_COLUMNS, column)
    return cells.filter(pl.col(column).list.len() > 0).explode(column).unnest(column)


def _spread_json(objects: pl.Series) -> list[pl.Series]:
    """A column for each name in some JSON objects, each distinct object parsed once."""
    distinct = objects.unique(maintain_order=True)
    parsed = [json.loads(text) for text in distinct]
    names = dict.fromkeys(name for fields in parsed for name in fields)
    if not names:
        return []
    rows = objects.cast(pl.Enum(distinct)).to_physical()
    return [_typed(name, [fields.get(name) for fields in parsed]).gather(rows) for name in names]


def _typed(name: str, values: list[Any]) -> pl.Series:
    kinds = {type(value) for value in values if value is not None}
    if kinds == {bool}:
        return pl.Series(name, values, pl.Boolean)
    if kinds == {int} and all(abs(value or 0) < 2**63 for value in values):
        return pl.Series(name, values, pl.Int64)
    if kinds <= {int, float}:
        return pl.Series(name, [v if v is None else float(v) for v in values], pl.Float64)
    texts = [v if v is None or isinstance(v, str) else json.dumps(v) for v in values]
    return pl.Series(name, texts, pl.String)


def _spread_figures(figures: pl.Series) -> list[pl.Series]:
    long = figures.to_frame().with_row_index("row").explode("figures").unnest("figures")
    groups = long.drop_nulls("name").partition_by("name", as_dict=True)
    return [
        pl.Series(str(name), dtype=pl.Float64)
        .extend_constant(None, len(figures))
        .scatter(group["row"], group["value"])
        for (name,), group in groups.items()
    ]


def _free_name(name: str, prefix: str, taken: Collection[str]) -> str:
    while name.casefold() in {column.casefold() for column in taken}:
        name = f"{prefix}_{name}"
    return name
