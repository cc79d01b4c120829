"""The readings that a table allows. One is taken only if it clearly wins."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from selsp.core.errors import InputError
from selsp.tables.headers import key_of
from selsp.tables.history.fields import Field, fields_of
from selsp.tables.history.header import ignored_columns, index_of, title_of
from selsp.tables.history.periods import YEAR, Block, blocks_in, numbered
from selsp.tables.history.roles import (
    Pick,
    Strength,
    pick_date,
    pick_product,
    pick_quantity,
    product_evidence,
    quantity_evidence,
)
from selsp.tables.reading import listing
from selsp.tables.table import TOTAL, Table

Kind = Literal["lines", "single", "columns", "rows"]

_MOST_OPTIONS = 3
_TOTAL_OF = re.compile(r"(?i)totals?[ _](sales|units|qty|quantity|demand)")
_PARTS = (("year", "month", "day"), ("year", "week"), ("year", "month"), ("year", "quarter"))


@dataclass(frozen=True)
class Layout:
    """One reading of a table. Columns are given by their index."""

    kind: Kind
    values: Sequence[int]
    """The columns of quantities."""
    dates: Sequence[Field] = ()
    """The column of dates, or those of a date's parts. Beside `labels`, that of the year."""
    product: int | None = None
    labels: Sequence[str] = ()
    """The period of each of the `values`, where a row is a product."""
    left_out: Mapping[int, str] = field(default_factory=dict)
    """The columns of a wide table that are not products, each with the reason."""
    evidence: int = 0
    doubts: Sequence[str] = ()
    flags: Mapping[str, str] = field(default_factory=dict)
    """The settings that choose this reading."""

    def describe(self, table: Table) -> str:
        """The reading in words."""
        names = [title_of(table, index) for index in self.values]
        roles = [f"{listing(f.title for f in self.dates)} as the date"] if self.dates else []
        if self.product is not None:
            roles.append(f"{title_of(table, self.product)!r} as the product")
        if self.kind == "columns":
            return f"a column a product ({listing(names, 4)}), with {(roles or ['no dates'])[0]}"
        if self.kind == "rows":
            roles.append(f"{names[0]!r} to {names[-1]!r} as the periods")
            return f"a row a product, with {', '.join(roles)}"
        roles.append(f"{names[0]!r} as the quantity")
        what = "order lines" if self.kind == "lines" else "the sales of one product"
        return f"{what}, with {', '.join(roles)}"


def choose_layout(table: Table, above: Sequence[Sequence[str]]) -> Layout:
    """The reading without doubts and with the most evidence. `above` are the rows of titles."""
    candidates = sorted(_Weighing(table, above).layouts(), key=lambda layout: -layout.evidence)
    sure = [layout for layout in candidates if not layout.doubts]
    if len(sure) == 1 or (sure and sure[0].evidence > sure[1].evidence):
        return sure[0]
    headers = listing(filter(None, table.headers), 12)
    if not candidates:
        raise InputError(
            f"{table.place}, row {table.header_number}: found no sales under the headers {headers}. "
            "A history needs quantities, and dates or periods in a column or along the header"
        )
    offered = (sure or candidates)[:6]
    cause = "; ".join(offered[0].doubts) or "it fits more than one layout"
    choices = [
        f"- {table.reading.advice(**layout.flags)}\n    reads {layout.describe(table)}"
        for layout in offered
    ]
    start = f"{table.place}: cannot tell how to read this table, as {cause}. Add the right options:"
    raise InputError("\n".join([start, *choices]))


