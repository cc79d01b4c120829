"""The evidence that a column is the date, the product or the quantity."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from selsp.tables import columns
from selsp.tables.headers import Column, match_header
from selsp.tables.history.layouts.fields import LINE_PREFIX, Field
from selsp.tables.reading import listing
from selsp.tables.table import TOTAL
from selsp.tables.values.dates import form_of
from selsp.tables.values.units import MEASURES, TIME_WORDS

MOST_OPTIONS = 3
"""How many columns are offered for a role that is in doubt."""

_COUNT = re.compile(
    r"qty|quantit|menge|anzahl|aantal|cantidad|数量|销量|количество|"
    r"\b(units|unidades|pieces|pcs|qtd|qte|antal|demand)\b"
)
PACKS = {
    *[
        "cases",
        "boxes",
        "cartons",
        "crates",
        "pallets",
        "bottles",
        "bags",
        "drums",
        "litres",
        "liters",
        "tonnes",
        "kg",
    ]
}
_OTHER_COUNT = re.compile(
    r"\b(stock|hand|inventory|balance|open|remaining|reserved|return|cancel|reject|scrap|backorder|"
    r"forecast|plan|budget|min|max|weight|size|pack|price|cost|value|measure|unit\b(?! of entry))"
)
_PRODUCT = re.compile(
    r"(product|sku|item|material|article|artikel|produkt|produit|producto|produto|matnr|"
    r"产品|商品|物料|товар)s?(id|key|code|no|nr|num|number|nummer|sku|name|display|description|"
    r"desc|variant|template|internal|reference|ref|名称|编码)*$"
)
_DATE = re.compile(r"date|datum|fecha|日期|дата|week|month|quarter|period|woche|monat")
_SALE_DATE = re.compile(r"order|creat|post|sale|invoic|bill|trans|start|from|budat")
_VAGUE_PRODUCT = ("name", "description")
_VAGUE_QUANTITY = {"sales", "amount", "volume"}


class Strength(IntEnum):
    """How well a header names a role."""

    NONE = 0
    VAGUE = 1
    """Such as Amount, which may be money, and Name, which may be the customer's."""
    HINTED = 2
    LIKELY = 3
    NAMED = 4
    """It is one of the role's synonyms."""


Evidence = tuple[Strength, int]
"""Of two that are equally strong, the higher number wins."""
_NONE = (Strength.NONE, 0)


class Pick(NamedTuple):
    """The columns that may have a role, the likeliest first, and why that one is not certain."""

    options: list[Field]
    strength: Strength = Strength.NONE
    doubt: str | None = None


def date_evidence(field: Field) -> Evidence:
    """From the header alone."""
    if named := _named(field, columns.DATE):
        return named
    if _DATE.search(field.key):
        return Strength.LIKELY if _SALE_DATE.search(field.key) else Strength.HINTED, 0
    return _NONE


def product_evidence(field: Field) -> Evidence:
    """From the header alone."""
    if field.key in _VAGUE_PRODUCT and LINE_PREFIX.match(field.header):
        return Strength.HINTED, -_VAGUE_PRODUCT.index(field.key)
    if field.key in _VAGUE_PRODUCT:
        return Strength.VAGUE, -_VAGUE_PRODUCT.index(field.key)
    if named := _named(field, columns.PRODUCT):
        return named
    is_likely = _PRODUCT.search("".join(word for word in field.words if word != "per"))
    return (Strength.LIKELY, 0) if is_likely and not replace(field, cells=()).is_money else _NONE


