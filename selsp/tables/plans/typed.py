"""Each family's plan from the rows of a sheet."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from selsp import jobshop, line, rolling
from selsp.core.model import BasePlan
from selsp.tables import columns
from selsp.tables.headers import Column
from selsp.tables.plants.products import Built, build, open_table
from selsp.tables.reading import Reading
from selsp.tables.records import Record, records
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.values.names import Names

METHOD = "typed"


def _line_plan(
    sheet: Sheet, plant: line.Plant, original: line.Plan | None, reading: Reading
) -> line.Plan:
    listed = {column.name for column in columns.RUNS}
    further = [Column(name) for name in line.Run.model_fields if name not in listed]
    rows = _rows(sheet, [*columns.RUNS, *further], ["product"], plant.names, reading)
    _share_base_stocks(rows)
    runs = [run for row in rows for run in build(line.Run, row, reading)]
    reading.check()
    if original is None:
        return line.Plan(method=METHOD, runs=runs)
    if original.rule:  # The order of the rows means nothing under a rule.
        places = {run.product: place for place, run in enumerate(original.runs)}
        runs.sort(key=lambda run: places.get(run.product, len(places)))
    return line.Plan(method=METHOD, control=original.control, rule=original.rule, runs=runs)


def _lot_sizing_plan(
    sheet: Sheet, plant: rolling.Plant, original: rolling.Plan | None, reading: Reading
) -> rolling.Plan:
    rows = _rows(sheet, columns.LOTS, ["product", "period", "quantity"], plant.names, reading)
    lots = [lot for row in rows for lot in build(rolling.Lot, row, reading)]
    reading.check()
    if original and original.policy:
        reading.note(sheet.place, "these lots are made as they stand, with no re-planning")
    return rolling.Plan(method=METHOD, lots=lots)


def _shop_plan(
    sheet: Sheet, plant: jobshop.Plant, original: jobshop.Plan | None, reading: Reading
) -> jobshop.Plan:
    required = ["product", "review_period", "base_stock"]
    rows = _rows(sheet, columns.SHOP_PLAN, required, plant.names, reading)
    slots = [
        slot
        for row in rows
        if "machine" in row.fields
        for slot in _part(jobshop.Slot, row, reading)
    ]
    reviews: dict[str, jobshop.Review] = {}
    for row in rows:
        for review in _part(jobshop.Review, row, reading):
            if reviews.setdefault(review.product, review) != review:
                reading.problem(
                    row.place,
                    f"an earlier row has another rule for {review.product!r}; make them equal",
                )
    reading.check()
    control = original.control if original else "sequence" if slots else "fcfs"
    with reading.collecting(sheet.place):
        plan = jobshop.Plan(
            method=METHOD, control=control, reviews=list(reviews.values()), slots=slots
        )
    reading.check()
    return plan


def _rows(
    sheet: Sheet,
    known: Sequence[Column],
    required: Sequence[str],
    products: Sequence[str],
    reading: Reading,
) -> list[Record]:
    """The rows in the order of their `position`, if they have one, under the plant's names."""
    table, names, rows = open_table(sheet, known, reading, *required), Names(products), []
    for row in records(table, [*required, *({"position"} & table.found.keys())]):
        with reading.collecting(row.place):
            if row.is_sound:
                row.fields["product"] = names.require("product", row.fields["product"])
                rows.append(row)
    machines = {
        name: index
        for index, name in enumerate(dict.fromkeys(row.fields.get("machine") for row in rows))
    }
    return sorted(
        rows, key=lambda row: (machines[row.fields.get("machine")], row.fields.pop("position", 0))
    )


def _share_base_stocks(rows: list[Record]) -> None:
    """A product that runs twice needs its base stock only once."""
    levels = {
        row.fields["product"]: row.fields["base_stock"]
        for row in rows
        if "base_stock" in row.fields
    }
    for row in rows:
        row.fields.setdefault("base_stock", levels.get(row.fields["product"]))


def _part(model: type[Built], row: Record, reading: Reading) -> list[Built]:
    fields = {name: value for name, value in row.fields.items() if name in model.model_fields}
    return build(model, row._replace(fields=fields), reading)


class PlanFormat(NamedTuple):
    """How a family's plan is read."""

    plan: type[BasePlan]
    key: str
    """The list that its plan.json must have."""
    read: Callable[[Sheet, Any, Any, Reading], BasePlan]


FAMILIES = {
    "line": PlanFormat(line.Plan, "runs", _line_plan),
    "rolling": PlanFormat(rolling.Plan, "lots", _lot_sizing_plan),
    "jobshop": PlanFormat(jobshop.Plan, "reviews", _shop_plan),
}
