"""Weighing the readings that a table allows. One is taken only if it clearly wins."""

from collections.abc import Sequence

from selsp.core.errors import InputError
from selsp.tables.history.layouts.clues import Clues
from selsp.tables.history.layouts.layout import Candidate, Layout
from selsp.tables.history.layouts.long import one_product, order_lines
from selsp.tables.history.layouts.wide import a_column_a_product, a_row_a_product
from selsp.tables.reading import listing
from selsp.tables.table import Table

_READINGS = {
    "lines": order_lines,
    "single": one_product,
    "rows": a_row_a_product,
    "columns": a_column_a_product,
}
_MOST_OFFERS = 6


def choose_layout(table: Table, above: Sequence[Sequence[str]]) -> Layout:
    """The reading without doubts that has the most evidence. `above` are the rows of titles."""
    clues = Clues(table, above)
    candidates = [one for kind in _allowed(clues) for one in _READINGS[kind](clues)]
    candidates.sort(key=lambda one: -one.evidence)
    sure = [one for one in candidates if not one.doubts]
    if not candidates:
        raise InputError(_lack(clues))
    if (sure or candidates)[0].layout.kind != "rows":
        clues.require_whole_dates()
    if len(sure) == 1 or (sure and sure[0].evidence > sure[1].evidence):
        return sure[0].layout
    raise InputError(_question(table, (sure or candidates)[:_MOST_OFFERS]))


def _allowed(clues: Clues) -> list[str]:
    """The kinds of layout that the user's options leave open."""
    settings = clues.settings
    if settings.layout or clues.chosen_block:
        return [settings.layout or "rows"]
    barred = {
        *(("single", "columns") if settings.product_column else ()),
        *(("rows", "columns") if settings.quantity_column else ()),
    }
    return [kind for kind in _READINGS if kind not in barred]


def _question(table: Table, offers: Sequence[Candidate]) -> str:
    cause = ", and ".join(offers[0].doubts) or "it fits more than one layout"
    lines = [f"{table.place}: cannot tell how to read this table, as {cause}. Add one of these:"]
    for offer in offers:
        lines.append(f"  {table.reading.advice(**offer.flags)}")
        lines.append(f"      reads {offer.layout.describe(table)}")
    return "\n".join(lines)


def _lack(clues: Clues) -> str:
    """What a table lacks that has no reading at all."""
    table = clues.table
    if not clues.dates and not clues.blocks:
        lack, setting = "dates or periods", "date_column"
    elif not clues.quantity.options and not clues.blocks:
        money = [one.title for one in clues.fields if one.kind == "number" and one.is_money]
        lack = f"quantities (only money, in {listing(money)})" if money else "quantities"
        setting = "quantity_column"
    else:
        lack, setting = "products", "product_column"
    return (
        f"{table.place}, row {table.header_number}: found no {lack} under the headers "
        f"{listing(filter(None, table.headers), 12)}. Export a column of them, or name it, as in "
        f"{table.reading.advice(**{setting: 'HEADER'})}"
    )
