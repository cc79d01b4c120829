"""Rows that are no sales: totals, the header again, and lines that lack a cell."""

import numpy as np
import polars as pl

from selsp.core.timeline import Floats
from selsp.tables.history.layouts.periods import YEAR_AND_NUMBER, numbered
from selsp.tables.history.rows import Flags, Rows, by_text, holds
from selsp.tables.reading import listing
from selsp.tables.table import TOTAL
from selsp.tables.values.dates import form_of

_REMARK = r"(?i)^(\*|(source|notes?|exported|printed|generated|created|page|filters?)\b)|: "
_NO_VALUE = r"(?i)^(null|none|nan|n/?a|#n/a)$"


def leave_out_non_sales(rows: Rows) -> None:
    """Remove the rows that hold no demand of their own."""
    frame, layout = rows.frame, rows.layout
    lacks_label = _lacks_label(rows)
    rows.leave_out(frame["is_header"].to_numpy(), "the header again", counts=False)
    is_total = holds(frame["product"], TOTAL) | (frame["says_total"].to_numpy() & lacks_label)
    rows.leave_out(is_total, "totals", counts=False)
    rows.leave_out(rows.is_empty & lacks_label, "no sale", counts=False)
    if layout.kind == "rows":
        rows.leave_out(rows.is_empty & holds(frame["product"], _REMARK), "remarks", counts=False)
        _leave_out_sums_of_products(rows)
    elif layout.dates:
        rows.leave_out(_unlabelled_totals(rows), "totals without a label", counts=False)


def settle_incomplete(rows: Rows) -> None:
    """Stop at a row that lacks a cell, or skip it or fill it in as `incomplete` says."""
    layout, choice = rows.layout, rows.reading.settings.incomplete
    lacks = {}
    if layout.dates:
        lacks["date"] = layout.dates[-1].index, ~_has_date(rows)
    if layout.product is not None:
        lacks["product"] = layout.product, rows.frame["product"].is_null().to_numpy()
    if layout.kind == "lines":
        lacks["quantity"] = layout.values[0], rows.is_empty | rows.quantity_holds(_NO_VALUE)
    skip, fill = (rows.reading.advice(incomplete=way) for way in ("skip", "fill"))
    for name, (column, missing) in lacks.items():
        if choice != "stop":
            other = "" if name == "quantity" else f", or use {fill} for the {name} above"
            rows.leave_out(missing, f"no {name}", f"Fill in those cells{other}")
        elif name == "quantity":
            fix = f"fill it in, or use {skip} to leave such rows out"
            rows.report(rows.is_empty, column, None, f"the cell is empty; {fix}")
        else:
            text = rows.frame[name]
            is_empty = text.is_null().to_numpy()
            fix = f"fill it in, or use {skip} to leave such rows out or {fill} for the {name} above"
            rows.report(is_empty, column, None, f"the cell is empty; {fix}")
            fix = f"write it as 2024-01-31, or use {skip} to leave such rows out"
            rows.report(missing & ~is_empty, column, text, f"{{}} is not a date; {fix}")


def fill_from_above(rows: Rows) -> None:
    """With `incomplete=fill`, an empty date or product is the one above, as in a pivot table."""
    if rows.reading.settings.incomplete != "fill":
        return
    further = [name for name in rows.frame.columns if name.isdecimal()]
    for name, others in (("date", ["clock", *further]), ("product", [])):
        empty = rows.frame[name].is_null().to_numpy()
        if not empty.all() and (count := (empty & rows.kept).sum()):
            rows.fill_down(empty, [name, *others])
            rows.reading.note(rows.table.place, f"gave {count:,} rows the {name} above them")


def _has_date(rows: Rows) -> Flags:
    def read(texts: pl.Series) -> pl.Series:
        return pl.Series([_is_period(text) for text in texts], dtype=pl.Boolean)

    return by_text(rows.frame["date"], read).fill_null(False).to_numpy()


def _is_period(text: str) -> bool:
    return bool(form_of(text) or numbered(text) or YEAR_AND_NUMBER.fullmatch(text))


