"""A sales history from an export, or from a folder of them.

Each file's layout is weighed (`layouts/`) and its rows are sorted out (`sales.py`). Here the files
are joined, their dates become periods, and the signs are settled.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from selsp.core.errors import InputError
from selsp.tables import limits
from selsp.tables.history.calendars import Calendar, read_calendar
from selsp.tables.history.history import History
from selsp.tables.history.rows import by_text
from selsp.tables.history.sales import Sales, read_sales
from selsp.tables.history.signs import settle_signs
from selsp.tables.history.sources import tables_of
from selsp.tables.history.summary import merge_notes, require_most_is_kept, summarise
from selsp.tables.reading import Reading


def load_history(path: Path, reading: Reading) -> History:
    """The sales in a file or folder. The reading's first notes say what was understood."""
    first_note = len(reading.notes)
    files = [read_sales(next(blocks), blocks, reading) for blocks in tables_of(path, reading)]
    place = str(path) if len(files) > 1 else files[0].table.place
    merge_notes(files, place, first_note, reading)
    left_out = [part for file in files for part in file.left_out]
    if not any(file.dates.height for file in files):
        reading.check()
        reasons = "; ".join(dict.fromkeys(part.reason for part in left_out))
        raise InputError(f"{place}: no sales are left to read{f' ({reasons})' if reasons else ''}")
    calendar = read_calendar(files, place, reading)
    reading.check()
    names = list(dict.fromkeys(name for file in files for name in file.names))
    periods = int(calendar.places.max()) + 1
    _check_size(len(names), periods, place)
    lines = _lines(files, names, calendar, place, reading)
    is_issues = all(file.is_issues for file in files)
    lines, returns = settle_signs(lines, is_issues, calendar.period, place, reading)
    is_order_lines = all(file.is_order_lines for file in files)
    history = History(place, names, lines, periods, calendar.period, calendar.start, is_order_lines)
    summarise(history, files, calendar, returns, reading)
    require_most_is_kept(history, left_out)
    return history


def _check_size(products: int, periods: int, place: str) -> None:
    fix = "Check that this is the product column, or split the history"
    limits.require_at_most(limits.HISTORY_PRODUCTS, products, "products", place, fix)
    fix = "Check the first and the last date, or split the history by product"
    limits.require_at_most(limits.CELLS, products * periods, "products times periods", place, fix)


def _lines(
    files: Sequence[Sales], names: list[str], calendar: Calendar, place: str, reading: Reading
) -> pl.DataFrame:
    entries = pl.concat([file.entries for file in files])
    numbers = pl.int_range(len(names), dtype=pl.Int32, eager=True)
    lines = entries.select(
        "quantity",
        product=by_text(entries["product"], lambda text: text.replace_strict(names, numbers)),
        time=by_text(
            entries["date"], lambda text: text.replace_strict(calendar.texts, calendar.places)
        ),
    )
    if len(files) > 1 and reading.settings.overlap == "stop":
        _check_overlap(lines, files, place, reading)
    # A sale without a time of day falls in its period's middle.
    has_clock = calendar.period.name == "day" and (entries["clock"] > 0).any()
    return lines.with_columns(time=pl.col("time") + (entries["clock"] if has_clock else 0.5))


def _check_overlap(
    lines: pl.DataFrame, files: Sequence[Sales], place: str, reading: Reading
) -> None:
    """Two exports that cover the same days give the same totals for them, and two stores do not."""
    origin = np.repeat(
        np.arange(len(files), dtype=np.int16), [file.entries.height for file in files]
    )
    totals = lines.with_columns(file=origin).group_by("file", "product", "time").sum()
    shared = totals.filter(pl.len().over("product", "time") > 1)
    same = shared.filter(pl.len().over("product", "time", pl.col("quantity").round(6)) > 1)
    if 2 * same.height > shared.height:
        pair = same.group_by("product", "time").agg(pl.col("file").sort()).sort("time", "product")
        one, other = (files[index].table.place for index in pair["file"][0][:2])
        raise InputError(
            f"{place}: {one} and {other} seem to hold the same sales, which would count twice. "
            "Remove them from one file; if they are other sales, use "
            f"{reading.advice(overlap='add')}"
        )