class _Weighing:
    """The evidence in a table's headers and cells. What the user's options say is certain."""

    def __init__(self, table: Table, above: Sequence[Sequence[str]]) -> None:
        self.table, self.above, self.settings = table, above, table.reading.settings
        self.ignored = ignored_columns(table)
        self.all = {one.index: one for one in fields_of(table)}
        self.fields = [one for one in self.all.values() if one.index not in self.ignored]
        headers = ["" if i in self.ignored else header for i, header in enumerate(table.headers)]
        self.blocks = blocks_in(headers, above[-1] if above else ())
        self.stem = self._chosen_stem()
        date, product = self._chosen("date_column"), self._chosen("product_column")
        quantity = None if self.stem is not None else self._chosen("quantity_column")
        taken = [pick.options[0] for pick in (date, product, quantity) if pick]
        self.date = date or pick_date(self._but(taken))
        self.dates = self._with_parts(self.date.options[0]) if self.date.options else []
        self.product = product or pick_product(self._but([*taken, *self.dates]))
        named = self.product.options[:1] if self.product.strength else []
        self.quantity = quantity or pick_quantity(self._but([*taken, *self.dates, *named]))

    def layouts(self) -> list[Layout]:
        """The readings that the user's options allow."""
        settings = self.settings
        readings = {
            "lines": self._lines,
            "single": self._single,
            "rows": self._rows,
            "columns": self._columns,
        }
        if settings.layout:
            return list(readings[settings.layout]())
        barred = {
            *(("single", "columns") if settings.product_column else ()),
            *(("columns",) if settings.quantity_column else ()),
            *(("rows",) if settings.quantity_column and self.stem is None else ()),
            *(("lines", "single") if self.stem is not None else ()),
        }
        return [one for kind, read in readings.items() if kind not in barred for one in read()]

    def _chosen(self, setting: str) -> Pick | None:
        if not (name := getattr(self.settings, setting)):
            return None
        index = index_of(self.table, name)
        return Pick([self.all.get(index, Field(index, ""))], Strength.NAMED)

    def _chosen_stem(self) -> str | None:
        """`quantity_column` names a run of periods by its stem or its first header."""
        name = self.settings.quantity_column
        if not name or self.settings.layout in ("lines", "single") or self.settings.date_column:
            return None
        for block in self.blocks:
            is_first = name == title_of(self.table, block.columns[0])
            if is_first or (name not in self.table.headers and key_of(name) == key_of(block.stem)):
                return name
        return None

    def _but(self, taken: Sequence[Field]) -> list[Field]:
        indices = {one.index for one in taken}
        return [one for one in self.fields if one.index not in indices]

    def _title(self, one: Field) -> str:
        return title_of(self.table, one.index)

    def _with_parts(self, date: Field) -> list[Field]:
        """A column of months or weeks, with those that complete its dates."""
        if date.kind == "date" or any(len(cell) > 4 for cell in date.filled if cell.isdecimal()):
            return [date]
        parts = {str(one.part): one for one in reversed(self.fields) if one.part}
        for names in _PARTS:
            if date.part in names and parts.keys() >= set(names):
                return [date if name == date.part else parts[name] for name in names]
        longer = {"day": ("year", "month", "week"), "week": ("month",), None: ("year",)}
        if any(name in parts for name in longer.get(date.part, ())):
            raise InputError(
                f"{self.table.place}: cannot tell the dates from the columns "
                f"{listing(one.title for one in {*parts.values(), date})}; add a column date"
            )
        return [date]

    def _lines(self) -> Iterator[Layout]:
        date, product, quantity = picks = self.date, self.product, self.quantity
        if not date.options:
            self._refuse_undated()
            return
        doubts = [pick.doubt for pick in picks if pick.doubt]
        has_text = any(one.kind != "number" for one in product.options)
        evidence = sum(pick.strength for pick in picks) + has_text
        for day, name, amount in _variations(picks):
            flags = {"product_column": self._title(name), "quantity_column": self._title(amount)}
            flags |= (
                {"date_column": self._title(day)}
                if date.doubt or (not quantity.strength and self.blocks)
                else {}
            )
            dates = self._with_parts(day)
            yield Layout(
                "lines", [amount.index], dates, name.index, (), {}, evidence, doubts, flags
            )

    def _refuse_undated(self) -> None:
        is_named = min(self.product.strength, self.quantity.strength) >= Strength.HINTED
        if is_named and not self.blocks:
            raise InputError(
                f"{self.table.place}: no column holds dates, among "
                f"{listing(filter(None, self.table.headers), 12)}. Export one, or name it, as in "
                f"{self.table.reading.advice(date_column='HEADER')}"
            )

    def _single(self) -> Iterator[Layout]:
        is_chosen = self.settings.layout == "single"
        if self.product.strength and not is_chosen:
            return
        dates = self.date if self.date.options else Pick([Field(-1, "")])
        for day, amount in _variations([dates, self.quantity]):
            rest = [one.title for one in self.product.options if one != amount and not is_chosen]
            doubts = [pick.doubt for pick in (self.date, self.quantity) if pick.doubt]
            doubts += [f"{listing(rest)} may tell products apart"] if rest else []
            flags = {"layout": "single", "quantity_column": self._title(amount)}
            flags |= {"date_column": self._title(day)} if self.date.doubt else {}
            parts = self._with_parts(day) if self.date.options else []
            if parts or not rest:
                evidence = self.date.strength + self.quantity.strength - bool(rest)
                yield Layout("single", [amount.index], parts, None, (), {}, evidence, doubts, flags)

    def _columns(self) -> Iterator[Layout]:
        is_chosen = self.settings.layout == "columns"
        has_lines = self.product.strength and self.product.options[0].kind != "number"
        if not is_chosen and (has_lines or self.product.strength == Strength.NAMED):
            return
        others = self._but(self.dates)
        left_out = {one.index: why for one in others if (why := _why_no_product(one))}
        products = [one for one in others if one.index not in left_out]
        suspects = [] if is_chosen else _suspects(products, bool(self.dates))
        doubts = [self.date.doubt] if self.date.doubt else []
        doubts += [] if is_chosen else self._doubts_of_columns(others, suspects)
        values = [one.index for one in products if one not in suspects]
        flags = {"layout": "columns"}
        flags |= {"date_column": self._title(self.date.options[0])} if self.date.doubt else {}
        if suspects:
            ignored = [*self.ignored, *(one.index for one in suspects)]
            flags["ignore_columns"] = ",".join(title_of(self.table, i) for i in ignored)
        if len(values) > 1 or (values and (not doubts or not self.quantity.options[1:])):
            left_out |= dict.fromkeys(self.ignored, "as you asked")
            evidence = self.date.strength + (len(values) > 1) + 4 * (len(values) > 3)
            yield Layout("columns", values, self.dates, None, (), left_out, evidence, doubts, flags)

    def _doubts_of_columns(self, others: Sequence[Field], suspects: Sequence[Field]) -> list[str]:
        doubts = [f"{listing(one.title for one in suspects)} may not be products"] * bool(suspects)
        texts = [one for one in others if one.kind in ("text", "period") and not one.is_sparse]
        if labels := [one.title for one in texts if not (one.is_explained and self.dates)]:
            doubts.append(f"{listing(labels)} may name the products")
        is_split = self.ignored or self.settings.where
        if self.dates and not is_split and not {"hour", "time", "shift"} & {f.key for f in others}:
            dates = self.table.body.text.select(str(one.index) for one in self.dates).drop_nulls()
            repeats = dates.filter(dates.is_duplicated()).head(20).rows()
            if twice := [
                row for row in repeats if re.search("[0-9]", "".join(row)) or numbered(row[0])
            ]:
                doubts.append(f"{' '.join(twice[0])!r:.60} comes twice")
        return doubts + self._doubts_of_titles()

    def _doubts_of_titles(self) -> list[str]:
        """A pivot table says in a title what it adds up."""
        titles = [cell for row in self.above for cell in row] + self.table.headers[:1]
        sums = [Field(0, title) for title in titles if re.match("(?i)(sum|count) of ", title)]
        unsure = [one.header for one in sums if one.is_money or one.words[0] == "count"]
        return [f"{unsure[0]!r} may not be a quantity"] if unsure else []

    def _rows(self) -> Iterator[Layout]:
        blocks = _likeliest(self.blocks, self.all)
        if self.stem is not None:
            blocks = [
                b for b in self.blocks if self.stem == title_of(self.table, b.columns[0])
            ] or [b for b in blocks + self.blocks if key_of(b.stem) == key_of(self.stem)][:1]
        periods = {index for block in self.blocks for index in block.columns}
        sides = [one for one in self.fields if one.index not in periods]
        for block in blocks[:_MOST_OPTIONS]:
            years = [one for one in sides if _holds_years(one) and numbered(block.labels[0])][:1]
            product = self._product_of_rows([one for one in sides if one not in years], block)
            doubts = [product.doubt] if product.doubt else []
            doubts += self._doubts_of_block(block, blocks)
            for name in product.options[:_MOST_OPTIONS] or [None] * len(years):
                flags = {"layout": "rows"}
                flags |= {"product_column": self._title(name)} if name else {}
                flags["quantity_column"] = title_of(self.table, block.columns[0])
                # Order lines with a date, a product and a quantity have 12 or 13.
                evidence = 2 * Strength.NAMED + product.strength + block.is_plain
                index = name.index if name else None
                layout = Layout("rows", block.columns, years, index, block.labels)
                yield replace(
                    layout,
                    evidence=evidence if block.is_plain or product.strength else 0,
                    doubts=doubts,
                    flags=flags,
                )

    def _product_of_rows(self, sides: Sequence[Field], block: Block) -> Pick:
        pick = self._chosen("product_column") or pick_product(sides)
        if pick.strength:
            return pick
        labels = [one for one in sides if one.kind != "date" and one.index < block.columns[0]]
        labels = [one for one in labels if not one.is_calendar and one.kind != "empty"]
        texts = [one for one in labels if one.kind != "number"]
        options = texts or labels
        is_clear = len(options) == 1 and not options[0].is_context
        is_clear &= self.settings.layout == "rows" or (block.is_plain and not self.date.options)
        return Pick(options, Strength.NONE, None if is_clear or not options else pick.doubt)

    def _doubts_of_block(self, block: Block, blocks: Sequence[Block]) -> list[str]:
        if len(set(block.labels)) < len(block.labels):
            twice = next(label for label in block.labels if block.labels.count(label) > 1)
            raise InputError(
                f"{self.table.place}: the period {twice!r} heads two columns. Add the year to each "
                "header, or delete the columns that are not quantities"
            )
        if self.stem is not None:
            return []
        if len(blocks) > 1:
            return [f"any of {listing(other.stem for other in blocks)} may be the quantity"]
        if not _is_quantity(block, self.all):
            return [f"{self.table.headers[block.columns[0]]!r} may not be a quantity"]
        return self._doubts_of_titles()


