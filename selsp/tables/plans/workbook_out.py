"""Workbooks in which users' text stays text."""

import io
import math
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

import xlsxwriter

from selsp.core.model import BasePlan, Scalar
from selsp.core.score import Score
from selsp.tables.plans.reader import CONTROL, ORIGINAL, original_cells
from selsp.tables.plans.score_rows import Row, product_rows, summary_row, without_empty_columns
from selsp.tables.plans.settings import settings_of

Grid = Sequence[Sequence[Scalar | date]]
"""A header and the rows under it."""

_SHARES = {
    "service",
    "service_target",
    "service_gap",
    "cycle_service",
    "fill_rate",
    "order_service",
    "chance of running out",
}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "words": {"text_wrap": True, "valign": "top"},
    "header": {"bold": True, "bottom": 1},
    "text": {"num_format": "@"},
    "share": {"num_format": "0.0%"},
    "whole": {"num_format": "#,##0"},
    "date": {"num_format": "ddd yyyy-mm-dd"},
    "moment": {"num_format": "ddd yyyy-mm-dd hh:mm"},
    "amount": {"num_format": "#,##0.00"},
}
_LEAST_COLUMNS, _COLUMN_WIDTH = 7, 18
_HOW_TO_EDIT = (
    "The settings are on the sheet control. To try a change, edit that or the sheet plan, and give "
    "this file to selsp simulate. On those sheets, times are in {}s."
)


class Printed(NamedTuple):
    """A plan as a report states it."""

    title: str
    words: Sequence[str]
    rows: Sequence[Row]
    meanings: Mapping[str, str]
    """Of each setting."""
    stock: Sequence[Row]
    """Further figures of each product."""
    unit: str
    """The plant's time unit."""


def plan_workbook(plan: BasePlan, score: Score, printed: Printed | None = None) -> bytes:
    """plan.xlsx: the plan, which may be edited and scored again, and its result."""
    meanings = printed.meanings if printed else {}
    settings = [(n, value, owner, meanings.get(n)) for n, value, owner in settings_of(plan)]
    products = product_rows(score)
    if printed:
        products = [row | more for row, more in zip(products, printed.stock, strict=True)]
    sheets: dict[str, Grid | Printed | None] = {
        "plan": _grid(plan.rows()),
        CONTROL: [("setting", "value", "product", "meaning"), *settings] if settings else None,
        "policy": printed,
        "summary": [("figure", "value"), *summary_row(plan, score).items()],
        "products": _grid(without_empty_columns(products)),
        ORIGINAL: [[cell] for cell in original_cells(plan)],
    }
    return workbook({n: sheet for n, sheet in sheets.items() if sheet is not None}, [ORIGINAL])


def workbook(
    sheets: Mapping[str, Grid | Printed],
    hidden: Collection[str] = (),
    text_columns: Collection[str] = (),
) -> bytes:
    """An .xlsx file. What is later typed under one of the `text_columns` keeps its zeros."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        formats = {name: book.add_format(style) for name, style in _STYLES.items()}
        for name, content in sheets.items():
            sheet = book.add_worksheet(name)
            if isinstance(content, Printed):
                _print(sheet, content, formats)
            else:
                sheet.freeze_panes(1, 0)
                _lay_out(sheet, content, formats, text_columns)
                _fill(sheet, content, formats)
            if name in hidden:
                sheet.hide()
    return file.getvalue()


def _print(sheet: Any, printed: Printed, formats: Mapping[str, Any]) -> None:
    """A page to read, on which the workbook opens. It is locked, since edits would not count."""
    width = max([_LEAST_COLUMNS, *map(len, printed.rows)])
    sheet.set_column(0, width - 1, _COLUMN_WIDTH)
    sheet.write_string(0, 0, printed.title, formats["title"])
    for row, text in enumerate([*printed.words, _HOW_TO_EDIT.format(printed.unit)], 1):
        sheet.merge_range(row, 0, row, width - 1, "", formats["words"])
        sheet.write_string(row, 0, text, formats["words"])
        sheet.set_row(row, 15 * math.ceil(len(text) / (width * _COLUMN_WIDTH)) + 6)
    _fill(sheet, _grid(printed.rows), formats, top=len(printed.words) + 3)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.protect(options={"format_columns": True, "format_rows": True})
    sheet.activate()


def _grid(rows: Sequence[Row]) -> Grid:
    return [list(rows[0]), *(list(row.values()) for row in rows)] if rows else []


def _lay_out(
    sheet: Any, grid: Grid, formats: Mapping[str, Any], text_columns: Collection[str]
) -> None:
    for index, cells in enumerate(zip(*grid, strict=False)):
        longest = max((len(str(cell)) for cell in cells if isinstance(cell, str | date)), default=0)
        style = formats["text"] if cells[0] in text_columns else None
        sheet.set_column(index, index, min(max(longest + 3, 14), 100), style)


def _fill(sheet: Any, grid: Grid, formats: Mapping[str, Any], top: int = 0) -> None:
    for row, cells in enumerate(grid):
        for column, cell in enumerate(cells):
            if isinstance(cell, str | bool):  # `write` would turn text into formulas and links.
                text = cell if isinstance(cell, str) else str(cell).lower()
                sheet.write_string(top + row, column, text, formats["text" if row else "header"])
            elif isinstance(cell, date):
                style = formats["moment" if isinstance(cell, datetime) else "date"]
                sheet.write_datetime(top + row, column, cell, style)
            elif cell is not None and math.isfinite(cell):
                label = cells[0] if grid[0][0] == "figure" else grid[0][column]
                sheet.write_number(top + row, column, cell, formats.get(_style(label, cell)))


def _style(label: Scalar | date, number: float) -> str:
    if label in _SHARES:
        return "share"
    if abs(number) < 1 or label == "value":  # A setting shows all its digits.
        return ""
    is_units = str(label).endswith("_stock") and abs(number) >= 100
    return "whole" if is_units or number == round(number) else "amount"
