"""Workbooks in which users' text stays text."""

import io
import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import xlsxwriter

from selsp.core.model import BasePlan, Scalar
from selsp.core.score import Score
from selsp.tables.plans.reader import ORIGINAL, original_cells
from selsp.tables.plans.score_rows import Row, product_rows, summary_row

Grid = Sequence[Sequence[Scalar]]
"""A header and the rows under it."""

_SHARES = {
    "service",
    "service_target",
    "service_gap",
    "cycle_service",
    "fill_rate",
    "order_service",
}


def plan_workbook(plan: BasePlan, score: Score) -> bytes:
    """plan.xlsx: the plan, which may be edited and scored again, and its result."""
    sheets = {
        "plan": _grid(plan.rows()),
        "summary": [("figure", "value"), *summary_row(plan, score).items()],
        "products": _grid(product_rows(score)),
        ORIGINAL: [[cell] for cell in original_cells(plan)],
    }
    return workbook(sheets, hidden=[ORIGINAL])


def workbook(
    sheets: Mapping[str, Grid], hidden: Collection[str] = (), text_columns: Collection[str] = ()
) -> bytes:
    """An .xlsx file. What is later typed under one of the `text_columns` keeps its zeros."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        formats = {
            "header": book.add_format({"bold": True, "bottom": 1}),
            "text": book.add_format({"num_format": "@"}),
            "share": book.add_format({"num_format": "0.0%"}),
            "amount": book.add_format({"num_format": "#,##0.00"}),
        }
        for name, grid in sheets.items():
            sheet = book.add_worksheet(name)
            _lay_out(sheet, grid, formats, text_columns)
            _fill(sheet, grid, formats)
            if name in hidden:
                sheet.hide()
    return file.getvalue()


def _grid(rows: list[Row]) -> Grid:
    return [list(rows[0]), *(list(row.values()) for row in rows)] if rows else []


def _lay_out(
    sheet: Any, grid: Grid, formats: Mapping[str, Any], text_columns: Collection[str]
) -> None:
    sheet.freeze_panes(1, 0)
    for index, cells in enumerate(zip(*grid, strict=False)):
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        style = formats["text"] if cells[0] in text_columns else None
        sheet.set_column(index, index, min(max(longest + 2, 14), 100), style)


def _fill(sheet: Any, grid: Grid, formats: Mapping[str, Any]) -> None:
    for row, cells in enumerate(grid):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):  # Never `write`, which turns text into formulas and links.
                sheet.write_string(row, column, cell, formats["text" if row else "header"])
            elif cell is not None and math.isfinite(cell):
                label = cells[0] if grid[0][0] == "figure" else grid[0][column]
                kind = (
                    "share"
                    if label in _SHARES
                    else "amount"
                    if isinstance(cell, float) and abs(cell) >= 1
                    else ""
                )
                sheet.write_number(row, column, cell, formats.get(kind))
