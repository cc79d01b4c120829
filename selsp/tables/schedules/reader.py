"""Today's stock, open orders, a forecast and fixed runs, each from a file of its own."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from selsp.core.errors import InputError
from selsp.line.plant import Plant
from selsp.line.scheduling.outlook import Need
from selsp.line.scheduling.runs import MAX_RUNS, FixedRun
from selsp.tables import columns, limits
from selsp.tables.headers import Column, match_header
from selsp.tables.history.history import History
from selsp.tables.history.reader import load_history
from selsp.tables.plants.products import open_table
from selsp.tables.reading import Reading, listing
from selsp.tables.records import Record, records
from selsp.tables.sheets.files import choose_sheet, open_sheets
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table, columns_named
from selsp.tables.values.dates import parse_dates
from selsp.tables.values.names import Names

_EPOCH = datetime(1970, 1, 1)
_NOON = 12.0
_FORECAST = Column("forecast", "forecast quantity, forecast qty, demand forecast")
_SHARED_SETTINGS = {"decimal", "date_order", "encoding"}


def read_start(text: str, reading: Reading) -> datetime:
    """A date, with or without a time of day."""
    days, is_ambiguous = parse_dates(pl.Series([text.strip()]), reading.settings.date_order).row(0)
    if days is None:
        fault = "can be read in two ways" if is_ambiguous else "is not a date"
        raise InputError(f"{text!r:.60} {fault}; write 2027-03-15, or 2027-03-15T14:00")
    return _moment(days)


def with_stock(plant: Plant, path: Path, reading: Reading) -> Plant:
    """The plant with the stock in a file. Rows of one product, such as its batches, are added."""
    table = _open(path, "stock, products", columns.STOCKS, reading, "product", "stock")
    stocks: dict[str, float] = {}
    for _, (_, fields, _) in _of_the_plant(table, ("product", "stock"), plant):
        if fields["product"] in stocks:
            reading.note(table.place, "added up the rows of each product that has several")
        stocks[fields["product"]] = stocks.get(fields["product"], 0.0) + fields["stock"]
    reading.check()
    if missing := [name for name in plant.names if name not in stocks]:
        raise InputError(f"{table.place}: has no stock of {listing(missing)}; add rows, 0 for none")
    return plant.replace(
        products=[item.replace(stock=stocks[item.name]) for item in plant.products]
    )


def read_orders(path: Path, plant: Plant, reading: Reading) -> list[Need]:
    """An order with no time of day is due at the calendar's hour of sales, or else at noon."""
    required = ("product", "due", "quantity")
    table = _open(path, "orders, open orders", columns.ORDERS, reading, *required)
    hour = plant.calendar.sales_hour if plant.calendar else None
    dates, orders = table.dates("due"), []
    for index, (place, fields, _) in _of_the_plant(table, required, plant):
        if fields["quantity"] < 0:
            reading.problem(place, "the quantity is negative; delete the row, or add it to stock")
        elif (due := dates[index]) is not None:
            due += 0 if due % 1 else (_NOON if hour is None else hour) / 24
            orders.append(Need(fields["product"], fields["quantity"], _moment(due)))
    reading.check()
    _require_some(orders, table.place)
    return orders


def read_forecast(path: Path, plant: Plant, reading: Reading, has_history: bool) -> list[Need]:
    """It is read as a sales history is, and with the same settings unless there is a history."""
    shared = _SHARED_SETTINGS if has_history else None
    own = Reading(reading.settings.model_dump(include=shared, exclude_none=True))
    own.infer("quantity_column", _forecast_header(path, own))
    try:
        history = load_history(path, own).of_products(plant.names, own)
    except InputError as error:
        if not has_history:
            raise
        raise InputError(
            f"{error}\nBeside --history, settings for a layout are the history's. "
            "Give the forecast the columns product, date and quantity."
        ) from None
    finally:
        reading.notes += own.notes
    _require_some(history.names, history.place)
    edges, totals = _edges(history), history.totals().clip(min=0)
    return [
        Need(history.names[product], float(quantity), edges[period], edges[period + 1])
        for (product, period), quantity in np.ndenumerate(totals)
    ]


def read_fixed(path: Path, plant: Plant, reading: Reading) -> list[FixedRun]:
    """In the order of their rows, or of their times if all have one."""
    table = _open(path, "fixed, runs, schedule", columns.FIXED_RUNS, reading, "product", "quantity")
    limits.require_at_most(MAX_RUNS, table.body.text.height, "runs", table.place, "Fix fewer")
    times = {name: table.dates(name) for name in ("setup_start", "start") if name in table.found}
    names, runs = Names(plant.names), []
    for index, (place, fields, is_sound) in enumerate(records(table, ("product", "quantity"))):
        typed = {name: _moment(day) for name, days in times.items() if (day := days[index])}
        with reading.collecting(place):
            if is_sound and fields["quantity"] <= 0:
                raise InputError("the quantity must be positive; correct it or delete the row")
            if is_sound:
                product = names.require("product", fields["product"])
                runs.append(FixedRun(product, fields["quantity"], **typed))
    reading.check()
    if all(run.start or run.setup_start for run in runs):
        runs.sort(key=lambda run: run.start or run.setup_start or _EPOCH)
    return runs


def _open(
    path: Path, titles: str, known: Sequence[Column], reading: Reading, *required: str
) -> Table:
    def score(sheet: Sheet) -> int:
        return max((len(columns_named(row, known)) for row in sheet.top), default=0)

    return open_table(choose_sheet(path, reading, titles, score), known, reading, *required)


def _of_the_plant(table: Table, required: Sequence[str], plant: Plant) -> list[tuple[int, Record]]:
    """The sound rows of the plant's products, under its names for them, each with its index."""
    names, kept, others = Names(plant.names), [], dict[str, None]()
    for index, row in enumerate(records(table, required)):
        if row.is_sound and (name := names.find(row.fields["product"])):
            row.fields["product"] = name
            kept.append((index, row))
        elif row.is_sound:
            others[row.fields["product"]] = None
    if others:
        table.reading.note(table.place, f"warning: left out {listing(others)} (not in products)")
    return kept


def _require_some(found: Sequence[object], place: str) -> None:
    if not found:
        raise InputError(f"{place}: none of its products is in the plant; use the same names")


def _forecast_header(path: Path, reading: Reading) -> str | None:
    """The header that says "forecast", which a history would not take for its quantity."""
    if path.is_dir():
        return None
    rows = (row for load in open_sheets(path, reading).values() for row in load().top)
    headers = (row for row in rows if len(columns_named(row, columns.HISTORY)) == 2)
    return next((cell for row in headers for cell in row if match_header(cell, [_FORECAST])), None)


def _edges(history: History) -> list[datetime]:
    """The beginning of each period, and the end of the last."""
    if history.start is None:
        raise InputError(f"{history.place}: a forecast for a schedule needs dates; add them")
    (unit, length), counts = history.period, np.arange(history.periods + 1)
    if unit in ("month", "year"):
        months = np.datetime64(history.start, "M") + counts * length * (12 if unit == "year" else 1)
        days = months.astype("datetime64[D]")
    else:
        days = np.datetime64(history.start) + counts * length * (7 if unit == "week" else 1)
    edges: list[date] = days.tolist()
    return [datetime.combine(day, time()) for day in edges]


def _moment(days: float) -> datetime:
    return _EPOCH + timedelta(seconds=round(days * 86_400))
