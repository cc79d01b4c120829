"""Readings in which a cell is a period's sales: a column a product, and a row a product."""

import re
from collections.abc import Iterator, Sequence

from selsp.core.errors import InputError
from selsp.tables.history.layouts.clues import Clues
from selsp.tables.history.layouts.fields import Field
from selsp.tables.history.layouts.header import title_of
from selsp.tables.history.layouts.layout import Candidate, Layout
from selsp.tables.history.layouts.periods import YEAR, Block, numbered
from selsp.tables.history.layouts.roles import (
    MOST_OPTIONS,
    Pick,
    Strength,
    pick_product,
    product_evidence,
    quantity_evidence,
)
from selsp.tables.reading import listing
from selsp.tables.table import TOTAL

_OTHER_YEAR = re.compile(r"FY ?[0-9]{2}|(FY ?)?20[0-9]{2}[-/](20)?[2-9][0-9]")
_TOTAL_OF = re.compile(r"(?i)totals?[ _](sales|units|qty|quantity|demand)")


def a_column_a_product(clues: Clues) -> Iterator[Candidate]:
    """One row a date, under headers that do not look like the fields of a sale."""
    is_chosen, product = clues.settings.layout == "columns", clues.product
    if product.strength >= Strength.LIKELY and not is_chosen:
        return
    others = clues.without(clues.dates)
    left_out = {one.index: why for one in others if (why := _why_no_product(one))}
    products = [one for one in others if one.index not in left_out]
    suspects = [] if is_chosen else _suspects(products, clues)
    doubts = [clues.date.doubt] if clues.date.doubt else []
    doubts += [] if is_chosen else _doubts_of_columns(clues, others, suspects)
    dropped = {one.index for one in suspects}
    values = [one.index for one in products if one.index not in dropped]
    flags = {"layout": "columns"}
    if clues.date.doubt:
        flags["date_column"] = clues.title(clues.date.options[0])
    if suspects:
        titles = (title_of(clues.table, index) for index in [*clues.ignored, *sorted(dropped)])
        flags["ignore_columns"] = ",".join(titles)
    # One doubtful column is offered as the sales of one product.
    if len(values) > bool(doubts and clues.dates):
        left_out |= dict.fromkeys(clues.ignored, "as you asked")
        layout = Layout("columns", values, clues.dates, left_out=left_out)
        evidence = clues.date.strength + (len(values) > 1) + Strength.NAMED * (len(values) > 3)
        yield Candidate(layout, evidence, doubts, flags)


def _why_no_product(one: Field) -> str | None:
    if one.is_calendar or one.kind == "date":
        return "calendar fields"
    if one.is_row_number:
        return "row numbers" if one.header else "no header"
    if re.match(TOTAL, one.header) or _TOTAL_OF.match(one.header):
        return "totals"
    return "text" if one.kind in ("text", "period") else None


def _suspects(products: Sequence[Field], clues: Clues) -> list[Field]:
    """The columns that look like the fields of a sale, or like periods."""
    counts = {
        one.index for one in products if quantity_evidence(one)[0] not in (0, Strength.HINTED)
    }
    if len(counts) == len(products) > 1 and all(len(one.words) > 1 for one in products):
        counts = set()  # As in "Fudge qty" and "Toffee qty".
    periods = {i for b in clues.blocks if b.is_plain and not clues.dates for i in b.columns}
    return [
        one
        for one in products
        if one.index in counts
        or one.index in periods
        or one.is_money
        or one.is_identifier
        or one.holds_codes
        or one.is_context
        or product_evidence(one)[0]
        or (one.counts_rows and (not clues.dates or int(one.filled[0]) > 1900))
    ]


def _doubts_of_columns(
    clues: Clues, others: Sequence[Field], suspects: Sequence[Field]
) -> list[str]:
    doubts = [f"{listing(one.title for one in suspects)} may not be products"] * bool(suspects)
    texts = [one for one in others if one.kind in ("text", "period") and not one.is_sparse]
    labels = [one.title for one in texts if not (one.is_explained and clues.dates)]
    # Order lines seldom have one row a day and many columns of numbers that nothing explains.
    is_daily = clues.dates and not any(":" in cell for cell in clues.dates[0].cells)
    if labels and not (is_daily and sum(_why_no_product(one) is None for one in others) > 3):
        doubts.append(f"{listing(labels)} may name the products")
    if not clues.dates and any(one.is_calendar for one in others):
        doubts.append("no column holds whole dates")
    has_clock = {"hour", "time", "shift"}.intersection(one.key for one in others)
    if clues.dates and not (clues.ignored or clues.settings.where or has_clock):
        dates = clues.table.body.text.select(str(one.index) for one in clues.dates).drop_nulls()
        repeats = (" ".join(row) for row in dates.filter(dates.is_duplicated()).head(20).rows())
        twice = [text for text in repeats if re.search("[0-9]", text) or numbered(text)]
        doubts += [f"{text!r:.60} comes twice" for text in twice[:1]]
    return doubts + _doubts_of_titles(clues)