def _lacks_label(rows: Rows) -> Flags:
    """The rows without the date or the product that their layout needs."""
    lacks = np.zeros(len(rows.kept), dtype=bool)
    if rows.layout.dates:
        lacks |= ~_has_date(rows)
    if rows.layout.product is not None:
        lacks |= rows.frame["product"].is_null().to_numpy()
    return lacks


def _unlabelled_totals(rows: Rows) -> Flags:
    """Rows without a date: at the foot with no product either, or equal to a sum of other rows."""
    undated = ~_has_date(rows) & rows.kept
    if not undated.any():
        return undated
    amounts = np.nansum(rows.values, axis=1) * (rows.kept & ~undated)
    bare = undated & (rows.frame["product"].is_null() & rows.frame["date"].is_null()).to_numpy()
    last = np.flatnonzero(rows.kept & ~undated).max(initial=-1)
    is_total = bare & (np.arange(len(bare)) > last) & (rows.layout.kind == "lines")
    places = np.flatnonzero(undated)
    own = np.nansum(rows.values[places], axis=1)
    is_total[places] |= np.isclose(own, amounts.sum(), atol=0) & (np.count_nonzero(amounts) > 1)
    sums = np.diff(np.cumsum(amounts)[places], prepend=0, append=amounts.sum())
    sizes = np.diff(places, prepend=-1, append=len(amounts)) - 1
    for side in (slice(None, -1), slice(1, None)):  # A group's total is under it or above it.
        is_part, has_group = np.isclose(own, sums[side], atol=0), sizes[side] > 0
        # One line may equal its neighbour by chance, but not every such line a whole group.
        if (is_part | is_total[places])[has_group].all() and (sizes[side][is_part] > 1).any():
            is_total[places[is_part]] = True
    return np.asarray(is_total)


def _leave_out_sums_of_products(rows: Rows) -> None:
    """A product may be called Total Care, so a row such as "Dairy total" must also add up."""
    is_sum = _adds_up(np.nan_to_num(rows.values) * rows.kept[:, None]) & rows.kept
    if rows.reading.settings.sums == "keep" or not is_sum.any():
        return
    product = rows.frame["product"]
    is_marked = rows.frame["says_total"].to_numpy() | product.is_null().to_numpy()
    rows.leave_out(is_sum & is_marked, "totals", counts=False)
    grand = _adds_up(np.nan_to_num(rows.values) * rows.kept[:, None]) & rows.kept
    rows.leave_out(grand & is_marked, "totals", counts=False)
    # The groups of a pivot table have no mark, but together they hold every other row.
    values, groups = np.nan_to_num(rows.values), grand & rows.kept
    if np.allclose(values[groups].sum(axis=0), values[rows.kept & ~groups].sum(axis=0), atol=0):
        rows.leave_out(groups & (groups.sum() > 1), "totals of groups", counts=False)
    if names := product.filter(pl.Series(grand & rows.kept)).to_list():
        text = f"warning: {listing(names)} equals the sum of the rows next to it; is it a product?"
        rows.reading.note(rows.table.place, text)


def _adds_up(grid: Floats) -> Flags:
    """Which rows equal the sum of two or more rows straight above or below, in every period."""
    # Uneven weights turn a row into one number that other rows match only period by period.
    amounts = abs(grid) @ np.sqrt(np.arange(2, grid.shape[1] + 2))
    is_sum = np.zeros(len(amounts), dtype=bool)
    for step in (1, -1):
        ordered = amounts[::step]
        running, counts = np.cumsum(ordered), np.cumsum(ordered > 0)
        slack = 1e-12 * running[-1]
        ends = np.searchsorted(running, running + ordered - slack).clip(max=len(ordered) - 1)
        fits = abs(running[ends] - running - ordered) <= slack
        is_sum |= (fits & (counts[ends] - counts > 1))[::step]
    return np.asarray(is_sum & (np.count_nonzero(grid, axis=1) > 1))
