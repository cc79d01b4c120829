"""A history's columns: what each header says, and what its cells look like."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

from selsp.tables.history.layouts.periods import form_named, is_period_name
from selsp.tables.sheets.sheet import column_letter
from selsp.tables.table import Table
from selsp.tables.values.dates import Form, is_date
from selsp.tables.values.units import MONEY_WORDS, UNIT_WORDS, words_of

Kind = Literal["empty", "number", "date", "period", "text"]

BLANK = r"^[-\u2013\u2014=_*]+$"
"""Dashes for an empty cell, a rule under the header, and SAP's stars beside a total."""
NUMBER = re.compile(r"[-+\u2212($€£¥ ]*[.,]?[0-9][0-9.,'\u2019 ]*([eE][-+]?[0-9]+)?[-)$€£¥% ]*")

_SAMPLE_ROWS = 100
_ROW_NUMBER = re.compile(r"unnamed[0-9]*|index|id|row|rowid|no|nr|")
_CALENDAR = re.compile(
    r"(iso|calendar|fiscal|is)?(date|datetime|time|timestamp|year|quarter|qtr|month|week|weekday|"
    r"day|hour|shift|dow|holiday|weekend|period|season|jahr|monat|woche|kw|ano|mes)"
    r"(of(the)?(week|month|year))?(name|number|no|num|id)?"
)
_PART_EXTRAS = re.compile("^(order|sales|invoice|fiscal|calendar|iso)|(id|no|num|number|name)$")
_MONEY = re.compile(
    r"prices?|costs?|revenue|turnover|profit|margin|discount|tax|vat|value|amt|msrp|freight|preis|"
    r"umsatz|betrag|wert|prix|montant|precio|importe|valor|prijs|omzet|金额|单价|销售额"
)
_IDENTIFIER = re.compile(r"(?<=.)\b(id|key|code|number|no|num)$|(nr|nummer)$")
_CONTEXT = re.compile(
    r"orders?|invoice|document|doc|receipt|transaction|customer|client|partner|kunde|store|shop|"
    r"plant|site|warehouse|location|region|country|city|state|channel|vendor|supplier|status|"
    r"currency|batch|line|user|promo|promotion|onpromotion|temperature|weather|event|stock|inventory"
)
LINE_PREFIX = re.compile(r"(?i)[^/]*lines?(_ids)?/|lineitem ")
"""How Odoo and Shopify mark the columns of an order's lines."""
_REMARK = {"note", "notes", "comment", "comments", "remark", "remarks", "unit", "uom"}


