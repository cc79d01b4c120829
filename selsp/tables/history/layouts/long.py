"""Readings in which a row is a sale: order lines, and the sales of one product."""

from collections.abc import Iterator, Sequence

from selsp.tables.history.layouts.clues import Clues
from selsp.tables.history.layouts.fields import Field
from selsp.tables.history.layouts.layout import Candidate, Layout
from selsp.tables.history.layouts.roles import MOST_OPTIONS, Pick, product_evidence
from selsp.tables.reading import listing


def order_lines(clues: Clues) -> Iterator[Candidate]:
    """A date, a product and a quantity in each row."""
    picks = clues.date, clues.product, clues.quantity
    doubts = [pick.doubt for pick in picks if pick.doubt]
    has_text = any(one.kind != "number" for one in clues.product.options)
    evidence = sum(pick.strength for pick in picks) + has_text
    for date, product, quantity in _variations(picks):
        layout = Layout("lines", [quantity.index], clues.dates_with(date), product.index)
        flags = {"product_column": clues.title(product), "quantity_column": clues.title(quantity)}
        if clues.date.doubt or clues.blocks:
            flags["date_column"] = clues.title(date)
        yield Candidate(layout, evidence, doubts, flags)


def one_product(clues: Clues) -> Iterator[Candidate]:
    """A date and a quantity in each row, and no column that could tell products apart."""
    is_chosen = clues.settings.layout == "single"
    if clues.product.strength and not is_chosen:
        return
    for *date, quantity in _variations([clues.date] * bool(clues.dates) + [clues.quantity]):
        rest = [one.title for one in clues.product.options if one != quantity and not is_chosen]
        rest += [one.title for one in clues.fields if product_evidence(one)[0] and not is_chosen]
        doubts = [pick.doubt for pick in (clues.date, clues.quantity) if pick.doubt]
        doubts += [f"{listing(rest)} may tell products apart"] * bool(rest)
        flags = {"layout": "single", "quantity_column": clues.title(quantity)}
        if clues.date.doubt:
            flags["date_column"] = clues.title(date[0])
        if date or is_chosen or len(clues.fields) == 1:
            layout = Layout("single", [quantity.index], clues.dates_with(*date) if date else [])
            evidence = clues.date.strength + clues.quantity.strength - bool(rest)
            yield Candidate(layout, evidence, doubts, flags)


def _variations(picks: Sequence[Pick]) -> Iterator[tuple[Field, ...]]:
    """The likeliest distinct columns for the roles, then each other option in one role."""
    seen = set()
    for role, pick in enumerate(picks):
        for option in pick.options[:MOST_OPTIONS]:
            chosen = {role: option}
            for other in sorted(range(len(picks)), key=lambda index: -picks[index].strength):
                free = [one for one in picks[other].options if one not in chosen.values()]
                if other not in chosen and free:
                    chosen[other] = free[0]
            fields = tuple(chosen[index] for index in sorted(chosen))
            if len(fields) == len(picks) and fields not in seen:
                seen.add(fields)
                yield fields
