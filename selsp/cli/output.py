"""Data goes to standard output, and messages to standard error."""

import sys
from collections.abc import Collection
from typing import TYPE_CHECKING, Any, Literal

from rich import box
from rich.console import Console
from rich.measure import Measurement
from rich.table import Table

from selsp.core.errors import InputError

if TYPE_CHECKING:
    import polars as pl

Format = Literal["table", "csv", "json", "parquet"]

messages = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)

_TABLE_ROWS = 1_000
_UNBOUNDED = 1_000_000
_CONTROL_CHARACTERS = dict.fromkeys([*range(10), *range(11, 32), *range(127, 160)], " ")


def print_frame(frame: "pl.DataFrame", format: str = "table") -> None:
    """JSON and CSV are UTF-8 in any locale."""
    if format == "table":
        _print_table(frame)
    elif format == "json":
        sys.stdout.buffer.write(f"{frame.write_json()}\n".encode())
    elif format == "csv":
        from selsp.tables.sheets.csv_out import csv_text

        sys.stdout.buffer.write(csv_text(frame).encode())
    elif sys.stdout.isatty():
        raise InputError("Parquet is not text. Send it to a file: add `> answer.parquet`.")
    else:
        frame.write_parquet(sys.stdout.buffer)
    sys.stdout.flush()


def print_rows(rows: list[dict[str, str]]) -> None:
    """A table of figures that are already written out."""
    import polars as pl

    from selsp.report.page import figure_columns

    dashes = "[\N{MINUS SIGN}\N{EN DASH}]"  # Not every terminal has these.
    figures = figure_columns(rows)
    _print_table(pl.DataFrame(rows).select(pl.all().str.replace_all(dashes, "-")), figures)


def _print_table(frame: "pl.DataFrame", figures: Collection[str] = ()) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name, kind in frame.schema.items():
        is_figure = kind.is_numeric() or name in figures
        table.add_column(printable(name), justify="right" if is_figure else "left")
    for row in frame.head(_TABLE_ROWS).iter_rows():
        table.add_row(*map(printable, row))
    console = Console(markup=False, emoji=False, highlight=False, width=_UNBOUNDED)
    console.width = Measurement.get(console, console.options, table).maximum  # Never cut a value.
    console.print(table)
    if len(frame) > _TABLE_ROWS:
        messages.print(f"{_TABLE_ROWS:,} of {len(frame):,} rows. `--format csv` prints them all.")


def printable(value: Any) -> str:
    """A value as text that cannot steer a terminal."""
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"
    return "" if value is None else str(value).translate(_CONTROL_CHARACTERS)
