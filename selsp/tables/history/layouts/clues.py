"""What a table shows of its layout. What the user's options say is certain."""

from collections.abc import Mapping, Sequence

from selsp.core.errors import InputError
from selsp.tables.headers import key_of
from selsp.tables.history.layouts.fields import Field, fields_of
from selsp.tables.history.layouts.header import ignored_columns, index_of, title_of
from selsp.tables.history.layouts.periods import Block, blocks_in, numbered
from selsp.tables.history.layouts.roles import (
    Pick,
    Strength,
    pick_date,
    pick_product,
    pick_quantity,
)
from selsp.tables.reading import listing
from selsp.tables.table import Table

_PARTS = (("year", "month", "day"), ("year", "week"), ("year", "month"), ("year", "quarter"))
_NEEDS_MORE = {"day": ("year", "month", "week"), "week": ("month",), None: ("year",)}
"""A part of a date does not stand alone beside these, since it starts again in each of them."""


class Clues:
    """The likeliest columns for each role, and the runs of periods in the header."""

    def __init__(self, table: Table, above: Sequence[Sequence[str]]) -> None:
        self.table, self.settings = table, table.reading.settings
        self.titles = [cell for row in above for cell in row if cell] + table.headers[:1]
        self.ignored = ignored_columns(table)
        self.by_index = {one.index: one for one in fields_of(table)}
        self.fields = [one for one in self.by_index.values() if one.index not in self.ignored]
        headers = ["" if i in self.ignored else header for i, header in enumerate(table.headers)]
        self.blocks = blocks_in(headers, above[-1] if above else ())
        self.chosen_block = self._chosen_block()
        date, product = self.chosen("date_column"), self.chosen("product_column")
        quantity = None if self.chosen_block else self.chosen("quantity_column")
        taken = [pick.options[0] for pick in (date, product, quantity) if pick]
        self.date = date or pick_date(self.without(taken))
        self.dates = self._with_parts(self.date.options[0]) if self.date.options else []
        self.product = product or pick_product(self.without([*taken, *self.dates]))
        named = self.product.options[:1] if self.product.strength else []
        self.quantity = quantity or pick_quantity(self.without([*taken, *self.dates, *named]))

    def chosen(self, setting: str) -> Pick | None:
        """The column that a setting names."""
        if not (name := getattr(self.settings, setting)):
            return None
        index = index_of(self.table, name)
        return Pick([self.by_index.get(index, Field(index, ""))], Strength.NAMED)

    def without(self, taken: Sequence[Field]) -> list[Field]:
        """The other columns."""
        indices = {one.index for one in taken}
        return [one for one in self.fields if one.index not in indices]

    def title(self, field: Field) -> str:
        """What an option must say to name the column."""
        return title_of(self.table, field.index)

    def dates_with(self, date: Field) -> list[Field]:
        """One option for the date, with any columns that complete it."""
        return self.dates if date in self.dates else self._with_parts(date)

    def require_whole_dates(self) -> None:
        """Refuse days or weeks that are counted within longer periods but lack a part."""
        parts = self._parts()
        is_lone = len(self.dates) == 1 and _is_part(self.dates[0])
        lacks_part = is_lone and parts.keys() & _NEEDS_MORE.get(self.dates[0].part, ())
        if lacks_part or (parts.get("week") in self.dates and _restarts_monthly(parts)):
            titles = sorted({one.title for one in (*parts.values(), *self.dates)})
            raise InputError(
                f"{self.table.place}: cannot tell the dates from the columns {listing(titles)}; "
                "add a column date"
            )

    def _chosen_block(self) -> Block | None:
        """`quantity_column` names a run of periods by its first header or by its stem."""
        name = self.settings.quantity_column
        if not name or self.settings.layout not in (None, "rows") or self.settings.date_column:
            return None
        by_header = [b for b in self.blocks if name == title_of(self.table, b.columns[0])]
        by_stem = [b for b in self.blocks if b.stem and key_of(name) == key_of(b.stem)]
        return next(iter(by_header + by_stem * (name not in self.table.headers)), None)

    def _parts(self) -> dict[str, Field]:
        return {one.part: one for one in reversed(self.fields) if one.part}

    def _with_parts(self, date: Field) -> list[Field]:
        parts = self._parts()
        for names in _PARTS:
            if _is_part(date) and date.part in names and parts.keys() >= set(names):
                return [date if name == date.part else parts[name] for name in names]
        return [date]


def _restarts_monthly(parts: Mapping[str, Field]) -> bool:
    """Whether the weeks are counted within their months."""
    if "month" not in parts:
        return False
    cells = zip(
        map(numbered, parts["week"].cells), map(numbered, parts["month"].cells), strict=True
    )
    return any(
        week and month and week.number < 4 and 1 < month.number < 12 for week, month in cells
    )


def _is_part(date: Field) -> bool:
    return date.kind != "date" and all(len(cell) < 5 for cell in date.filled if cell.isdecimal())
