"""Which rows are demand: the user's conditions, and columns such as status and movement type."""

import re
from typing import Literal, NamedTuple

import numpy as np
import polars as pl

from selsp.core.errors import InputError
from selsp.tables.history.layouts.fields import Field, fields_of
from selsp.tables.history.layouts.header import ignored_columns, index_of, title_of
from selsp.tables.history.layouts.layout import Layout
from selsp.tables.history.rows import Flags, Rows, holds
from selsp.tables.reading import listing
from selsp.tables.table import Table
from selsp.tables.values.units import MEASURES

Meaning = Literal["status", "cancellation", "movement", "kind", "unit"]

_HEADERS: dict[Meaning, str] = {
    "cancellation": r"(is)?(cancell?ed|voided|void|deleted|storniert)(at|on|date|flag)?"
    r"|cancel(lation)?(date|flag)|reasonforrejection|rejectionreason",
    "status": r".*(status|state|statut|estado|stato|状态)",
    "movement": r"move(ment)?(type)?|mvt(type)?|mvmttype|bwart|bwa|bewegungsart",
    "kind": r"(.*(trans(action)?|entry|doc(ument)?|record|move(ment)?|order|operation|line))?"
    r"(type|kind)|direction|inperout|measure|metric|keyfigure|scenario|version|transaction|to|"
    r"dest(ination)?location|locationdest.*|pickingtype.*|values|data",
    "unit": r"(.*(base|sales|order|stock))?unit(of(measure|entry))?|bun|eun|meins|erfme|einheit|"
    r".*uom(per)?(id|name|displayname)?",
}
_CANCELLED = (
    r"(?i)^(order |auto.?)?(cancel|void|rejected|deleted|storn|an+ul|draft|quot(e|ation)\b)|取消"
)
_NO = r"(?i)^(no?|false|f|0|nein|null|none|n/?a|00[0./-]*)$"
_CUSTOMERS = r"(?i)/customers?$"
"""Odoo's location for the goods that are sold."""
_SURELY_NOT_DEMAND = r"(.*: )?((goods |stock )?receipts?|purchases?|(sales )?returns?|forecast)"
"""These mark a column as one of kinds, whatever its header."""
_NOT_DEMAND = (
    rf"{_SURELY_NOT_DEMAND}|in|inbound|incoming|received?|purchase\w*|buy|restock\w*|refunds?|"
    r"credit (note|memo)|.*adjust?m\w*\.?|output|budget|(.*: )?(internal )?transfers?|"
    r".*: manufacturing|.*/(stock|scrap|vendors)\b.*"
)
_OTHER_FIGURES = r"|(sum of )?(plan|target|stock|inventory|value|amount|price|cost|revenue)"
"""What a table with a row a product may list under each product's sales."""
_ISSUES = {"601": "602", "261": "262", "201": "202", "221": "222", "251": "252", "281": "282"}
"""SAP's movement types for deliveries and for consumption, each with its reversal."""
_MOST_NAMES = 20
_SAP_CODES = "In SAP, 601 is a delivery, 261 an issue to production, and 101 a receipt. "
_RETURNS = (*_ISSUES.values(), "651", "653", "655", "657")


class Condition(NamedTuple):
    """One part of the setting `where`."""

    text: str
    column: int
    values: list[str]
    is_wanted: bool


