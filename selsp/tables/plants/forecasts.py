"""The table `forecast`, with a column a product or with a row for each product and period."""

import re

import numpy as np
import polars as pl

from selsp.core.timeline import Floats
from selsp.tables import columns, limits
from selsp.tables.reading import Reading, listing
from selsp.tables.records import describe_columns
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table, find_table
from selsp.tables.values.dates import parse_dates
from selsp.tables.values.names import Names

Forecast = tuple[list[float], dict[str, list[float]]]
"""Each period's capacity, and each product's demand in those periods."""


def open_forecast(sheet: Sheet, names: Names, reading: Reading) -> Table:
    """The table, which has a column `product` only if it is long."""
    table = find_table(sheet, columns.FORECAST, reading, reserved=names.known)
    if not any(_product_of(table.headers[index], names) for index in table.others):
        table.recognise(columns.LONG_FORECAST)
    is_long = "product" in table.found
    table.require("period", "capacity", *(["forecast"] if is_long else []))
    table.drop_label_rows()
    count = table.texts("period").n_unique() if is_long else table.body.text.height
    limits.require_at_most(limits.PERIODS, count, "periods", table.place, "Use longer periods")
    table.report_empty(["period", "product" if is_long else "capacity"])
    return table


def read_forecast(table: Table, names: Names) -> Forecast:
    """The figures of a table from `open_forecast`."""
    describe_columns(table)
    return _long(table, names) if "product" in table.found else _wide(table, names)


def _product_of(header: str, names: Names) -> str | None:
    return names.find(header) or names.find(re.sub(r" ?[(\[].*[)\]]$", "", header))


def _wide(table: Table, names: Names) -> Forecast:
    _check_order(table, table.body.cells([table.found["period"]]))
    places: dict[str, int] = {}
    for index in table.others:
        name = _product_of(table.headers[index], names)
        if name and places.setdefault(name, index) != index:
            table.header_problem(index, f"a second column for {name!r}; keep one")
    if missing := [name for name in names.known if name not in places]:
        table.reading.problem(table.place, f"no column for product {listing(missing)}; add each")
    table.note_unused(used=list(places.values()))
    values = _amounts(table, [table.found["capacity"], *places.values()])
    grid = _filled(table, values.to_numpy().reshape(1 + len(places), -1), "empty cells")
    return grid[0], dict(zip(places, grid[1:], strict=True))


def _long(table: Table, names: Names) -> Forecast:
    table.note_unused()
    periods = _periods(table)
    values = _amounts(table, [table.found["capacity"], table.found["forecast"]])
    texts, height = table.texts("product").fill_null(""), table.body.text.height
    own = {text: names.find(text) for text in texts.unique(maintain_order=True)}
    if others := [text for text, name in own.items() if text and not name]:
        table.reading.note(table.place, f"left out {listing(others)} (not in products)")
    if missing := [name for name in names.known if name not in own.values()]:
        table.reading.problem(table.place, f"no row for product {listing(missing)}; add each")
    index = {name: place for place, name in enumerate(names.known)}
    rows = table.body.cells([table.found["period"]]).with_columns(
        period=pl.col("text").replace_strict(periods, list(range(len(periods))), default=None),
        product=texts.replace_strict(
            {text: index.get(own[text] or "") for text in own}, return_dtype=pl.Int64
        ),
        capacity=values[:height],
        demand=values[height:],
    )
    rows = rows.drop_nulls("period")
    capacity, rows = _capacity(table, rows), rows.drop_nulls("product")
    repeats = ~pl.struct("period", "product").is_first_distinct()
    table.report(rows.filter(repeats), "{} comes twice for this product; keep one row")
    grid = np.full((len(index), len(periods)), np.nan)
    grid[rows["product"].to_numpy(), rows["period"].to_numpy()] = rows["demand"].to_numpy()
    demands = _filled(table, grid, "pairs of product and period without a figure")
    return capacity, dict(zip(index, demands, strict=True))


def _capacity(table: Table, rows: pl.DataFrame) -> list[float]:
    """A period's rows share one capacity, which one of them or all may give."""
    first = pl.col("capacity").drop_nulls().first()
    differs = pl.col("capacity") != first.over("period")
    table.report(rows.filter(differs), "{} has another capacity above; give each period one")
    periods = rows.group_by("period").agg(pl.col("row", "column", "text").first(), first)
    table.report(periods.filter(pl.col("capacity").is_null()), "{} has no capacity; fill it in")
    return periods.sort("period")["capacity"].fill_null(0).to_list()


def _periods(table: Table) -> list[str]:
    """In the order in which they first come, unless their numbers or dates give another."""
    cells = table.body.cells([table.found["period"]]).drop_nulls("text")
    cells = cells.unique("text", keep="first", maintain_order=True)
    place, is_wrong = _places(table, cells)
    if is_wrong.any():
        cells = cells[place.arg_sort()]
    _check_order(table, cells)
    return cells["text"].to_list()


def _places(table: Table, cells: pl.DataFrame) -> tuple[pl.Series, pl.Series]:
    """Each period's number or date, and whether it fails to follow the one before."""
    number = cells["text"].str.extract(r"^[A-Za-z]* ?([0-9]{1,4})(\.0*)?$").cast(pl.Int64)
    if not number.has_nulls():
        is_new_year = (number == 1) & number.shift().is_in([12, 13, 52, 53])
        return number, ((number.diff() != 1) & ~is_new_year).fill_null(False)
    dates = parse_dates(cells["text"], table.reading.settings.date_order)["time"]
    return dates, (dates.diff() <= 0).fill_null(False)


def _check_order(table: Table, cells: pl.DataFrame) -> None:
    """Numbers and dates must not skip, repeat or go back."""
    place, is_wrong = _places(table, cells)
    if len(place) and place.dtype.is_integer() and place[0] != 1:
        table.reading.note(table.place, f"{cells['text'][0]!r} is period 1 in a plan")
    table.report(
        cells.filter(is_wrong), "{} does not follow the period above; list each once, in order"
    )


def _amounts(table: Table, indices: list[int]) -> pl.Series:
    """The columns' numbers, one column after another. One with a problem counts as 0."""
    cells = table.numbers(indices)
    table.report(cells.filter(pl.col("value") < 0), "{} is negative; correct it")
    return cells["value"].fill_nan(0).clip(0)


def _filled(table: Table, grid: Floats, what: str) -> list[list[float]]:
    if empty := np.isnan(grid).sum():
        table.reading.note(table.place, f"counted {empty:,} {what} as no demand")
    return list(np.nan_to_num(grid).tolist())