def quantity_evidence(field: Field) -> Evidence:
    """From the header alone."""
    text, named = " ".join(field.words), _named(field, columns.QUANTITY)
    per = re.search(r"(?i)(?:[ _(]per[ _]|/)(\w+)\W*$", field.name)
    if per and (per[1].lower() in MEASURES or per[1].lower() in ("unit", "order")):
        return _NONE
    if re.search(r"\b(in|received|receipts?|purchased?)$", text):
        return _NONE
    is_vague = _VAGUE_QUANTITY.intersection(field.words) and not _COUNT.search(text)
    if named and not is_vague:
        return named
    if _OTHER_COUNT.search(text):
        return _NONE
    if _COUNT.search(text):
        return Strength.LIKELY, 0
    if field.key == "done" or (field.words[-1:] == ["sold"] and not is_vague):
        return Strength.HINTED, 0
    if PACKS.intersection(field.words) or (named and MEASURES.keys() & field.words):
        return Strength.HINTED, 0
    is_only_vague = is_vague and {*_VAGUE_QUANTITY, *TIME_WORDS, "sum", "of", "sold"}.issuperset(
        field.words
    )
    return (Strength.VAGUE, 0) if named or is_only_vague else _NONE


def _named(field: Field, column: Column) -> Evidence | None:
    return _by_name(field.name, column)


@lru_cache(maxsize=2**15)
def _by_name(name: str, column: Column) -> Evidence | None:
    match = match_header(name, [column])
    return None if match is None else (Strength.NAMED, -match.rank)


def pick_date(fields: Sequence[Field]) -> Pick:
    """Among the columns of whole dates, or else those of numbered periods."""
    dated = [f for f in fields if _holds_dates(f) and product_evidence(f)[0] < Strength.NAMED]
    if dated:
        return _best(dated, _evidence_of_dates, "the date", _same_days)
    periods = [field for field in fields if field.kind in ("number", "period")]
    named = [field for field in periods if date_evidence(field)[0] == Strength.NAMED]
    others = [field for field in periods if _is_period_column(field)]
    return _best(named or others, _evidence_of_dates, "the date", _same_days)


def _evidence_of_dates(field: Field) -> Evidence:
    if field.is_sparse and date_evidence(field)[0] < Strength.LIKELY:
        return Strength.VAGUE, -1
    return max(date_evidence(field), (Strength.VAGUE, 0))


def _holds_dates(field: Field) -> bool:
    """A number such as 45322 is a date only under a header that says so."""
    if field.kind != "number":
        return field.kind == "date"
    shape = "[0-9]{5,8}([.,][0-9]+)?" if date_evidence(field)[0] else "(19|20)[0-9]{6}"
    days = [re.split("[.,]", cell)[0] for cell in field.filled if re.fullmatch(shape, cell)]
    dates = [day for day in days if form_of(day) or re.fullmatch("(19|20)[0-9]{4}", day)]
    return len(dates) > 0.7 * len(field.filled)


def _is_period_column(field: Field) -> bool:
    if field.kind == "period":  # P1 and M1 may be products.
        is_plain = not any(re.fullmatch(r"(?i)[a-z].?[0-9]+", cell) for cell in field.filled[:1])
        return not product_evidence(field)[0] and (is_plain or field.is_calendar)
    return field.part is not None or (field.key == "t" and field.counts_rows)


def _same_days(one: Field, other: Field) -> bool:
    return [cell.split(" ")[0] for cell in one.cells] == [c.split(" ")[0] for c in other.cells]


def pick_product(fields: Sequence[Field]) -> Pick:
    """Among the columns that a header names as the product. Without one, the others are options."""
    filled = [field for field in fields if field.kind != "empty"]
    named = [field for field in filled if product_evidence(field)[0]]
    named = [field for field in named if not _numbers_lines(field, named)]
    pick = _best(named, _evidence_of_product, "the product", _same_things)
    others = [field for field in filled if field not in named and not field.is_explained]
    texts = [field for field in others if field.kind != "number" and not field.is_sparse]
    texts.sort(key=lambda field: len(set(field.cells)) == len(field.cells))
    if pick.strength == Strength.VAGUE and texts:
        return _doubtful([*pick.options, *texts], pick.strength, "the product")
    if pick.options:
        return pick
    codes = [
        field for field in others if field.kind == "number" and not quantity_evidence(field)[0]
    ]
    return Pick(texts or codes, Strength.NONE, "no header names the product")


