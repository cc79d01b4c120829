"""A from/to matrix among titles, label rows and rows for other products."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import polars as pl

from selsp.core.errors import InputError
from selsp.core.timeline import Floats
from selsp.tables.headers import bracketed_words
from selsp.tables.reading import Reading, listing
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table
from selsp.tables.values.names import Names
from selsp.tables.values.numbers import looks_numeric
from selsp.tables.values.units import TIME_WORDS, TimeUnit, words_of

_MARK = r"(?i)^(x+|n/?a|\W+)$"
_NONE = rf"^0([.,]0*)?$|{_MARK}"
_PLAIN_UNIT = re.compile("secs|seconds|mins?|minutes|hrs|hours|days")


class Matrix(NamedTuple):
    """Values from the labels `down` the side to those `across` the top, NaN where empty."""

    down: list[str]
    across: list[str]
    values: Floats
    unit: TimeUnit | None


def read_matrix(sheet: Sheet, labels: Names, reading: Reading) -> Matrix:
    """The part of a sheet that lies in the rows and columns of known labels."""
    sheet = _with_side(sheet, labels, reading)
    table, side = _find(sheet, labels, reading)
    _check_corner(table, side, labels)
    headers = {
        index: header for index, header in enumerate(table.headers) if header and index != side
    }
    sides = dict(zip(table.rows, table.body.column(side).fill_null(""), strict=True))
    across, down = _known(table, "column", headers, labels), _known(table, "row", sides, labels)
    table.body = table.body.where(table.body.text["row"].is_in(list(down)))
    table.note_unused(used=[side, *headers])
    table.body = _without_diagonal_marks(table.body, down, across)
    cells = table.numbers(list(across))
    table.report(cells.filter(pl.col("value") < 0), "{} is negative; correct it")
    values = cells["value"].fill_nan(0).to_numpy().reshape(len(across), len(down)).T
    titles = [cell for row in sheet.top[: table.header_index] for cell in row if cell]
    unit = _unit_in([table.headers[side], *titles, sheet.name])
    return Matrix(list(down.values()), list(across.values()), values, unit)


def _unit_in(texts: Iterable[str]) -> TimeUnit | None:
    for text in texts:
        words = words_of(text)
        after_in = [word for before, word in pairwise(words) if before == "in"]
        # A lone "week" is more often a date than a unit, and "(D)" part of a product's name.
        bracketed = [word for word in bracketed_words(text) if len(word) > 1 or word == "h"]
        for word in (*bracketed, *after_in, *filter(_PLAIN_UNIT.fullmatch, words)):
            if word in TIME_WORDS:
                return TIME_WORDS[word]
    return None


def _with_side(sheet: Sheet, labels: Names, reading: Reading) -> Sheet:
    """A square of values under a row of labels gets those labels down its side too."""
    across = [_count(row, labels) for row in sheet.top]
    if max(across, default=0) < 2:
        return sheet
    index = across.index(max(across))
    header, body = sheet.top[index], sheet.below(index)
    used = [i for i, cell in enumerate(header) if cell or body.column(i).count()]
    if len(used) != body.text.height or not all(header[i] for i in used):
        return sheet
    first = body.column(used[0]).drop_nulls()
    is_values = (looks_numeric(first) | first.str.contains(_MARK)).all()
    if not is_values or (not labels.find(header[used[0]]) and _count(first, labels) > 1):
        return sheet
    is_zero = body.text.select(
        pl.col(map(str, used)).str.contains(_NONE).fill_null(True)
    ).to_numpy()
    if is_zero.any(axis=1).all() and not is_zero.diagonal().all():
        raise InputError(
            f"{sheet.place}: the labels down the side are missing, and the zeros show that the "
            "rows are not in the header's order; add a first column of labels"
        )
    reading.note(sheet.place, "has no labels down its side, so took the rows in the header's order")
    side = pl.Series(str(sheet.width), [None] * (index + 1) + [header[i] for i in used], pl.String)
    if sheet.numbers is not None:
        empty = pl.lit(None, pl.Float64).alias(side.name)
        sheet = replace(sheet, numbers=sheet.numbers.with_columns(empty))
    return replace(sheet, text=sheet.text.with_columns(side))


def _find(sheet: Sheet, labels: Names, reading: Reading) -> tuple[Table, int]:
    """The table under the row with the most labels, and its column with the most."""
    across = [_count(row, labels) for row in sheet.top]
    if max(across, default=0):
        table = Table(sheet, across.index(max(across)), reading)
        edges = sorted({*range(sheet.width)[:10], *range(sheet.width)[-3:]})
        down = {
            index: _count(table.body.column(index).drop_nulls().unique(), labels) for index in edges
        }
        if max(down.values()):
            # Numbered products also turn up among the values, but not under a blank corner.
            return table, max(down, key=lambda i: (down[i], not labels.find(table.headers[i])))
    raise InputError(
        f"{sheet.place}: found neither the columns from, to and time, nor a matrix with "
        f"products or groups ({listing(labels.known, 3)}) along its top and down its side"
    )


def _count(cells: Iterable[str], labels: Names) -> int:
    return len({labels.find(cell) for cell in cells} - {None})


def _check_corner(table: Table, side: int, labels: Names) -> None:
    corner, place = table.headers[side], table.cell(table.header_number, side)
    if labels.find(corner):
        raise InputError(f"{place}: the header lacks its corner; insert an empty cell here")
    if re.match(r"(?i)\W*to\b.*\bfrom\b", corner):
        raise InputError(f"{place}: rows must be 'from' and columns 'to'; then write from/to here")


def _known(table: Table, kind: str, found: dict[int, str], labels: Names) -> dict[int, str]:
    """The rows or columns that stand for a product or group, by their place in the sheet."""
    places: dict[str, int] = {}
    for place, text in found.items():
        if (label := labels.find(text)) and places.setdefault(label, place) != place:
            raise InputError(f"{table.place}: there are two {kind}s for {text!r}; keep one")
    if others := [text for text in found.values() if not labels.find(text)]:
        table.reading.note(table.place, f"left out {kind} {listing(others)} (not in products)")
    return {place: label for label, place in places.items()}


def _without_diagonal_marks(body: Sheet, down: dict[int, str], across: dict[int, str]) -> Sheet:
    """People fill the diagonal with an x or the like."""
    row_of = {label: row for row, label in down.items()}
    cells = (
        pl.when((pl.col("row") != row_of[label]) | ~pl.col(str(index)).str.contains(_MARK)).then(
            str(index)
        )
        for index, label in across.items()
        if label in row_of
    )
    return replace(body, text=body.text.with_columns(cells))