def _variations(picks: Sequence[Pick]) -> Iterator[list[Field]]:
    """The likeliest distinct columns for the roles, then each other option in one role."""
    seen = set()
    for role, pick in enumerate(picks):
        for option in pick.options[:_MOST_OPTIONS]:
            chosen = {role: option}
            for other in sorted(range(len(picks)), key=lambda i: -picks[i].strength):
                free = [one for one in picks[other].options if one not in chosen.values()]
                if other not in chosen and free:
                    chosen[other] = free[0]
            key = tuple(chosen[index].index for index in sorted(chosen))
            if len(chosen) == len(picks) and key not in seen:
                seen.add(key)
                yield [chosen[index] for index in sorted(chosen)]


def _why_no_product(one: Field) -> str | None:
    if one.is_calendar or one.kind == "date":
        return "calendar fields"
    if one.is_row_number:
        return "row numbers" if one.header else "no header"
    if re.match(TOTAL, one.header) or _TOTAL_OF.match(one.header):
        return "totals"
    return "text" if one.kind in ("text", "period") else None


def _suspects(products: Sequence[Field], is_dated: bool) -> list[Field]:
    """The columns of a wide table that look like the fields of a sale."""
    counts = [one for one in products if quantity_evidence(one)[0] not in (0, Strength.HINTED)]
    is_each = len(counts) == len(products) > 1 and all(len(one.words) > 1 for one in counts)
    return [
        one
        for one in products
        if (one in counts and not is_each)
        or one.is_money
        or one.is_identifier
        or one.is_context
        or product_evidence(one)[0]
        or (one.counts_rows and (not is_dated or int(one.filled[0]) > 1900))
    ]


def _likeliest(blocks: Sequence[Block], fields: Mapping[int, Field]) -> list[Block]:
    """The runs of periods that hold quantities, with months ahead of their quarters."""
    longest: dict[str, Block] = {}
    for block in sorted(blocks, key=lambda block: (not block.is_plain, -len(block.columns))):
        if any(fields[index].kind in ("number", "empty") for index in block.columns):
            longest.setdefault(block.stem, block)
    named = [block for block in longest.values() if _is_quantity(block, fields)]
    return named or list(longest.values())


def _is_quantity(block: Block, fields: Mapping[int, Field]) -> bool:
    stem = Field(0, block.stem, sum((fields[i].cells for i in block.columns[:3]), ()))
    is_named = quantity_evidence(stem)[0] > Strength.VAGUE or stem.key in ("", "actual", "sales")
    return is_named and not stem.is_money


def _holds_years(one: Field) -> bool:
    is_named = one.part == "year" or not product_evidence(one)[0]
    years = [cell for cell in one.filled if YEAR.fullmatch(cell)]
    return is_named and len(years) > 0.7 * len(one.filled)