def _evidence_of_product(field: Field) -> Evidence:
    """Of loosely named columns the fullest wins, and one that is often empty loses to any name."""
    strength, rank = product_evidence(field)
    if len(field.filled) < 0.8 * len(field.cells) and strength > Strength.HINTED:
        return Strength.HINTED, -len(_VAGUE_PRODUCT)
    return strength, len(field.filled) if strength == Strength.LIKELY else rank


def _numbers_lines(field: Field, named: Sequence[Field]) -> bool:
    """In SAP an order's lines are its items, numbered 10, 20, 30, beside the material."""
    is_small = all(re.fullmatch("0*[0-9]{1,4}", cell) for cell in field.filled)
    rivals = [
        other for other in named if "item" not in other.key and other.key not in _VAGUE_PRODUCT
    ]
    return "item" in field.key and is_small and any(not _same_things(field, r) for r in rivals)


def _same_things(one: Field, other: Field) -> bool:
    """Whether two columns part the rows alike, as a product's code and its name do."""
    pairs = set(zip(one.cells, other.cells, strict=True))
    return len(pairs) == len(set(one.cells)) == len(set(other.cells))


def pick_quantity(fields: Sequence[Field]) -> Pick:
    """Among the columns of numbers. One that may hold money is never certain."""
    numbers = [field for field in fields if field.kind == "number"]
    # A column with the very name is the quantity even if its cells are faulty, and they are shown.
    faulty = [f for f in fields if f.key in ("quantity", "qty") and f.kind != "number"]
    named = [f for f in numbers if quantity_evidence(f)[0] and not _has_currency(f)] or faulty
    pick = _best(named, quantity_evidence, "the quantity", lambda a, b: a.cells == b.cells)
    others = [f for f in numbers if f not in named and not f.is_explained and not f.is_identifier]
    others = [field for field in others if not set(field.filled) <= {"0", "1"}] or (
        [] if named else others
    )
    if not named:
        others = [field for field in others if not re.match(TOTAL, field.header)]
        return Pick(others, Strength.NONE, "no header names the quantity")
    if pick.strength > Strength.VAGUE:
        return pick
    if others or _looks_like_money(pick.options[0], fields):
        doubt = f"{pick.options[0].header!r} may be money"
        return Pick([*others, *pick.options], pick.strength, doubt)
    return pick


def _has_currency(field: Field) -> bool:
    return replace(field, header="").is_money


def _looks_like_money(field: Field, fields: Sequence[Field]) -> bool:
    """It has cents, or stands beside a currency, or is a multiple of a price."""
    if field.key == "volume":
        return False
    cents = [cell for cell in field.filled if re.search(r"[.,](?!00)[0-9]{2}-?$", cell)]
    prices = [other for other in fields if other.is_money and other.kind == "number"]
    if any(other.key in ("currency", "curr") for other in fields) or (cents and prices):
        return True
    return 2 * len(cents) > len(field.filled) or any(_is_multiple(field, p) for p in prices)


def _is_multiple(field: Field, price: Field) -> bool:
    pairs = [
        (float(cell), float(other))
        for cell, other in zip(field.cells, price.cells, strict=True)
        if all(re.fullmatch(r"[1-9][0-9]{0,15}(\.[0-9]+)?", text) for text in (cell, other))
    ]
    return bool(pairs) and all(abs(a / b - round(a / b)) < 1e-6 and b > 1 for a, b in pairs)


def _best(
    fields: Sequence[Field],
    evidence: Callable[[Field], Evidence],
    role: str,
    is_same: Callable[[Field, Field], bool],
) -> Pick:
    """The field with the most evidence, in doubt if another has as much and other cells."""
    if not fields:
        return Pick([])
    most = max(map(evidence, fields))
    first, *others = [field for field in fields if evidence(field) == most]
    rivals = [field for field in others if not is_same(first, field)]
    return _doubtful([first, *rivals], most[0], role) if rivals else Pick([first], most[0])


def _doubtful(options: list[Field], strength: Strength, role: str) -> Pick:
    return Pick(options, strength, f"any of {listing(f.title for f in options)} may be {role}")
