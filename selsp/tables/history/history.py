"""A sales history, whatever the layout of its file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from selsp.core.timeline import DemandHistory, Floats, Ints, Series
from selsp.tables.reading import Reading, listing
from selsp.tables.values.names import Names
from selsp.tables.values.units import TimeUnit


@dataclass(frozen=True)
class History:
    """Sales over `periods` days, weeks or months (the `grain`) in a row."""

    place: str
    names: Sequence[str]
    lines: pl.DataFrame
    """A sale's `product` (its index), `time` (in periods from the start) and `quantity`."""
    periods: int
    grain: TimeUnit
    is_order_lines: bool

    def totals(self) -> Floats:
        """Sales by product and period, with 0 where there were none."""
        product, time, quantity = self._arrays()
        cells = product * self.periods + time.astype(np.int64)
        sums = np.bincount(cells, quantity, len(self.names) * self.periods)
        return sums.astype(float, copy=False).reshape(len(self.names), self.periods)

    def of_products(self, names: Sequence[str], reading: Reading) -> "History":
        """The sales of a plant's products, under the plant's names for them."""
        known = Names(names)
        found = [known.find(name) for name in self.names]
        if others := [name for name, own in zip(self.names, found, strict=True) if not own]:
            reading.note(self.place, f"left out {listing(others)} (not in products)")
        index_of = {name: i for i, name in enumerate(dict.fromkeys(filter(None, found)))}
        indices = pl.Series([index_of.get(name or "") for name in found], dtype=pl.Int64)
        lines = self.lines.with_columns(product=indices.gather(self.lines["product"]))
        return replace(self, names=list(index_of), lines=lines.drop_nulls("product"))

    def demand(self, names: Sequence[str], reading: Reading) -> DemandHistory:
        """The orders of a plant's products, to replay in its time unit. Returns are left out."""
        own = self.of_products(names, reading)
        period = reading.convert("the history", "duration", self.grain)
        lines = own.lines.filter(pl.col("quantity") > 0).sort("time", maintain_order=True)
        orders = dict.fromkeys(names, Series(np.empty(0), np.empty(0)))
        for (index,), sales in lines.partition_by("product", as_dict=True).items():
            times, quantities = sales["time"].to_numpy(), sales["quantity"].to_numpy()
            orders[own.names[index]] = Series(times * period, quantities.copy())
        return DemandHistory(orders, self.periods * period)

    def _arrays(self) -> tuple[Ints, Floats, Floats]:
        lines = self.lines
        return lines["product"].to_numpy(), lines["time"].to_numpy(), lines["quantity"].to_numpy()
