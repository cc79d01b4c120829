"""The tables of one run, built from the store's records."""

import json
from collections.abc import Callable, Collection
from typing import Any

import polars as pl

from selsp.store.blocks import by_batches
from selsp.store.schema import CELL_COLUMNS, INSTANCES, RESULT_COLUMNS
from selsp.store.store import Store


def results(store: Store, run: str) -> pl.DataFrame:
    """One row a cell, with a column for each parameter, factor and figure."""
    return scan_spread(scan_flat_cells(store, run)).collect(engine="streaming")


def scan_flat_cells(store: Store, run: str) -> pl.LazyFrame:
    """One row a cell, with the fixed columns of `results` and a list of `figures`."""
    return store.cells(run).select(*RESULT_COLUMNS, "figures")


def spread(cells: pl.DataFrame) -> pl.DataFrame:
    """Give each parameter, factor and figure a column, and each evaluation setting that varies."""
    return _Spreader(cells.lazy())(cells)


def scan_spread(cells: pl.LazyFrame) -> pl.LazyFrame:
    """`spread`, for cells that need not all be in memory at once."""
    return by_batches(cells, _Spreader(cells))


def varied_settings(cells: pl.DataFrame) -> list[pl.Series]:
    """A column, such as `evaluation_cycles`, for each setting that varies within a family."""
    return _varied_settings(cells).of(cells["evaluation"].fill_null("{}"))


def stacked(studies: list[pl.LazyFrame]) -> pl.LazyFrame:
    """Several studies' results. Numbers keep a name that is text elsewhere, which gets `_text`."""
    schemas = [study.collect_schema() for study in studies]
    texts = {name for schema in schemas for name, kind in schema.items() if kind == pl.String}
    numeric = {
        name
        for study, schema in zip(studies, schemas, strict=True)
        for name in texts & set(schema)
        if schema[name] != pl.String and study.select(pl.col(name).count()).collect().item()
    }
    renamed = (
        study.rename({n: f"{n}_text" for n in numeric if schema.get(n) == pl.String})
        for study, schema in zip(studies, schemas, strict=True)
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


class _Fields:
    """A column for each name in some JSON objects, each distinct object parsed once."""

    def __init__(self, objects: pl.Series) -> None:
        distinct = objects.unique(maintain_order=True)
        parsed = [json.loads(text) for text in distinct]
        names = dict.fromkeys(name for fields in parsed for name in fields)
        self.columns = [_typed(name, [fields.get(name) for fields in parsed]) for name in names]
        self._places = pl.Enum(distinct)

    def of(self, objects: pl.Series) -> list[pl.Series]:
        """The columns for any sequence of those objects."""
        rows = objects.cast(self._places).to_physical()
        return [column.gather(rows) for column in self.columns]


class _Spreader:
    """Learns the columns and their types from all cells, and can then spread any part of them."""

    def __init__(self, cells: pl.LazyFrame) -> None:
        figures = pl.col("figures").list.eval(pl.element().struct.field("name"))
        narrow = cells.select("params", "factors", "family", "evaluation", figures)
        parts = [("params",), ("factors",), ("family", "evaluation"), ("figures",)]
        params, factors, settings, names = pl.collect_all(
            [narrow.select(part).unique(maintain_order=True) for part in parts], engine="streaming"
        )
        self._params, self._factors = _Fields(params.to_series()), _Fields(factors.to_series())
        self._settings = _varied_settings(settings)
        self._figures = names.to_series().explode().drop_nulls().unique(maintain_order=True)

    def __call__(self, cells: pl.DataFrame) -> pl.DataFrame:
        table = cells.drop("figures")
        for prefix, extra in (
            ("param", self._params.of(cells["params"])),
            ("factor", self._factors.of(cells["factors"])),
            ("figure", _spread_figures(cells["figures"], self._figures)),
            ("evaluation", self._settings.of(cells["evaluation"].fill_null("{}"))),
        ):
            for column in extra:
                name = _free_name(column.name, prefix, table.columns)
                table.hstack([column.alias(name)], in_place=True)
        return table


def _varied_settings(cells: pl.DataFrame) -> _Fields:
    settings = cells.select("family", pl.col("evaluation").fill_null("{}"))
    fields, families = _Fields(settings["evaluation"]), settings.select("family")
    fields.columns = [
        column.alias(f"evaluation_{column.name}")
        for column, values in zip(fields.columns, fields.of(settings["evaluation"]), strict=True)
        if families.with_columns(value=values).unique().drop_nulls()["family"].is_duplicated().any()
    ]
    return fields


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


def _spread_figures(figures: pl.Series, names: pl.Series) -> list[pl.Series]:
    long = figures.to_frame().with_row_index("row").explode("figures").unnest("figures")
    groups = long.drop_nulls("name").partition_by("name", as_dict=True)
    columns = [pl.Series(n, dtype=pl.Float64).extend_constant(None, len(figures)) for n in names]
    for column in columns:
        if (group := groups.get((column.name,))) is not None:
            column.scatter(group["row"], group["value"])
    return columns


def _free_name(name: str, prefix: str, taken: Collection[str]) -> str:
    while name.casefold() in {column.casefold() for column in taken}:
        name = f"{prefix}_{name}"
    return name
