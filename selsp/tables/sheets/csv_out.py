"""CSV output in which users' text stays text when a spreadsheet opens it."""

import json

import polars as pl

_FORMULA = r"^('*\s*[=+\-@]|[\t\r])"


def csv_text(frame: pl.DataFrame) -> str:
    """The frame as CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""
    columns = [_as_cells(column).alias(str(index)) for index, column in enumerate(frame)]
    header = pl.DataFrame([[name] for name in _guarded(pl.Series(frame.columns, dtype=pl.String))])
    return "".join(part.write_csv(include_header=False) for part in (header, pl.DataFrame(columns)))


def unguarded(text: pl.Expr) -> pl.Expr:
    """Text without the apostrophe that `csv_text` puts before a formula."""
    return text.str.replace(r"^'('*\s*[=+\-@])", "${1}")


def _as_cells(column: pl.Series) -> pl.Series:
    if column.dtype.is_nested():
        values = column.to_list()
        cells = [None if value is None else json.dumps(value, default=str) for value in values]
        return pl.Series(cells, dtype=pl.String)
    if column.dtype in (pl.String, pl.Categorical, pl.Enum):
        return _guarded(column.cast(pl.String))
    return column


def _guarded(text: pl.Series) -> pl.Series:
    return text.str.replace(_FORMULA, "'${1}")
