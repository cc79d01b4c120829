"""One reading of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from selsp.tables.history.layouts.fields import Field
from selsp.tables.history.layouts.header import title_of
from selsp.tables.reading import listing
from selsp.tables.table import Table


@dataclass(frozen=True)
class Layout:
    """Which columns, given by their index, hold what."""

    kind: Literal["lines", "single", "columns", "rows"]
    values: Sequence[int]
    """The columns of quantities."""
    dates: Sequence[Field] = ()
    """The column of dates, or those of a date's parts. Beside `labels`, that of the year."""
    product: int | None = None
    labels: Sequence[str] = ()
    """The period of each of the `values`, where a row is a product."""
    left_out: Mapping[int, str] = field(default_factory=dict)
    """The columns of a wide table that are not products, each with the reason."""

    def describe(self, table: Table) -> str:
        """The reading in words."""
        names = [title_of(table, index) for index in self.values]
        when = "year" if self.kind == "rows" else "date"
        roles = [f"{listing(one.title for one in self.dates)} as the {when}"] if self.dates else []
        if self.product is not None:
            roles.append(f"{title_of(table, self.product)!r} as the product")
        if self.kind == "columns":
            return f"a column a product ({listing(names, 4)}), with {(roles or ['no dates'])[0]}"
        start = ", ".join(roles) + " and " * bool(roles)
        if self.kind == "rows":
            return f"a row a product, with {start}{names[0]!r} to {names[-1]!r} as the periods"
        what = "order lines" if self.kind == "lines" else "the sales of one product"
        return f"{what}, with {start}{names[0]!r} as the quantity"


@dataclass(frozen=True)
class Candidate:
    """A layout, with what speaks for it and against it."""

    layout: Layout
    evidence: int
    """The sum of the strengths with which headers name the date, the product and the quantity."""
    doubts: Sequence[str]
    flags: Mapping[str, str]
    """The settings that choose it."""