class Selection:
    """The columns that decide whether a row counts. An option that names one overrules it."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self.table, self.reading = table, table.reading
        parts = filter(None, map(str.strip, self.reading.settings.where.split(";")))
        self.conditions = [_condition(table, part) for part in parts]
        taken = {*layout.values, layout.product, *(one.index for one in layout.dates)}
        taken |= set(ignored_columns(table))
        fields = [one for one in fields_of(table) if one.index not in taken]
        meanings = {one.index: meaning for one in fields if (meaning := _meaning(one))}
        units = [index for index, meaning in meanings.items() if meaning == "unit"]
        # The quantity's own unit follows it.
        units.sort(key=lambda index: (index < layout.values[0], abs(index - layout.values[0])))
        self.meanings = {i: meaning for i, meaning in meanings.items() if i not in units[1:]}
        self.watched = sorted({*self.meanings, *(one.column for one in self.conditions)})
        self.units: list[str] = []
        self.is_issues = False
        """Whether the rows are goods issues, which SAP books as negative."""

    def apply(self, rows: Rows) -> None:
        """Leave out the rows that are not asked for or are cancelled, and stop at unclear ones."""
        for condition in self.conditions:
            matches = self._matches(rows, condition)
            reason = (
                f"not {condition.text}"
                if condition.is_wanted
                else condition.text.replace("!=", "=", 1)
            )
            rows.leave_out(matches != condition.is_wanted, reason)
        chosen = {condition.column for condition in self.conditions}
        for index, meaning in self.meanings.items():
            if meaning == "movement":
                self._settle_movements(rows, index, index in chosen)
            elif meaning == "kind" and index not in chosen:
                self._check_kinds(rows, index)
            elif meaning in ("status", "cancellation") and index not in chosen:
                self._leave_out_cancelled(rows, index, meaning)

    def check_units(self, rows: Rows) -> None:
        """Refuse to add up a product's pieces and its kilograms."""
        for index in [index for index, meaning in self.meanings.items() if meaning == "unit"]:
            frame = rows.frame.select("product", unit=str(index)).filter(pl.Series(rows.kept))
            pairs = frame.unique().drop_nulls("unit").cast(pl.String).sort("product", "unit")
            self.units = pairs["unit"].unique().sort().to_list()
            measure = pl.col("unit").str.to_lowercase().replace(MEASURES)
            mixed = pairs.filter(measure.n_unique().over("product") > 1)
            if mixed.height:
                raise InputError(self._mixed_units(rows, mixed, title_of(self.table, index)))

    def _mixed_units(self, rows: Rows, mixed: pl.DataFrame, title: str) -> str:
        names = mixed["product"].unique(maintain_order=True)
        units = mixed.filter(pl.col("product").eq_missing(names[0]))["unit"]
        fix = "Export the quantity in one unit for each product"
        if rows.layout.product is not None and len(names) <= _MOST_NAMES:
            # A condition is split at commas and semicolons.
            values = ",".join(names.drop_nulls().str.replace_all("[,;]", "*"))
            others = self._advice(f"{title_of(self.table, rows.layout.product)}!={values}")
            fix += f", or read only the other products with {others}"
        return (
            f"{self.table.place}: {names[0] or 'the product'!r} is counted in {listing(units)}. "
            f"{fix}. If the units are the same, use {self._ignoring(title)}"
        )

    def _advice(self, condition: str) -> str:
        """`--set` keeps a key's last value, so the advice repeats the conditions so far."""
        return self.reading.advice(where=";".join([*(c.text for c in self.conditions), condition]))

    def _ignoring(self, title: str) -> str:
        titles = filter(None, [self.reading.settings.ignore_columns, title])
        return self.reading.advice(ignore_columns=",".join(titles))

    def _matches(self, rows: Rows, condition: Condition) -> Flags:
        column = rows.column(condition.column)
        matches = np.zeros(len(column), dtype=bool)
        for value in condition.values:
            pattern = ".*".join(map(pl.escape_regex, value.split("*")))
            own = holds(column, f"(?i)^{pattern}$") if value else column.is_null().to_numpy()
            if not own.any() and "," not in value:
                found = listing(column.drop_nulls().unique(maintain_order=True).head(9))
                title = title_of(self.table, condition.column)
                self.reading.note(
                    self.table.place, f"warning: {title!r} has no {value!r}, but {found}"
                )
            matches |= own
        return matches

    def _leave_out_cancelled(self, rows: Rows, index: int, meaning: Meaning) -> None:
        column, title = rows.column(index), title_of(self.table, index)
        if meaning == "status":
            cancelled = holds(column, _CANCELLED)
            values = column.filter(pl.Series(cancelled)).unique(maintain_order=True).to_list()
            what, condition = f"is {listing(values)}", f"{title}!={','.join(values)}"
        else:
            cancelled, what = column.is_not_null().to_numpy() & ~holds(column, _NO), "is set"
            values = column.filter(pl.Series(~cancelled)).unique().fill_null("").sort().to_list()
            condition = f"{title}={','.join(values)}"
        reason = f"{title!r} {what}; {self._ignoring(title)} counts them"
        rows.leave_out(cancelled, reason, f"If that is right, use {self._advice(condition)}")

    def _check_kinds(self, rows: Rows, index: int) -> None:
        """A ledger mixes sales with receipts, and a planning sheet with forecasts."""
        column = rows.column(index)
        pattern = f"(?i)^({_NOT_DEMAND}{_OTHER_FIGURES if rows.layout.kind == 'rows' else ''})$"
        is_other, is_sold = holds(column, pattern), holds(column, _CUSTOMERS)
        if is_sold.any():
            is_other = column.is_not_null().to_numpy() & ~is_sold
        # Negative rows are settled by their sign.
        if (is_other & (np.nansum(rows.values, axis=1) > 0) & rows.kept).any():
            kinds, others = _shares(rows, column), set(column.filter(is_other).unique())
            self._ask(index, kinds, [kind for kind in kinds if kind not in others] or [*kinds][:1])

    def _settle_movements(self, rows: Rows, index: int, is_chosen: bool) -> None:
        column = rows.column(index)
        kinds = _shares(rows, column)
        issues = [code for code in _ISSUES if code in kinds]
        self.is_issues = bool(issues) and kinds.keys() <= {*_ISSUES, *_RETURNS}
        if kinds and not self.is_issues and not is_chosen:
            pair = [code for code in (*issues[:1], *map(_ISSUES.get, issues[:1])) if code in kinds]
            self._ask(index, kinds, [code for code in pair if code] or list(kinds)[:1])
        if self.is_issues and not (rows.values[rows.kept] < 0).any():
            # An export of the table MSEG has no signs.
            rows.values[holds(column, f"^({'|'.join(_RETURNS)})$")] *= -1

    def _ask(self, index: int, kinds: dict[str, float], wanted: list[str]) -> None:
        title = title_of(self.table, index)
        shares = ", ".join(f"{kind!r:.40} {share:.0%}" for kind, share in list(kinds.items())[:12])
        codes = _SAP_CODES if self.meanings[index] == "movement" else ""
        condition = self._advice(f"{title}={','.join(wanted)}")
        raise InputError(
            f"{self.table.place}: {title!r} shows rows that may not be demand. By quantity it "
            f"holds {shares}. {codes}Name the kinds that are demand, as in {condition}. "
            f"If all are, use {self._ignoring(title)}"
        )


