"""A sheet with its header found, whose columns are read as names and numbers."""

import re
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches

import polars as pl

from selsp.core.errors import InputError
from selsp.tables.headers import Column, Match, key_of, match_header
from selsp.tables.reading import MOST_PROBLEMS, Reading, listing
from selsp.tables.sheets.sheet import Sheet, column_letter
from selsp.tables.values.dates import parse_dates
from selsp.tables.values.numbers import DASHES, parse_numbers
from selsp.tables.values.units import UNIT_WORDS, words_of

TOTAL = r"(?i)^(grand |sub-?)?(totals?|sum|summe|gesamt|totale|totaal):?$"


class Table:
    """The rows under a header. `found` gives the index of each column that was recognised."""

    def __init__(self, sheet: Sheet, header_row: int, reading: Reading) -> None:
        self.reading = reading
        self.place = sheet.place
        self.headers = list(sheet.top[header_row])
        self.header_index = header_row
        self.header_number: int = sheet.text["row"][header_row]
        self.body = sheet.below(header_row)
        self.found: dict[str, int] = {}
        self.matches: dict[str, Match] = {}

    @property
    def rows(self) -> list[int]:
        """Each row's number in the file."""
        return self.body.text["row"].to_list()

    @property
    def others(self) -> list[int]:
        """The columns that have a header and were not recognised."""
        taken = set(self.found.values())
        return [index for index, header in enumerate(self.headers) if header and index not in taken]

    def recognise(self, columns: Sequence[Column], reserved: Collection[str] = ()) -> None:
        """Match the headers. Of two for one column, the likelier name wins."""
        free = [index for index in self.others if self.headers[index] not in reserved]
        wanted = [column for column in columns if column.name not in self.found]
        matches = [(i, match) for i in free if (match := match_header(self.headers[i], wanted))]
        for index, match in sorted(matches, key=lambda pair: pair[1].rank):
            name = match.column.name
            if name not in self.found:
                self.found[name], self.matches[name] = index, match
            elif match.rank == self.matches[name].rank:
                first = column_letter(self.found[name])
                self.header_problem(index, f"column {first} gives {name} too; keep one of them")
        self.found = dict(sorted(self.found.items(), key=lambda item: item[1]))

    def drop_label_rows(self) -> None:
        """Take a row of units into the header, and leave out totals and repeated headers."""
        self.merge_units_row()
        labels = pl.col(list(map(str, self._text_columns or [0])))
        is_total = pl.any_horizontal(labels.str.contains(TOTAL))
        repeats = pl.all_horizontal(
            pl.col(str(i)) == self.headers[i] for i in {0, *self.found.values()}
        )
        self.drop_rows(is_total, "totals")
        self.drop_rows(repeats, "the header again")
        if self.body.text.is_empty():
            raise InputError(f"{self.place}: there are no rows under the header; fill some in")

    def drop_rows(self, condition: pl.Expr, reason: str) -> None:
        """Leave out some rows, and say so."""
        dropped = self.body.text.select(condition.fill_null(False)).to_series()
        if dropped.any():
            rows = listing(self.body.text["row"].filter(dropped))
            self.reading.note(self.place, f"left out row {rows} ({reason})")
            self.body = self.body.where(~dropped)

    def require(self, *names: str) -> None:
        """Refuse a table that lacks a column."""
        if missing := [name for name in names if name not in self.found]:
            raise InputError(
                f"{self.place}, row {self.header_number}: no column for {', '.join(missing)}. "
                f"The headers are {listing(filter(None, self.headers), 12)}; rename or add one"
            )

    def note_unused(self, columns: Sequence[Column] = (), used: Collection[int] = ()) -> None:
        """Say which columns are not read, and which of them look misspelt."""
        missing = [column.name for column in columns if column.name not in self.found]
        if unused := [self.headers[index] for index in self.others if index not in used]:
            self.reading.note(self.place, f"did not use column {listing(unused, 20)}")
        for header in unused:
            key = key_of(header)
            is_setup = re.search("setup|changeover", key) and "cost" not in key
            alike = ["setup_time"] if is_setup and "setup_time" in missing else []
            for name in get_close_matches(key, missing, n=1, cutoff=0.8) or alike:
                self.reading.note(self.place, f"if {header!r} is {name}, rename it")
        self._check_headless(used)

    def texts(self, name: str) -> pl.Series:
        """A column as it was typed."""
        return self.body.column(self.found[name])

    def dates(
        self, name: str, skipped: Sequence[bool] = (), expected: str = "a date"
    ) -> list[float | None]:
        """A column as days since 1970; None where a cell is empty, `skipped` or was reported."""
        cells = self.body.cells([self.found[name]])
        if skipped:
            cells = cells.with_columns(text=pl.when(~pl.Series(skipped)).then("text"))
        cells = cells.hstack(parse_dates(cells["text"], self.reading.settings.date_order))
        unread = pl.col("text").is_not_null() & pl.col("time").is_null() & ~pl.col("ambiguous")
        self.report(cells.filter(unread), f"{{}} is not {expected}; write one such as 2027-03-15")
        orders = " or ".join(self.reading.advice(date_order=order) for order in ("dmy", "mdy"))
        self.report(
            cells.filter("ambiguous").head(1), f"{{}} can be read in two ways; use {orders}"
        )
        return cells["time"].to_list()

    def numbers(self, columns: Sequence[int], shares: Collection[int] = ()) -> pl.DataFrame:
        """The columns' cells with their `value`, which is NaN where a problem was reported."""
        return self.checked(self.parsed(self.body.cells(columns)), shares)

    def parsed(self, cells: pl.DataFrame) -> pl.DataFrame:
        """Cells with their `value`, by the decimal mark that is set, shown or usual."""
        usual = "point" if self.body.separator == "," else None
        return parse_numbers(cells, self.reading.settings.decimal, usual)

    def checked(self, cells: pl.DataFrame, shares: Collection[int] = ()) -> pl.DataFrame:
        """Report the `parsed` cells that are no plain number."""
        text, value = pl.col("text"), pl.col("value")
        unread = text.is_not_null() & ~text.is_in(DASHES) & value.is_null()
        stray_percent = pl.col("percent") & ~pl.col("column").is_in(list(shares))
        self.report(
            cells.filter(unread & ~pl.col("ambiguous")),
            "{} is not a number; correct it, with any unit in the header",
        )
        self.report(cells.filter(stray_percent), "{} is a percentage; give a plain number")
        self.report(
            cells.filter("ambiguous").unique("column", keep="first", maintain_order=True),
            "{} may have a decimal mark or a thousands separator; "
            "settle it with --set decimal=point or --set decimal=comma",
        )
        for example in cells.filter("assumed", text.str.contains(","))["text"].head(1):
            self.reading.note(self.place, f"read {example} as thousands; else --set decimal=comma")
        return cells.with_columns(
            value=pl.when(unread | stray_percent).then(float("nan")).otherwise(value)
        )

    def report(self, cells: pl.DataFrame, problem: str) -> None:
        """One problem for each of the cells, whose text takes the place of {}."""
        some = cells.select("row", "column", "text").head(MOST_PROBLEMS + 1)
        for row, column, text in some.iter_rows():
            self.reading.problem(self.cell(row, column), problem.replace("{}", f"{text!r:.60}", 1))

    def report_empty(self, names: Iterable[str]) -> None:
        """One problem for each empty cell of columns that need a value."""
        cells = self.body.cells([self.found[name] for name in names])
        empty = pl.col("text").is_null() | pl.col("text").is_in(DASHES)
        self.report(cells.filter(empty), "the cell is empty; fill it in or delete the row")

    def header_problem(self, column: int, text: str) -> None:
        """A problem with a column as a whole."""
        self.reading.problem(self.cell(self.header_number, column), text)

    def cell(self, row: int, column: int) -> str:
        """A cell's place, for messages."""
        return self.body.cell(row, column, "".join(self.headers[column : column + 1]))

    def merge_units_row(self) -> None:
        """Take a row of units under the header into the header."""
        if not self.body.top or not self._is_units_row(units := self.body.top[0]):
            return
        for name, index in self.found.items():
            match = self.matches[name]
            if words := [] if match.unit_words else words_of(units[index]):
                self.matches[name] = match._replace(unit_words=words)
        self.reading.note(self.place, f"read row {self.body.text['row'][0]} as units")
        self.body = self.body.below(0)

    def _is_units_row(self, cells: list[str]) -> bool:
        """Whether the row holds units or dashes, but neither a number nor a name."""
        names = [
            cells[index] for index in self._text_columns if not cells[index].startswith(("(", "["))
        ]
        has_name = any(set(words_of(name)) - {"text", "date", "unit", "units"} for name in names)
        has_number = any(re.match(r"[-+]?[0-9]", cell) for cell in cells)
        has_unit = any(cell in DASHES or UNIT_WORDS.intersection(words_of(cell)) for cell in cells)
        return has_unit and not has_name and not has_number

    @property
    def _text_columns(self) -> list[int]:
        return [
            self.found[name] for name, match in self.matches.items() if match.column.kind == "text"
        ]

    def _check_headless(self, used: Collection[int]) -> None:
        last = max(index for index, header in enumerate(self.headers) if header)
        headless = [i for i, header in enumerate(self.headers) if not header and i not in used]
        for index in set(headless) - set(self.found.values()):
            cells = self.body.cells([index]).drop_nulls("text")
            if index > last and self.body.separator == ",":
                self.report(
                    cells,
                    "{} has no header; add one, or put a value that holds a comma in quotes",
                )
            elif not cells.is_empty():
                self.reading.note(
                    self.place, f"did not use column {column_letter(index)} (no header)"
                )


def find_table(
    sheet: Sheet, columns: Sequence[Column], reading: Reading, reserved: Collection[str] = ()
) -> Table:
    """The sheet's table. A header in `reserved` is never taken for one of the columns."""
    table = Table(sheet, header_row(sheet, columns), reading)
    table.recognise(columns, reserved)
    return table


def header_row(sheet: Sheet, columns: Sequence[Column]) -> int:
    """The index of the row that names the most columns. Title rows may come before it."""
    if not sheet.top:
        raise InputError(f"{sheet.place}: the sheet is empty; fill it in")
    scores = [_header_score(row, columns) for row in sheet.top]
    return scores.index(max(scores))


def _header_score(row: list[str], columns: Sequence[Column]) -> tuple[int, int]:
    """A title can hold a column's name too, but fills fewer cells."""
    named = len(columns_named(row, columns))
    return named, sum(map(bool, row)) if named else 0


def columns_named(row: Iterable[str], columns: Sequence[Column]) -> set[str]:
    """The columns that a row would give if it were the header."""
    words = (cell for cell in row if re.search(r"[^\W\d]", cell))
    return {match.column.name for cell in words if (match := match_header(cell, columns))}
