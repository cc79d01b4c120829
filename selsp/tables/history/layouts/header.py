"""Finding a history's header, and the columns that the user's options name."""

import re
from collections.abc import Sequence

from selsp.core.errors import InputError, unknown_name
from selsp.tables.headers import key_of
from selsp.tables.history.layouts.fields import NUMBER, Field
from selsp.tables.history.layouts.periods import blocks_in
from selsp.tables.history.layouts.roles import (
    Strength,
    date_evidence,
    product_evidence,
    quantity_evidence,
)
from selsp.tables.reading import Reading
from selsp.tables.sheets.sheet import Sheet, column_letter
from selsp.tables.table import Table
from selsp.tables.values.dates import is_date

_CELLS = 60
"""How much of a row is weighed."""


def table_in(sheet: Sheet, reading: Reading) -> Table:
    """The rows under the header that the user gave, or under the row that is most like one."""
    if not sheet.top:
        raise InputError(f"{sheet.place}: the sheet is empty; fill it in")
    if number := reading.settings.header_row:
        rows = sheet.text["row"][: len(sheet.top)].to_list()
        if number not in rows:
            raise InputError(f"{sheet.place}: row {number} is blank or too far down for a header")
        index = rows.index(number)
    else:
        index = _header_row(sheet, reading)
    table = _with_two_rows(sheet, index, reading) or Table(sheet, index, reading)
    if table.body.text.is_empty():
        raise InputError(f"{table.place}: there are no rows under the header; fill some in")
    return table


def _with_two_rows(sheet: Sheet, index: int, reading: Reading) -> Table | None:
    """A pivot table has a row of periods, and under each its measures, such as Qty and Value."""
    for upper in {max(index - 1, 0), index} & set(range(len(sheet.top) - 1)):
        periods, measures = sheet.top[upper : upper + 2]
        blocks = [block for block in blocks_in(periods) if block.is_plain]
        under = {measures[i] for i in blocks[0].columns} if blocks else set()
        if len(under) == 1 and re.search(r"[^\W\d]", min(under)) and not _has_figures(measures):
            table, period = Table(sheet, upper + 1, reading), ""
            for column in range(blocks[0].columns[0], sheet.width):
                period = periods[column] or period
                table.headers[column] = f"{period} {measures[column]}".strip()
            table.headers = [
                own or above for own, above in zip(table.headers, periods, strict=True)
            ]
            table.header_index = upper
            return table
    return None


def likeliest_header(sheet: Sheet) -> tuple[int, set[str]]:
    """How much a sheet is like a history, and the words of the row that is most like its header."""
    dated = sum(any(is_date(cell) for cell in row[:10]) for row in sheet.top)
    header = max(sheet.top, key=_roles_named, default=[])
    words = {key_of(cell) for cell in header if cell and not _has_figures([cell])}
    return dated + 100 * _roles_named(header), words


def index_of(table: Table, name: str) -> int:
    """The column with this header, in any case and spacing, or else with this letter."""
    if (index := _find(table, name)) is None:
        error = unknown_name("column", name, filter(None, table.headers))
        raise InputError(f"{table.place}, row {table.header_number}: {error}")
    return index


def ignored_columns(table: Table) -> list[int]:
    """The columns of `ignore_columns`, whose headers may hold commas themselves."""
    parts, indices = table.reading.settings.ignore_columns.split(","), []
    while parts:
        counts = (n for n in range(len(parts), 1, -1) if ",".join(parts[:n]) in table.headers)
        count = next(counts, 1)
        name, parts = ",".join(parts[:count]).strip(), parts[count:]
        if name:
            indices.append(index_of(table, name))
    return indices


def title_of(table: Table, index: int) -> str:
    """What an option must say to name a column."""
    header = table.headers[index]
    return header if header and table.headers.index(header) == index else column_letter(index)


def _find(table: Table, name: str) -> int | None:
    headers, key = table.headers, key_of(name)
    if name in headers:
        return headers.index(name)
    if key and key in (keys := [key_of(header) for header in headers]):
        return keys.index(key)
    letters = [column_letter(index) for index in range(len(headers))]
    return letters.index(name) if name in letters else None


def _header_row(sheet: Sheet, reading: Reading) -> int:
    settings = reading.settings
    names = settings.date_column, settings.product_column, settings.quantity_column
    chosen = {key_of(name) for name in names if name and not re.fullmatch("[A-Z]{1,2}", name)}
    filled = [sum(map(bool, row)) for row in sheet.top]
    wide = [i for i, count in enumerate(filled) if 2 * count >= max(filled)]
    wide = [index for index in wide if filled[index] >= min(2, max(filled) - 1)]
    scores = {
        index: (len(chosen & set(map(key_of, row))) if chosen else 0, _roles_named(row))
        for index, row in enumerate(sheet.top)
        if index in wide or (chosen and filled[index] > 1)
    }
    best = max(scores, key=lambda index: (scores[index], filled[index] * any(scores[index])))
    # One vague word in a row of data must not outweigh a header above it.
    row = sheet.top[best]
    if scores[best] > (0, 1) or (any(scores[best]) and not _is_data(row, sheet.top[best + 1 :])):
        return best
    first = next((i for i in wide[:-1] if not _is_title(sheet.top, i)), wide[0])
    if settings.layout is None and _is_data(sheet.top[first], sheet.top[first + 1 :]):
        number = sheet.text["row"][first]
        raise InputError(
            f"{sheet.place}: there is no header; add one, such as date, product, quantity. "
            f"If row {number} is the header, use {reading.advice(header_row=number)}"
        )
    return first


def _roles_named(row: Sequence[str]) -> int:
    """A run of periods stands for both the date and the quantity, unless it is a row of data."""
    cells = [cell for cell in row[:_CELLS] if re.search(r"[^\W\d]", cell)]
    fields = [Field(0, cell) for cell in cells]
    has_date, has_product, has_quantity = (
        any(evidence(field)[0] for field in fields)
        for evidence in (date_evidence, product_evidence, quantity_evidence)
    )
    blocks = [block for block in blocks_in(row[:_CELLS]) if block.is_plain]
    periods = {index for block in blocks for index in block.columns}
    rest = [cell for index, cell in enumerate(row[:_CELLS]) if index not in periods]
    if periods and not _has_figures(rest) and (len(periods) > 2 or has_product):
        return 2 + has_product
    named = has_date + has_product + has_quantity
    return min(named, 1) if any(map(is_date, row[:_CELLS])) else named


def _has_figures(row: Sequence[str]) -> bool:
    return any(NUMBER.fullmatch(cell) or is_date(cell) for cell in row[:_CELLS])


def _is_title(rows: Sequence[Sequence[str]], index: int) -> bool:
    """Whether a fuller row of nothing but words follows."""
    row, below = rows[index], rows[index + 1]
    return sum(map(bool, below)) > sum(map(bool, row)) and not _has_figures(below)


def _is_data(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether a row has a date, or a number wherever the rows below have numbers."""
    if any(map(is_date, row[:20])):
        return True
    if any(product_evidence(Field(0, cell))[0] == Strength.NAMED for cell in row[:20]):
        return False
    columns = enumerate(zip(*(cells[:_CELLS] for cells in below), strict=True))
    figures = [i for i, cells in columns if Field(i, "", cells).kind in ("number", "date")]
    return bool(figures) and all(NUMBER.fullmatch(row[index]) for index in figures)
