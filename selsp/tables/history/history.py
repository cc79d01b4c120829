"""A sales history, whatever the layout of its file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl

from selsp.core.timeline import DemandHistory, Floats, Ints, Series
from selsp.tables.reading import Reading, listing
from selsp.tables.values.names import Names
from selsp.tables.values.units import TimeUnit


class Period(NamedTuple):
    """The stretch of time that one date of a history stands for."""

    unit: TimeUnit
    length: int = 1

    @property
    def name(self) -> str:
        """For messages."""
        if self.length == 1:
            return self.unit
        return "quarter" if self == ("month", 3) else f"{self.length}-{self.unit} period"

    def duration(self, reading: Reading) -> float:
        """In the plant's time unit."""
        return self.length * reading.factor("duration", self.unit)


@dataclass(frozen=True)
class History:
    """Sales over a number of `periods` in a row."""

    place: str
    names: Sequence[str]
    lines: pl.DataFrame
    """A sale's `product` (its index), `time` (in periods from the start) and `quantity`."""
    periods: int
    period: Period
    start: date | None
    is_order_lines: bool
    has_plant_names: bool = False

    def totals(self) -> Floats:
        """Sales by product and period, with 0 where there were none."""
        product, time, quantity = self._arrays()
        cells = product.astype(np.int64) * self.periods + time.astype(np.int64)
        sums = np.bincount(cells, quantity, len(self.names) * self.periods)
        return sums.astype(float, copy=False).reshape(len(self.names), self.periods)

    def of_products(self, names: Sequence[str], reading: Reading) -> "History":
        """The sales of a plant's products, under the plant's names for them."""
        known = Names(names)
        found = [known.find(name) for name in self.names]
        own = replace(self._renamed(found), has_plant_names=True)
        if others := [name for name, new in zip(self.names, found, strict=True) if not new]:
            kept, whole = (float(one.lines["quantity"].abs().sum()) for one in (own, self))
            share = f"{1 - kept / (whole or 1):.1%} of the quantity"
            reading.note(self.place, f"left out {listing(others)} (not in products), {share}")
        return own

    def with_case_merged(self, reading: Reading) -> "History":
        """With names that differ only in letter case as one product, spelt as it comes first."""
        first: dict[str, str] = {}
        names = [first.setdefault(name.casefold(), name) for name in self.names]
        others = [name for name, own in zip(self.names, names, strict=True) if name != own]
        if not others or self.has_plant_names or reading.settings.letter_case == "keep":
            return self
        fix = f"{reading.advice(letter_case='keep')} keeps them apart"
        reading.note(self.place, f"added {listing(others)} to the same name in another case; {fix}")
        return self._renamed(names)

    def _renamed(self, names: Sequence[str | None]) -> "History":
        """With a new name for each product. Those without one are left out."""
        index_of = {name: i for i, name in enumerate(dict.fromkeys(filter(None, names)))}
        indices = pl.Series([index_of.get(name or "") for name in names], dtype=pl.Int32)
        lines = self.lines.with_columns(product=indices.gather(self.lines["product"]))
        return replace(self, names=list(index_of), lines=lines.drop_nulls("product"))

    def demand(self, names: Sequence[str], reading: Reading) -> DemandHistory:
        """The orders of a plant's products, to replay in its time unit. Returns are left out."""
        own = self.of_products(names, reading)
        period = self.period.duration(reading)
        lines = own.lines.filter(pl.col("quantity") > 0).sort("time", maintain_order=True)
        orders = dict.fromkeys(names, Series(np.empty(0), np.empty(0)))
        for (index,), sales in lines.partition_by("product", as_dict=True).items():
            times, quantities = sales["time"].to_numpy(), sales["quantity"].to_numpy()
            orders[own.names[index]] = Series(times * period, quantities.copy())
        return DemandHistory(orders, self.periods * period, self.start)

    def _arrays(self) -> tuple[Ints, Floats, Floats]:
        lines = self.lines
        return lines["product"].to_numpy(), lines["time"].to_numpy(), lines["quantity"].to_numpy()
