"""A grid of cells, the same whether it came from a text file or from a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl
from xlsxwriter.utility import xl_col_to_name

from selsp.tables.sheets.csv_out import unguarded

TOP_ROWS = 50
"""How far down a header is looked for."""
_UNTIDY = r"[^ -~]|  |^[ =']| $"


@dataclass(frozen=True)
class Sheet:
    """Trimmed text in columns "0", "1", ..., beside each `row`'s number. No row is blank."""

    place: str
    """The file, and the sheet if it has several, for messages."""
    name: str
    text: pl.DataFrame
    numbers: pl.DataFrame | None = None
    """The cells that a workbook stores as numbers, in the shape of `text`."""
    separator: str | None = None

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.text.width - 1

    @cached_property
    def top(self) -> list[list[str]]:
        """The first rows, with "" for an empty cell."""
        return [[cell or "" for cell in row] for row in self.text[:TOP_ROWS].drop("row").rows()]

    def column(self, index: int) -> pl.Series:
        """One column's text."""
        return self.text[str(index)]

    def where(self, keep: pl.Series) -> "Sheet":
        """Some of the rows."""
        numbers = None if self.numbers is None else self.numbers.filter(keep)
        return replace(self, text=self.text.filter(keep), numbers=numbers)

    def below(self, index: int) -> "Sheet":
        """The rows after the one at `index`."""
        return self.where(self.text["row"] > self.text["row"][index])

    def cells(self, columns: Sequence[int]) -> pl.DataFrame:
        """Columns one below the other, as `row`, `column`, `text` and `stored` number."""
        names = [str(column) for column in columns]
        place = pl.int_range(len(names) * self.text.height, eager=True) // max(self.text.height, 1)
        stored = None if self.numbers is None else pl.concat(self.numbers[names].get_columns())
        return pl.DataFrame(
            {
                "row": pl.concat([self.text["row"]] * len(names), rechunk=True),
                "column": pl.Series(columns, dtype=pl.Int32).gather(place),
                "text": pl.concat(self.text[names].get_columns(), rechunk=True),
            }
        ).with_columns(stored=pl.lit(stored, dtype=pl.Float64))

    def cell(self, row: int, column: int, header: str = "") -> str:
        """A cell's place, for messages."""
        title = f" ({header:.40})" if header else ""
        return f"{self.place}, row {row}, column {column_letter(column)}{title}"


def column_letter(index: int) -> str:
    """The column's name in a spreadsheet."""
    return str(xl_col_to_name(index))


def new_sheet(
    place: str,
    name: str,
    cells: pl.DataFrame,
    numbers: pl.DataFrame | None = None,
    separator: str | None = None,
    first_row: int = 1,
) -> Sheet:
    """Number the rows of a grid of text, tidy its cells and drop its blank rows."""
    text = pl.DataFrame({"0": []}, {"0": pl.String}) if cells.is_empty() else cells
    untidy = text.select(pl.all().str.contains(_UNTIDY).any()).row(0)
    names = [name for name, is_untidy in zip(text.columns, untidy, strict=True) if is_untidy]
    text = text.with_columns(_tidy(pl.col(names))).select(pl.when(pl.all() != "").then(pl.all()))
    filled = text.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    numbered = text.with_row_index("row", first_row)
    return Sheet(place, name, numbered, numbers, separator).where(filled)


def _tidy(cell: pl.Expr) -> pl.Expr:
    spaced = cell.str.replace_all(r"[\s\p{Cc}\u200b\ufeff]{2,}|[^\S ]|[\p{Cc}\u200b\ufeff]", " ")
    # Exports write ="007" to keep the zeros.
    bare = spaced.str.strip_chars().str.replace(r'^="([^"]*)"$', "${1}")
    return unguarded(bare).str.normalize("NFC")
