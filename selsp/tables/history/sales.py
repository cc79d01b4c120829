"""The sales in one file, in the same form whatever its layout."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
import polars as pl

from selsp.core.timeline import Floats
from selsp.tables import columns
from selsp.tables.headers import Match
from selsp.tables.history.layouts.choice import choose_layout
from selsp.tables.history.layouts.header import table_in, title_of
from selsp.tables.history.layouts.layout import Layout
from selsp.tables.history.layouts.periods import YEAR, in_year, numbered
from selsp.tables.history.layouts.roles import PACKS
from selsp.tables.history.rows import LeftOut, Rows
from selsp.tables.history.selection import Selection
from selsp.tables.history.strays import fill_from_above, leave_out_non_sales, settle_incomplete
from selsp.tables.reading import Reading, listing
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table
from selsp.tables.values.units import MEASURES, words_of


class Sales(NamedTuple):
    """What a file holds, before its dates are read."""

    table: Table
    layout: Layout
    entries: pl.DataFrame
    """`product`, `date`, `clock` and `quantity`, of each sale."""
    dates: pl.DataFrame
    """The `text`, `row` and `column` of each distinct date, whether it has sales or not."""
    names: list[str]
    rows: int
    left_out: list[LeftOut]
    units: list[str]
    is_issues: bool
    is_order_lines: bool


def read_sales(first: Sheet, further: Iterable[Sheet], reading: Reading) -> Sales:
    """The sales in a sheet, whose first block of rows decides the layout."""
    table = table_in(first, reading)
    layout = choose_layout(table, first.top[: table.header_index])
    _merge_units_row(table, layout)
    selection = Selection(table, layout)
    rows = Rows(table, layout, chain([table.body], further), selection.watched)
    leave_out_non_sales(rows)
    fill_from_above(rows)
    selection.apply(rows)
    settle_incomplete(rows)
    rows.check_numbers()
    selection.check_units(rows)
    if layout.kind == "columns":
        _leave_out_sum_of_columns(rows)
    _note_columns(table, rows.layout)
    forms = {"rows": _from_rows, "columns": _from_columns}
    entries, dates, names = forms.get(layout.kind, _from_lines)(rows)
    words = words_of(table.headers[layout.values[0]]) if layout.kind != "columns" else []
    units = selection.units or [word for word in words if word in MEASURES or word in PACKS][:1]
    is_lines = layout.kind == "lines" or (layout.kind == "single" and entries.height > dates.height)
    table.body = table.body.where(pl.Series([False]))  # Only the header is needed from here on.
    return Sales(
        table=table,
        layout=rows.layout,
        entries=entries,
        dates=dates,
        names=names,
        rows=len(rows.kept),
        left_out=rows.left_out,
        units=units,
        is_issues=selection.is_issues,
        is_order_lines=is_lines,
    )


def _merge_units_row(table: Table, layout: Layout) -> None:
    labels = {"date": layout.dates[0].index if layout.dates else None, "product": layout.product}
    for column in (columns.DATE, columns.PRODUCT):
        if (index := labels[column.name]) is not None:
            table.found[column.name], table.matches[column.name] = index, Match(column, 0, [])
    if table.found and table.body.text.height > 1:
        table.merge_units_row()


def _note_columns(table: Table, layout: Layout) -> None:
    for reason in dict.fromkeys(layout.left_out.values()):
        titles = [title_of(table, i) for i, own in layout.left_out.items() if own == reason]
        table.reading.note(table.place, f"left out column {listing(titles, 20)} ({reason})")


def _leave_out_sum_of_columns(rows: Rows) -> None:
    sales = np.nan_to_num(rows.values[rows.kept]).T
    largest = int(sales.sum(axis=1).argmax())
    has_parts = sales.any(axis=1).sum() > 2 and len(np.unique(sales[largest])) > 2
    is_sum = has_parts and np.allclose(2 * sales[largest], sales.sum(axis=0), 1e-4)
    if is_sum and rows.reading.settings.sums == "leave_out":
        values = list(rows.layout.values)
        reason = f"the sum of the others; {rows.reading.advice(sums='keep')} counts it"
        left_out = {**rows.layout.left_out, values.pop(largest): reason}
        rows.layout = replace(rows.layout, values=values, left_out=left_out)
        rows.values = np.delete(rows.values, largest, axis=1)


_Parts = tuple[pl.DataFrame, pl.DataFrame, list[str]]
"""The `entries`, `dates` and `names` of `Sales`."""


def _kept(rows: Rows) -> tuple[pl.DataFrame, Floats]:
    frame = rows.frame.select("row", "date", "clock", "product")
    if not rows.kept.all():
        frame, rows.values = frame.filter(pl.Series(rows.kept)), rows.values[rows.kept]
    if not rows.layout.dates and rows.layout.kind != "rows":
        number = pl.format("#{}", pl.int_range(pl.len()))
        frame = frame.with_columns(date=number.cast(pl.Categorical))
    if rows.layout.product is None:
        name = (
            rows.table.body.name
            if rows.layout.kind == "rows"
            else title_of(rows.table, rows.layout.values[0])
        )
        frame = frame.with_columns(product=pl.lit(name, pl.Categorical))
    return frame, rows.values


def _dates_of_rows(rows: Rows, frame: pl.DataFrame) -> pl.DataFrame:
    column = rows.layout.dates[-1].index if rows.layout.dates else 0
    firsts = frame.select("date", "row").filter(pl.col("date").is_first_distinct())
    return firsts.select(text=pl.col("date").cast(pl.String), row="row", column=column).drop_nulls()


def _names(products: pl.Series) -> list[str]:
    return products.drop_nulls().unique(maintain_order=True).to_list()


def _from_lines(rows: Rows) -> _Parts:
    frame, values = _kept(rows)
    entries = frame.select("product", "date", "clock", quantity=_filled(rows, values)[:, 0])
    return entries, _dates_of_rows(rows, frame), _names(frame["product"])


def _from_columns(rows: Rows) -> _Parts:
    frame, values = _kept(rows)
    names = [rows.table.headers[index] for index in rows.layout.values]
    products = pl.Series(names, dtype=pl.Categorical)
    _note_repeats(rows, products)
    if frame.select("date", "clock").is_duplicated().any():
        rows.reading.note(rows.table.place, "added up the rows that have the same date")
    values = _filled(rows, values)
    column, row = np.nonzero(values.T)
    entries = frame[row].select(
        product=products.gather(column), date="date", clock="clock", quantity=values[row, column]
    )
    return entries, _dates_of_rows(rows, frame), _names(products)


def _from_rows(rows: Rows) -> _Parts:
    frame, values = _kept(rows)
    _note_repeats(rows, frame["product"].filter(frame.select("product", "date").is_duplicated()))
    years = frame["date"].cast(pl.String).fill_null("")
    distinct = years.unique(maintain_order=True)
    year = years.cast(pl.Enum(distinct)).to_physical().to_numpy().astype(np.int64)
    labels = [_dated(text, label) for text in distinct for label in rows.layout.labels]
    texts, width = pl.Series(labels, dtype=pl.String), values.shape[1]
    is_filled = np.zeros((len(distinct), width), dtype=bool)
    np.logical_or.at(is_filled, year, ~np.isnan(values))
    dates = pl.DataFrame({"text": texts, "column": list(rows.layout.values) * len(distinct)})
    dates = dates.select("text", row=rows.table.header_number, column="column").filter(
        is_filled.ravel()
    )
    if empty := texts.filter(~is_filled.ravel()).to_list():
        rows.reading.note(rows.table.place, f"warning: found no figure at all for {listing(empty)}")
    values = _filled(rows, values)
    row, column = np.nonzero(values)
    entries = pl.DataFrame({"product": frame["product"].gather(row)}).with_columns(
        date=texts.cast(pl.Categorical).gather(year[row] * width + column),
        clock=0.0,
        quantity=values[row, column],
    )
    return entries, dates, _names(frame["product"])


def _dated(year: str, label: str) -> str:
    found, period = YEAR.fullmatch(year), numbered(label)
    if not (found and period):
        return label
    if period.form in ("week", "month", "quarter"):
        return in_year(found[1], period)
    return f"{found[1]}{period.number:02}"


def _filled(rows: Rows, values: Floats) -> Floats:
    if (empty := np.isnan(values).sum()) and not rows.reading.problems:
        rows.reading.note(rows.table.place, f"counted {empty:,} empty cells as no sales")
    return np.nan_to_num(values) if empty else values


def _note_repeats(rows: Rows, products: pl.Series) -> None:
    if twice := _names(products.filter(products.is_duplicated())):
        rows.reading.note(rows.table.place, f"added up the sales of {listing(twice)}, which repeat")
