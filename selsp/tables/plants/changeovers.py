"""Changeovers by product or by group, as a matrix or as rows of from, to, time and cost."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from selsp.core.errors import InputError
from selsp.core.timeline import Floats, Ints
from selsp.tables import columns
from selsp.tables.plants.matrices import read_matrix
from selsp.tables.reading import Reading
from selsp.tables.records import records
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table, columns_named, find_table
from selsp.tables.values.names import Names
from selsp.tables.values.numbers import scaled


class Item(NamedTuple):
    """What the products table says of a product's setups."""

    name: str
    group: str | None
    setup_time: float | None
    setup_cost: float | None


class Changeovers:
    """The times and costs between labels, which are products and groups."""

    def __init__(self, items: Sequence[Item], reading: Reading) -> None:
        self.items, self.reading = items, reading
        groups = [item.group for item in items if item.group]
        self.labels = Names([item.name for item in items] + groups)
        self._index = {label: index for index, label in enumerate(self.labels.known)}
        self._given: dict[str, tuple[str, Floats]] = {}

    def read(self, sheet: Sheet, what: str) -> None:
        """Take in a table. A matrix holds `what`, which is "time" or "cost"."""
        named = (columns_named(row, columns.CHANGEOVERS) for row in sheet.top[:10])
        if any({"from", "to"} < names for names in named):
            self._read_rows(find_table(sheet, columns.CHANGEOVERS, self.reading))
        else:
            self._read_matrix(sheet, what)

    def matrix(self, what: str) -> list[list[float]] | None:
        """From each product to each, where a product's own entry comes before its group's."""
        if what not in self._given:
            return None
        place, given = self._given[what]
        own = np.array([self._index[item.name] for item in self.items])
        group = np.array([self._index[item.group or item.name] for item in self.items])
        usual = np.array([getattr(item, f"setup_{what}") for item in self.items], dtype=float)
        within_group = np.where(group[:, None] == group, 0.0, np.nan)
        sources = [given[np.ix_(rows, to)] for rows in (own, group) for to in (own, group)]
        values = np.where(np.eye(len(own), dtype=bool), 0.0, np.nan)
        for source in (*sources, usual, within_group):
            values = np.where(np.isnan(values), source, values)
        if not np.isnan(usual).all():
            self.reading.note(place, f"products' setup_{what} counts only where this gives none")
        if (given[own, own] > 0).any():
            self.reading.note(place, f"took the {what} from a product to itself as 0")
        self._report_missing(place, what, np.argwhere(np.isnan(values)))
        return np.nan_to_num(values).tolist()  # type: ignore[no-any-return]

    def _new(self, place: str, what: str) -> Floats:
        if what in self._given:
            raise InputError(f"{place}: {self._given[what][0]} gives the {what}s too; keep one")
        self._given[what] = place, np.full((len(self._index),) * 2, np.nan)
        return self._given[what][1]

    def _read_rows(self, table: Table) -> None:
        table.drop_label_rows()
        table.note_unused(columns.CHANGEOVERS)
        filled = [w for w in ("time", "cost") if w in table.found and table.texts(w).count()]
        given = {what: self._new(table.place, what) for what in filled}
        seen: dict[tuple[int, int], str] = {}
        for place, fields, _ in records(table, ["from", "to"]):
            with self.reading.collecting(place):
                pair = self._place_of(fields.get("from", "")), self._place_of(fields.get("to", ""))
                if seen.setdefault(pair, place) != place:
                    raise InputError(f"the same changeover as {seen[pair]}; keep one")
                for what in given.keys() & fields.keys():
                    given[what][pair] = np.nan_to_num(fields[what])
                    if fields[what] < 0:
                        raise InputError(f"the {what} is negative; correct it")

    def _place_of(self, label: str) -> int:
        return self._index[self.labels.require("product or group", label)]

    def _read_matrix(self, sheet: Sheet, what: str) -> None:
        down, across, values, unit = read_matrix(sheet, self.labels, self.reading)
        kind = f"{what}s in {unit}s" if unit and what == "time" else f"{what}s"
        self.reading.columns[sheet.place] = f"{kind} from {len(down)} rows to {len(across)} columns"
        if what == "time":
            factor = self.reading.setup_factor(sheet.name, unit)
            values = scaled(pl.Series(values.ravel()), factor).to_numpy().reshape(values.shape)
        places = ([self._index[label] for label in labels] for labels in (down, across))
        self._new(sheet.place, what)[np.ix_(*places)] = values

    def _report_missing(self, place: str, what: str, pairs: Ints) -> None:
        if len(pairs):
            names = [f"{self.items[a].name} to {self.items[b].name}" for a, b in pairs[:5]]
            more = f" and {len(pairs) - 5:,} more" if len(pairs) > 5 else ""
            self.reading.problem(
                place,
                f"no {what} from {', from '.join(names)}{more}; fill in each (0 for none), "
                f"or give products a column setup_{what} for the rest",
            )
