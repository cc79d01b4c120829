"""The rows of one file, in the columns that its layout uses, each kept or left out for a reason."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from selsp.core.timeline import Floats
from selsp.tables import limits
from selsp.tables.history.layouts.fields import BLANK, LINE_PREFIX, Field
from selsp.tables.history.layouts.layout import Layout
from selsp.tables.history.layouts.periods import YEAR, Numbered, in_year, numbered
from selsp.tables.reading import MOST_PROBLEMS
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table
from selsp.tables.values.dates import split_clock

Flags = NDArray[np.bool_]

_TOTAL = r"(?i)\b(sub-?)?(totals?|sum|summe|gesamt\w*|totale|totaal|result|ergebnis)\b|合计|итого"


class LeftOut(NamedTuple):
    """The rows that one reason removed."""

    reason: str
    rows: list[int]
    """The numbers of the first few."""
    size: int
    quantity: float
    fix: str = ""
    """What to do if they are most of the quantity. Empty if the user's conditions removed them."""


def by_text(column: pl.Series, read: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """What `read` makes of each cell of a categorical column. It sees each distinct text once."""
    distinct = column.drop_nulls().unique()
    codes = distinct.to_physical().to_numpy()
    places = np.zeros(codes.max(initial=0) + 1, dtype=np.uint32)
    places[codes] = np.arange(len(codes))
    return read(distinct.cast(pl.String)).gather(pl.Series(places).gather(column.to_physical()))


def holds(column: pl.Series, pattern: str) -> Flags:
    """Which cells of a categorical column match a pattern."""
    return by_text(column, lambda text: text.str.contains(pattern)).fill_null(False).to_numpy()


class Rows:
    """`frame` has `row`, `date`, `clock`, `product` and each watched column under its index.

    Text is categorical, so a row takes a few bytes however long its cells are.
    """

    def __init__(
        self, table: Table, layout: Layout, blocks: Iterable[Sheet], watched: Sequence[int]
    ) -> None:
        self.table, self.layout, self.reading = table, layout, table.reading
        self._watched = watched
        self._parents = _parent_columns(table, layout)
        frames, texts, stored, height = [], [], [], 0
        for block in blocks:
            height += block.text.height
            self._check_size(height)
            frames.append(self._labels(block := self._padded(block)))
            texts.append(block.text.select(_coded(pl.col(str(i))) for i in layout.values))
            if block.numbers is not None:
                stored.append(block.numbers.select(map(str, layout.values)).to_numpy())
        self.frame = pl.concat(frames, rechunk=True)
        self._cells = pl.concat(pl.concat(texts).get_columns(), rechunk=True)
        self._read_values(np.concatenate(stored).T.ravel() if stored else None)
        self.kept: Flags = np.ones(height, dtype=bool)
        self.left_out: list[LeftOut] = []
        self._continue_orders()

    def column(self, index: int) -> pl.Series:
        """A watched column."""
        return self.frame[str(index)]

    def leave_out(self, rows: Flags, reason: str, fix: str = "", *, counts: bool = True) -> None:
        """Remove rows. A total's quantity never was demand, so it `counts` for nothing."""
        rows = rows & self.kept
        if rows.any():
            quantity = float(np.nansum(abs(self.values[rows]))) * counts
            numbers = self.frame["row"].gather(np.flatnonzero(rows)[:8]).to_list()
            self.left_out.append(LeftOut(reason, numbers, int(rows.sum()), quantity, fix))
            self.kept &= ~rows

    def fill_down(self, rows: Flags, names: Iterable[str]) -> None:
        """Give these rows the cells of the nearest other row above, where their own are empty."""
        above = np.maximum.accumulate(np.where(rows, 0, np.arange(len(rows))))
        for name in names:
            column = self.frame[name]
            self.frame = self.frame.with_columns(column.fill_null(column.gather(above)))

    def report(self, rows: Flags, column: int, text: pl.Series | None, problem: str) -> None:
        """One problem for each of the first of these rows that are kept."""
        some = np.flatnonzero(rows & self.kept)[: MOST_PROBLEMS + 1]
        cells = {"row": self.frame["row"].gather(some), "column": [column] * len(some)}
        shown = [None] * len(some) if text is None else text.gather(some).cast(pl.String)
        self.table.report(pl.DataFrame(cells | {"text": shown}), problem)

    def quantity_holds(self, pattern: str) -> Flags:
        """The rows in which any quantity's text matches."""
        return np.asarray(holds(self._cells, pattern).reshape(self.values.T.shape).any(axis=0))

    def check_numbers(self) -> None:
        """Report the cells of kept rows that are no number."""
        kept = np.tile(self.kept, len(self.layout.values)) & self._is_odd
        some = np.flatnonzero(kept)[:100_000]
        column, row = np.divmod(some, len(self.kept))
        places = {
            "row": self.frame["row"].gather(row),
            "column": np.asarray(self.layout.values)[column],
            "text": self._cells.gather(some).cast(pl.String),
        }
        parsed = self._parsed.drop("column")
        self.table.checked(pl.DataFrame(places).join(parsed, on="text", maintain_order="left"))
        del self._cells, self._is_odd

    def _check_size(self, height: int) -> None:
        place, fix = self.table.place, "Split the history by product"
        limits.require_at_most(limits.HISTORY_ROWS, height, "rows or more", place, fix)
        cells = height * len(self.layout.values)
        limits.require_at_most(limits.CELLS, cells, "quantities or more", place, fix)

    def _padded(self, block: Sheet) -> Sheet:
        """The block with every column of the header, and with its cells beyond that reported."""
        part, width = copy(self.table), len(self.table.headers)
        absent = (pl.lit(None, pl.String).alias(str(i)) for i in range(block.width, width))
        part.body = replace(block, text=block.text.with_columns(absent))
        part.headers = self.table.headers + [""] * (block.width - width)
        part.note_unused(used=self.used)
        return part.body

    @property
    def used(self) -> set[int]:
        """The columns that are read, or are left out with a reason of their own."""
        return {*self.layout.values, *self._label_columns, *self.layout.left_out, *self._watched}

    @property
    def _label_columns(self) -> list[int]:
        product = [] if self.layout.product is None else [self.layout.product]
        return [one.index for one in self.layout.dates] + product

    def _labels(self, block: Sheet) -> pl.DataFrame:
        layout, text = self.layout, block.text
        date = split_clock(_date_text(text, layout.dates))
        product = pl.lit(None, pl.String) if layout.product is None else pl.col(str(layout.product))
        sides = sorted({0, 1, 2, *self.used} & set(range(block.width)) - set(layout.values))
        is_blank = [pl.col(str(index)).is_null() for index in self._parents]
        named = [*self._label_columns, *layout.values[:3]]
        repeats = (pl.col(str(i)).fill_null("") == self.table.headers[i] for i in named)
        return text.select(
            "row",
            *(_coded(pl.col(str(index))) for index in self._watched),
            date=_coded(pl.lit(date["day"])),
            clock=date["clock"],
            product=_coded(product),
            says_total=pl.any_horizontal(
                False, *(pl.col(str(i)).str.contains(_TOTAL) for i in sides)
            ).fill_null(False),
            is_header=pl.all_horizontal(repeats).fill_null(False),
            continues=2 * pl.sum_horizontal(0, *is_blank) > len(is_blank),
        )

    def _read_values(self, stored: Floats | None) -> None:
        """`values` has a row for each row, with NaN where a cell is empty or is no number."""
        if stored is not None:
            self._cells = self._cells.set(pl.Series(~np.isnan(stored)), None)
        distinct = self._cells.drop_nulls().unique().cast(pl.String).rename("text").to_frame()
        self._parsed = self.table.parsed(
            distinct.with_columns(column=0, stored=pl.lit(None, pl.Float64))
        )
        is_odd = pl.col("value").is_null() | pl.col("percent") | pl.col("assumed")
        values = self._looked_up(pl.col("value")).to_numpy(writable=True)
        self._is_odd = self._looked_up(is_odd).fill_null(False).to_numpy()
        if stored is not None:
            values = np.where(np.isnan(stored), values, stored)
        shape = len(self.layout.values), self.frame.height
        self.values: Floats = values.reshape(shape).T
        is_filled = self._cells.is_not_null().to_numpy() | ~np.isnan(values)
        self.is_empty: Flags = ~is_filled.reshape(shape).any(axis=0)

    def _looked_up(self, figure: pl.Expr) -> pl.Series:
        def read(text: pl.Series) -> pl.Series:
            found = (
                text.rename("text")
                .to_frame()
                .join(self._parsed, "text", "left", maintain_order="left")
            )
            return found.select(figure).to_series()

        return by_text(self._cells, read)

    def _continue_orders(self) -> None:
        """Odoo and Shopify give an order's date and status on its first line only."""
        continues = self.frame["continues"].to_numpy()
        if continues.any():
            own = [str(index) for index in self._watched if not _is_of_line(self.table, index)]
            self.fill_down(continues, ["date", "clock", *own])
            text = f"read {continues.sum():,} rows as further lines of the order above them"
            self.reading.note(self.table.place, text)


def _coded(text: pl.Expr) -> pl.Expr:
    return pl.when(~text.str.contains(BLANK)).then(text).cast(pl.Categorical)


def _is_of_line(table: Table, index: int) -> bool:
    return bool(LINE_PREFIX.match(table.headers[index]))


def _parent_columns(table: Table, layout: Layout) -> list[int]:
    """Where headers mark the columns of an order's lines: the order's own that are filled."""
    if layout.kind != "lines" or not _is_of_line(table, layout.values[0]):
        return []
    return [i for i, cell in enumerate(table.body.top[0]) if cell and not _is_of_line(table, i)]


def _date_text(text: pl.DataFrame, dates: Sequence[Field]) -> pl.Series:
    """Each row's date, joined from its parts if it has several."""
    if len(dates) < 2:
        return (
            text[str(dates[0].index)] if dates else pl.Series([None] * text.height, dtype=pl.String)
        )
    parts = text.select(str(one.index) for one in dates)
    distinct = parts.drop_nulls().unique()
    joined = pl.Series("date", [_joined(row, dates) for row in distinct.rows()], pl.String)
    return parts.join(distinct.with_columns(joined), parts.columns, "left", maintain_order="left")[
        "date"
    ]


def _joined(cells: Sequence[str], parts: Sequence[Field]) -> str:
    year, periods = YEAR.fullmatch(cells[0]), [numbered(cell) for cell in cells[1:]]
    numbers = [period.number for period in periods if period]
    if not year or len(numbers) < len(periods):
        return " ".join(cells)
    return "-".join([in_year(year[1], Numbered(parts[1].part, numbers[0])), *map(str, numbers[1:])])