@dataclass(frozen=True)
class Field:
    """A column, with a sample of its cells."""

    index: int
    header: str
    cells: tuple[str, ...] = ()
    """From the first rows, then from rows spread over the rest. An empty one is ""."""

    @property
    def title(self) -> str:
        """What an option calls it."""
        return self.header or column_letter(self.index)

    @cached_property
    def name(self) -> str:
        """The header without the table that Power BI puts around it, as in Sales[Date]."""
        if prefix := LINE_PREFIX.match(self.header):
            return self.header[prefix.end() :][:200] or self.header
        inner = re.fullmatch(r".*\w\[(.+)\]", self.header[:200])
        is_name = inner and not UNIT_WORDS.issuperset(words_of(inner[1]))
        return inner[1] if inner and is_name else self.header[:200]

    @cached_property
    def words(self) -> list[str]:
        """The words of its name."""
        return words_of(self.name)

    @cached_property
    def key(self) -> str:
        """Those words joined, as ORDERDATE and "Order date" are one header."""
        return "".join(self.words)

    @cached_property
    def filled(self) -> list[str]:
        """The cells that hold something."""
        return [cell for cell in self.cells if cell and not re.match(BLANK, cell)]

    @cached_property
    def kind(self) -> Kind:
        """What most cells are. A period is a name without a year, such as Jan or W5."""
        if not self.filled:
            return "empty"
        some = self.filled[:: len(self.filled) // 30 + 1]
        if 2 * sum(map(bool, map(NUMBER.fullmatch, some))) >= len(some):
            return "date" if 2 * sum(map(is_date, some)) >= len(some) else "number"
        if 2 * sum(map(is_date, some)) >= len(some):
            return "date"
        return "period" if 2 * sum(map(is_period_name, some)) > len(some) else "text"

    @property
    def is_sparse(self) -> bool:
        """Whether half of its cells or more are empty."""
        return 2 * len(self.filled) <= len(self.cells)

    @property
    def is_row_number(self) -> bool:
        """Whether its header is one of those for a row's number."""
        return bool(_ROW_NUMBER.fullmatch(self.key)) and not self.holds_codes

    @cached_property
    def holds_codes(self) -> bool:
        """Whether a few long numbers of one length recur, as those of articles do."""
        cells, distinct = self.filled, set(self.filled)
        is_long = all(re.fullmatch("[0-9]{4,}", cell) for cell in cells)
        is_round = all(cell.endswith("0") for cell in distinct)
        recur = 1 < len(distinct) <= len(cells) / 2
        return is_long and recur and not is_round and len(set(map(len, distinct))) == 1

    @property
    def is_calendar(self) -> bool:
        """Whether its header names a part of the calendar, such as the weekday."""
        plain = "".join(words_of(self.name.partition("(")[0]))
        return bool(_CALENDAR.fullmatch(plain))

    @cached_property
    def part(self) -> Form | None:
        """The part of a date that it holds, if its header is one such as Year or "Order month"."""
        name = _PART_EXTRAS.sub("", self.key)
        return form_named(name) if self.kind in ("number", "period") else None

    @property
    def is_money(self) -> bool:
        """Whether its header or a currency sign shows that it holds money."""
        has_sign = any(re.search("[$€£¥]", cell) for cell in self.filled)
        ends = [word for word in self.words[:1] if word != "value"] + self.words[-1:]
        return has_sign or any(word in MONEY_WORDS or _MONEY.fullmatch(word) for word in ends)

    @property
    def is_identifier(self) -> bool:
        """Whether its header ends as that of a code does."""
        return bool(_IDENTIFIER.search(" ".join(self.words)))

    @property
    def is_context(self) -> bool:
        """Whether its header names something about a sale, such as the customer or the store."""
        stem = _IDENTIFIER.sub("", " ".join(self.words)).removesuffix("name").split()
        return bool(stem) and all(map(_CONTEXT.fullmatch, stem))

    @property
    def is_explained(self) -> bool:
        """Whether it is evidently neither the product nor the quantity."""
        is_aside = self.is_row_number or self.is_calendar or self.is_context or self.is_money
        is_aside |= self.kind == "text" and any(map(_CONTEXT.fullmatch, self.words))
        is_aside |= all(re.match("[0-9]{1,2}:[0-9]{2}", cell) for cell in self.filled)
        return is_aside or self.kind == "date" or bool(_REMARK.intersection(self.words[-1:]))

    @cached_property
    def counts_rows(self) -> bool:
        """Whether its first cells rise by one at a time, or stay, as numbers of weeks do."""
        head = [cell for cell in self.cells[:_SAMPLE_ROWS] if cell]
        if len(head) < 3 or not all(re.fullmatch("[0-9]{1,15}", cell) for cell in head):
            return False
        steps = {int(after) - int(before) for before, after in pairwise(head)}
        return 1 in steps and (
            steps <= {0, 1} if int(head[0]) > 1900 else steps == {1} and len(head) > 3
        )


def fields_of(table: Table) -> list[Field]:
    """Every column that has a header or a cell."""
    text = table.body.text.drop("row")
    spread = text[_SAMPLE_ROWS :: max(text.height // _SAMPLE_ROWS, 1)]
    sample = text[:_SAMPLE_ROWS].vstack(spread).fill_null("")
    fields = [
        Field(index, header, tuple(cells))
        for index, (header, cells) in enumerate(zip(table.headers, sample, strict=True))
    ]
    return [field for field in fields if field.header or field.filled]