def _condition(table: Table, text: str) -> Condition:
    found = re.fullmatch(r"(.+?) *(!?=) *(.*)", text)
    if not found:
        raise InputError(
            f"Cannot read the condition {text!r}; write HEADER=VALUE or HEADER!=VALUE."
        )
    # A value may hold a comma itself.
    values = list(dict.fromkeys([*map(str.strip, found[3].split(",")), found[3]]))
    return Condition(text, index_of(table, found[1]), values, found[2] == "=")


def _meaning(field: Field) -> Meaning | None:
    has_codes = all(re.fullmatch("[0-9A-Z][0-9]{2}", cell) for cell in field.filled)
    for meaning, pattern in _HEADERS.items():
        is_barred = (meaning == "movement" and not has_codes) or (
            meaning in ("unit", "kind") and field.kind == "number"
        )
        if meaning == "cancellation" and field.kind == "number":  # A count of cancelled units.
            is_barred = field.key.startswith("cancel") and not set(field.filled) <= {"0", "1"}
        if re.fullmatch(pattern, field.key) and not is_barred:
            return meaning
    labels = set(field.filled)
    if any(re.fullmatch("(?i)cancell?ed", label) for label in labels):
        return "status"
    is_kind = 1 < len(labels) < 10 and any(
        re.fullmatch(f"(?i)({_SURELY_NOT_DEMAND})", x) for x in labels
    )
    return "kind" if is_kind and not field.is_context else None


def _shares(rows: Rows, column: pl.Series) -> dict[str, float]:
    """Each value's share of the quantity in the rows that are kept, the largest first."""
    amounts = pl.DataFrame({"kind": column, "amount": np.nansum(abs(rows.values), axis=1)})
    sums = (
        amounts.filter(pl.Series(rows.kept))
        .drop_nulls()
        .group_by("kind")
        .sum()
        .cast({"kind": pl.String})
    )
    total = float(sums["amount"].sum()) or 1.0
    ordered = sums.sort("amount", "kind", descending=[True, False])
    return {kind: amount / total for kind, amount in ordered.rows()}
