"""What the readers of all families do with the table `products`."""

import math
from collections.abc import Sequence
from typing import Any, TypeVar

from selsp.core.errors import InputError
from selsp.core.model import BasePlant, Model
from selsp.tables import limits
from selsp.tables.headers import Column, key_of
from selsp.tables.history.history import History
from selsp.tables.reading import Reading, listing
from selsp.tables.records import Record, named_unit, records
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table, find_table

Built = TypeVar("Built", bound=Model)
Plant = TypeVar("Plant", bound=BasePlant)

_RATE, _ORDERS = ("demand_rate", "demand_sd"), ("order_rate", "order_size")
_MEASURES = {
    "fillrate": "fill",
    "beta": "fill",
    "cycleservice": "cycle",
    "alpha": "cycle",
    "cycleservicelevel": "cycle",
}


def open_table(sheet: Sheet, known: Sequence[Column], reading: Reading, *required: str) -> Table:
    """A table of records, with what it does not use noted."""
    table = find_table(sheet, known, reading)
    table.require(*required)
    table.drop_label_rows()
    table.note_unused(known)
    return table


def product_records(table: Table, required: Sequence[str], **options: Any) -> list[Record]:
    """The rows of `products`, each under a name of its own."""
    fix = "Group similar products"
    limits.require_at_most(limits.PRODUCTS, table.body.text.height, "products", table.place, fix)
    cells = table.body.cells([table.found["product"]]).drop_nulls("text")
    repeats = cells.filter(~cells["text"].is_first_distinct())
    table.report(repeats, "{} comes twice; give each product one row")
    rows = [row for row in records(table, required, **options) if "product" in row.fields]
    for row in rows:
        row.fields["name"] = row.fields.pop("product")
    return rows


def products_with_demand(
    sheet: Sheet,
    known: Sequence[Column],
    required: Sequence[str],
    reading: Reading,
    history: History | None,
) -> list[Record]:
    """The products of a line or shop, each with one kind of demand, from the history if any."""
    table = open_table(sheet, known, reading, *required)
    if history is None and not {"demand_rate", "order_rate"} & table.found.keys():
        raise InputError(
            f"{table.place}: no column for demand among {listing(table.headers, 12)}. "
            "Add demand_rate, or order_rate and order_size, or give sales with --history"
        )
    unit = named_unit(table, "demand_rate").time or named_unit(table, "order_rate").time
    reading.infer("time_unit", unit)
    reading.rate_unit = named_unit(table, "production_rate").time
    _let_deviation_follow_demand(table)
    rows = product_records(table, required)
    if history is not None:
        _fit(rows, history, reading)
    for row in rows:
        _settle_keywords(table, row.fields)
        with reading.collecting(row.place):
            _keep_one_demand(row.fields, reading, table.place)
    return rows


def build(model: type[Built], row: Record, reading: Reading, **more: Any) -> list[Built]:
    """The row as a model, in a list that is empty if the row has a problem."""
    with reading.collecting(row.place):
        return [model(**row.fields, **more)] if row.is_sound else []
    return []


def build_plant(model: type[Plant], place: str, reading: Reading, **fields: Any) -> Plant:
    """The plant, with the settings that no column gives, unless there have been problems."""
    reading.refuse_unknown_settings(model.model_fields.keys() - fields.keys())
    try:
        return model(**fields, **reading.plant_settings)
    except InputError as error:
        reading.note_units(place)
        raise InputError(f"{place}: {error}") from None


def _let_deviation_follow_demand(table: Table) -> None:
    """Beside "demand (per week)", a plain "sd" is of a week's demand."""
    unit, match = named_unit(table, "demand_rate").time, table.matches.get("demand_sd")
    if unit and match and not named_unit(table, "demand_sd").time:
        table.matches["demand_sd"] = match._replace(unit_words=[*match.unit_words, "per", unit])


def _fit(rows: list[Record], history: History, reading: Reading) -> None:
    from selsp.tables.history.fitting import fit_demand  # It imports SciPy, which few plants need.

    own = history.of_products([row.fields["name"] for row in rows], reading)
    if not own.names:
        raise InputError(
            f"{history.place}: none of its products ({listing(history.names, 3)}) is in the "
            "plant; use the same names in both"
        )
    fitted = {row.pop("product"): row for row in fit_demand(own, reading).to_dicts()}
    for place, fields, _ in rows:
        if demand := fitted.get(fields["name"]):
            for name in (*_RATE, *_ORDERS):
                fields.pop(name, None)
            kept = (
                _ORDERS
                if reading.settings.demand == "orders" and demand.get("order_rate")
                else _RATE
            )
            fields |= {name: demand[name] for name in kept}
        elif not fields.keys() & {*_RATE, *_ORDERS}:
            reading.problem(
                place,
                f"{fields['name']!r} is not in {history.place}; "
                "give it a demand_rate or delete the row",
            )
            fields["demand_rate"] = 1.0  # So that the row is not reported twice.
    if absent := [row.fields["name"] for row in rows if row.fields["name"] not in fitted]:
        reading.note(
            history.place, f"has no sales of {listing(absent)}, whose demand is the plant's own"
        )


def _keep_one_demand(fields: dict[str, Any], reading: Reading, place: str) -> None:
    """`selsp fit` gives both kinds for order lines. The model refuses two that disagree."""
    if not fields.keys() >= {"demand_rate", *_ORDERS}:
        return
    if math.isclose(
        fields["demand_rate"], fields["order_rate"] * fields["order_size"], rel_tol=0.01
    ):
        kept, dropped = (_RATE, _ORDERS) if reading.settings.demand == "rate" else (_ORDERS, _RATE)
        reading.note(
            place,
            f"of the two kinds of demand, used {' and '.join(kept)} (--set demand=rate or orders)",
        )
        for name in dropped:
            fields.pop(name, None)


def _settle_keywords(table: Table, fields: dict[str, Any]) -> None:
    if "demand_distribution" in fields:
        fields["demand_distribution"] = key_of(fields["demand_distribution"])
    if "service_measure" in fields:
        key = key_of(fields["service_measure"])
        fields["service_measure"] = _MEASURES.get(key, key)
    elif "service_level" in table.found and "fill" in key_of(
        table.headers[table.found["service_level"]]
    ):
        fields["service_measure"] = "fill"