def _doubts_of_titles(clues: Clues) -> list[str]:
    """A pivot table says in a title what it adds up."""
    sums = [Field(0, title) for title in clues.titles if re.match("(?i)(sum|count) of ", title)]
    unsure = [one.header for one in sums if one.is_money or {"count", "amount"} & {*one.words}]
    return [f"{header!r} may not be a quantity" for header in unsure[:1]]


def a_row_a_product(clues: Clues) -> Iterator[Candidate]:
    """A run of periods along the header, beside a column of products and perhaps one of years."""
    blocks = [clues.chosen_block] if clues.chosen_block else _likeliest_blocks(clues)
    periods = {index for block in clues.blocks for index in block.columns}
    sides = [one for one in clues.fields if one.index not in periods]
    for block in blocks[:MOST_OPTIONS]:
        years = [one for one in sides if _holds_years(one) and numbered(block.labels[0])][:1]
        if not years and numbered(block.labels[0]):
            _refuse_other_years(clues, sides)
        pick = _product_of_rows(clues, [one for one in sides if one not in years], block)
        doubts = [pick.doubt] if pick.doubt else []
        is_credible = block.is_plain or pick.strength
        evidence = 2 * Strength.NAMED + pick.strength + block.is_plain if is_credible else 0
        options: Sequence[Field | None] = pick.options[:MOST_OPTIONS] or [None] * len(years)
        for product in options:
            flags = {"layout": "rows"}
            if product:
                flags["product_column"] = clues.title(product)
            if own := _doubts_of_block(clues, block, blocks):
                flags["quantity_column"] = title_of(clues.table, block.columns[0])
            index = product.index if product else None
            layout = Layout("rows", block.columns, years, index, block.labels)
            yield Candidate(layout, evidence, doubts + own, flags)


def _refuse_other_years(clues: Clues, sides: Sequence[Field]) -> None:
    """The rows of years such as FY23 and 2023/24 would be added up as if they were one year."""
    for one in sides:
        years = {cell for cell in one.filled if _OTHER_YEAR.fullmatch(cell)}
        if len(years) > 1 and not clues.settings.where and not product_evidence(one)[0]:
            raise InputError(
                f"{clues.table.place}: {one.title!r} seems to hold years, such as {min(years)!r}; "
                "write each as one year of four digits"
            )


def _product_of_rows(clues: Clues, sides: Sequence[Field], block: Block) -> Pick:
    """Without a header that names it, the product is the only label, or a first and unique one."""
    pick = clues.chosen("product_column") or pick_product(sides)
    if pick.strength:
        return pick
    before = [one for one in sides if one.index < block.columns[0] and not one.is_calendar]
    labels = [one for one in before if one.kind not in ("date", "empty") and not one.is_money]
    options = [one for one in labels if one.kind != "number"] or labels
    is_credible = clues.settings.layout == "rows" or (block.is_plain and not clues.dates)
    if options and is_credible and not options[0].is_context:
        first = options[0].filled
        if len(options) == 1 or (len(set(first)) == len(first) and not options[0].is_sparse):
            return Pick(options[:1])
    return Pick(options, Strength.NONE, pick.doubt if options else None)


def _doubts_of_block(clues: Clues, block: Block, blocks: Sequence[Block]) -> list[str]:
    if len(set(block.labels)) < len(block.labels):
        twice = next(label for label in block.labels if block.labels.count(label) > 1)
        raise InputError(
            f"{clues.table.place}: the period {twice!r} heads two columns. Add the year to each "
            "header, or delete the columns that are not quantities"
        )
    if clues.chosen_block:
        return []
    if len(blocks) > 1:
        return [f"any of {listing(other.stem for other in blocks)} may be the quantity"]
    if not _is_quantity(block, clues):
        return [f"{clues.table.headers[block.columns[0]]!r} may not be a quantity"]
    return _doubts_of_titles(clues)


def _likeliest_blocks(clues: Clues) -> list[Block]:
    """The runs of periods that hold quantities, with months ahead of their quarters."""
    longest: dict[str, Block] = {}
    for block in sorted(clues.blocks, key=lambda block: (not block.is_plain, -len(block.columns))):
        if any(clues.by_index[index].kind in ("number", "empty") for index in block.columns):
            longest.setdefault(block.stem, block)
    named = [block for block in longest.values() if _is_quantity(block, clues)]
    return named or list(longest.values())


def _is_quantity(block: Block, clues: Clues) -> bool:
    cells = tuple(cell for index in block.columns[:3] for cell in clues.by_index[index].cells)
    stem = Field(0, block.stem, cells)
    is_named = quantity_evidence(stem)[0] > Strength.VAGUE or stem.key in ("", "actual")
    return is_named and not stem.is_money


def _holds_years(one: Field) -> bool:
    years = [cell for cell in one.filled if YEAR.fullmatch(cell)]
    is_unnamed = not one.header or one.part == "year" or not one.is_explained
    return len(years) > 0.7 * len(one.filled) and is_unnamed and not product_evidence(one)[0]
