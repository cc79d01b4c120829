"""Read the files of format 1 as if they had today's columns."""

import polars as pl

from selsp.store import schema

_SCHEMAS = {"history": schema.HISTORY, "grids": schema.GRID, "runs": schema.RUNS}
_NO_SHORTAGE = pl.lit(0.0).alias("shortage_cost")
_NEW_FIELDS = {
    "products": [
        _NO_SHORTAGE,
        *(pl.lit(None, pl.Float64).alias(name) for name in ("mean_backlog", "units_lost")),
    ],
    "replications": [_NO_SHORTAGE],
}


def upgraded(table: str, rows: pl.LazyFrame) -> pl.LazyFrame:
    """Shortages cost nothing in format 1. What else it did not record is null."""
    if table in _NEW_FIELDS:
        return rows.with_columns(_NEW_FIELDS[table])
    if table in ("history", "results"):
        rows = rows.with_columns(pl.when(pl.col("status") == "ok").then(_NO_SHORTAGE))
    if table == "history":
        rows = rows.with_columns(
            pl.col(name).list.eval(pl.element().struct.with_fields(fields))
            for name, fields in _NEW_FIELDS.items()
        )
    if table in _SCHEMAS:
        return rows.match_to_schema(_SCHEMAS[table], missing_columns="insert")
    if table == "results":
        old = rows.collect_schema()
        new = [name for name in schema.RESULT_COLUMNS if name not in old]
        rows = rows.with_columns(pl.lit(None, pl.String).alias(name) for name in new)
        return rows.select(*schema.RESULT_COLUMNS, pl.exclude(schema.RESULT_COLUMNS))
    return rows
