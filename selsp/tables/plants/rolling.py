"""A lot-sizing plant, from `products` and `forecast`."""

import re

import numpy as np
import polars as pl

from selsp import rolling
from selsp.tables import columns, limits
from selsp.tables.plants.products import build, build_plant, open_table, product_records
from selsp.tables.reading import Reading, listing
from selsp.tables.records import named_unit
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table, find_table
from selsp.tables.values.dates import parse_dates
from selsp.tables.values.names import Names
from selsp.tables.values.units import TIME_WORDS, TimeUnit, words_of

REQUIRED = ("product", "unit_time", "holding_cost", "setup_cost")
_MACHINE_TIMES = ("unit_time", "setup_time")


def read_lot_sizing(sheets: dict[str, Sheet], reading: Reading) -> rolling.Plant:
    """The plant in its tables. Its time unit is the period, and capacity has a unit of its own."""
    table = open_table(sheets["products"], columns.LOT_SIZING_PRODUCTS, reading, *REQUIRED)
    names = Names(table.texts("product").drop_nulls())
    forecast = _open_forecast(sheets["forecast"], names, reading)
    _settle_period(table, forecast)
    unit = _capacity_unit(table, forecast)
    rows = product_records(table, REQUIRED, targets=dict.fromkeys(_MACHINE_TIMES, unit))
    capacity, demands = _read_forecast(forecast, names)
    products = [
        product
        for row in rows
        if row.fields["name"] in demands
        for product in build(rolling.Product, row, reading, forecast=demands[row.fields["name"]])
    ]
    return build_plant(rolling.Plant, forecast.place, reading, products=products, capacity=capacity)


def _open_forecast(sheet: Sheet, names: Names, reading: Reading) -> Table:
    table = find_table(sheet, columns.FORECAST, reading, reserved=names.known)
    table.require("period", "capacity")
    table.drop_label_rows()
    fix = "Use longer periods"
    limits.require_at_most(limits.PERIODS, table.body.text.height, "periods", table.place, fix)
    table.report_empty(["period", "capacity"])
    _check_order(table)
    return table


def _check_order(table: Table) -> None:
    """Rows are taken as they stand, so numbers and dates must not skip, repeat or go back."""
    cells = table.body.cells([table.found["period"]])
    number = cells["text"].str.extract(r"^[A-Za-z]* ?([0-9]{1,4})(\.0*)?$").cast(pl.Int64)
    if not number.has_nulls():
        is_new_year = (number == 1) & number.shift().is_in([12, 13, 52, 53])
        wrong = (number.diff() != 1) & ~is_new_year
        if number[0] != 1:
            table.reading.note(table.place, f"{cells['text'][0]!r} is period 1 in a plan")
    else:
        dates = parse_dates(cells["text"], table.reading.settings.date_order)["time"]
        wrong = (dates.diff() <= 0).fill_null(False)
    table.report(
        cells.filter(wrong), "{} does not follow the period above; list each once, in order"
    )


def _settle_period(products: Table, forecast: Table) -> None:
    reading = products.reading
    words = words_of(forecast.headers[forecast.found["period"]])
    reading.set_defaults(
        {"time_unit": next((TIME_WORDS[w] for w in words if w in TIME_WORDS), None)}
    )
    if named_unit(products, "holding_cost").time and not reading.settings.time_unit:
        fix = "the length of a period is not known; give it, as in --set time_unit=week"
        products.header_problem(products.found["holding_cost"], fix)


def _capacity_unit(products: Table, forecast: Table) -> TimeUnit:
    """Any unit will do where none is named, since nothing is then converted."""
    unit = named_unit(forecast, "capacity").time
    if unit is None and any(named_unit(products, name).time for name in _MACHINE_TIMES):
        fix = "products name their time unit, so name this one too, as in 'capacity (h)'"
        forecast.header_problem(forecast.found["capacity"], fix)
    plain = [n for n in _MACHINE_TIMES if n in products.found and not named_unit(products, n).time]
    if unit and plain:
        products.reading.note(products.place, f"took {listing(plain)} in {unit}s, as capacity is")
    return unit or "hour"


def _read_forecast(table: Table, names: Names) -> tuple[list[float], dict[str, list[float]]]:
    places: dict[str, int] = {}
    for index in table.others:
        header = table.headers[index]
        name = names.find(header) or names.find(re.sub(r" ?[(\[].*[)\]]$", "", header))
        if name and places.setdefault(name, index) != index:
            table.header_problem(index, f"a second column for {name!r}; keep one")
    if missing := [name for name in names.known if name not in places]:
        table.reading.problem(table.place, f"no column for product {listing(missing)}; add each")
    table.note_unused(used=list(places.values()))
    cells = table.numbers([table.found["capacity"], *places.values()])
    table.report(cells.filter(pl.col("value") < 0), "{} is negative; correct it")
    if empty := cells["value"].null_count():
        table.reading.note(table.place, f"counted {empty:,} empty cells as no demand")
    values = np.nan_to_num(cells["value"].to_numpy()).clip(0).reshape(1 + len(places), -1)
    return values[0].tolist(), dict(zip(places, values[1:].tolist(), strict=True))
