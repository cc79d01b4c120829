"""Each family's plan from the rows of a sheet."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import polars as pl

from selsp import jobshop, line, rolling
from selsp.core.errors import InputError
from selsp.core.model import BasePlan, Scalar
from selsp.tables import columns
from selsp.tables.headers import Column, key_of
from selsp.tables.plans.hours import Hours
from selsp.tables.plans.quantities import with_typed_lots
from selsp.tables.plans.settings import Setting, line_fields, lot_sizing_fields, shop_fields
from selsp.tables.plants.products import Built, build, open_table
from selsp.tables.reading import Reading
from selsp.tables.records import Record, named_unit, records
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table
from selsp.tables.values.names import Names

METHOD = "typed"


class Typed(NamedTuple):
    """What a file says of a plan."""

    sheet: Sheet
    settings: Sequence[Setting]
    place: str
    """Of the settings, for messages."""
    original: Any
    """The plan that selsp wrote to the file, or None."""


def _line_plan(typed: Typed, plant: line.Plant, reading: Reading) -> line.Plan:
    listed = {column.name for column in columns.RUNS}
    further = [Column(name) for name in line.Run.model_fields if name not in listed]
    table = open_table(typed.sheet, [*columns.RUNS, *further], reading, "product")
    rows = _rows(table, ["product"], plant)
    _share_base_stocks(rows)
    runs = [run for row in rows for run in build(line.Run, row, reading)]
    reading.check()
    if any(setting.name == "rule" for setting in typed.settings):  # It ignores the rows' order.
        places = {name: place for place, name in enumerate(plant.names)}
        runs.sort(key=lambda run: places[run.product])
    with reading.collecting(typed.place):
        fields = line_fields(typed.settings, [run.product for run in runs])
        plan = line.Plan(method=METHOD, runs=runs, **fields)
    reading.check()
    _require_a_way_to_skip(table, plan)
    with reading.collecting(table.place):
        plan = with_typed_lots(plan, typed.original, plant, table.place, reading)
    reading.check()
    return plan


def _require_a_way_to_skip(table: Table, plan: line.Plan) -> None:
    """A report prints the lots up to which runs are skipped, but one setting decides them all."""
    for index in table.others:
        if key_of(table.headers[index]).startswith("skip") and plan.control.skip_below is None:
            raise InputError(
                f"{table.cell(table.header_number, index)}: runs are skipped by the setting "
                "skip_below. Add the plan's table of settings under its runs, or delete the column"
            )


def _lot_sizing_plan(typed: Typed, plant: rolling.Plant, reading: Reading) -> rolling.Plan:
    required = ["product", "period", "quantity"]
    rows = _rows(open_table(typed.sheet, columns.LOTS, reading, *required), required, plant)
    lots = [lot for row in rows for lot in build(rolling.Lot, row, reading)]
    with reading.collecting(typed.place):
        fields = lot_sizing_fields(typed.settings, typed.original)
        plan = rolling.Plan(method=METHOD, lots=lots, **fields)
    reading.check()
    is_edited = typed.original and not are_alike(plan.rows(), typed.original.rows())
    if plan.follows_demand and is_edited:
        reading.note(typed.sheet.place, "these lots are made as they stand, with no re-planning")
        return rolling.Plan(method=METHOD, lots=lots)
    if plan.follows_demand:
        decider = f"the policy {plan.policy.name}" if plan.policy else "the rule"
        reading.note(typed.place, f"{decider} decides every lot afresh")
    return plan


def _shop_plan(typed: Typed, plant: jobshop.Plant, reading: Reading) -> jobshop.Plan:
    required = ["product", "review_period", "base_stock"]
    rows = _rows(open_table(typed.sheet, columns.SHOP_PLAN, reading, *required), required, plant)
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
    with reading.collecting(typed.place):
        fields = {"control": "sequence" if slots else "fcfs"} | shop_fields(typed.settings)
        plan = jobshop.Plan(method=METHOD, reviews=list(reviews.values()), slots=slots, **fields)
    reading.check()
    if not typed.settings and any(slot.start for slot in slots):
        reading.note(typed.place, "no machine waits for its start; for that, set control timetable")
    return plan


def are_alike(rows: Sequence[Mapping[str, Scalar]], others: Sequence[Mapping[str, Scalar]]) -> bool:
    """Whether two tables agree to the 15 digits that a workbook keeps."""

    def is_alike(a: Scalar, b: Scalar) -> bool:
        return math.isclose(a, b) if isinstance(a, float) and isinstance(b, float) else a == b

    return len(rows) == len(others) and all(
        is_alike(row.get(key), other.get(key))
        for row, other in zip(rows, others, strict=True)
        for key in {*row, *other}
    )


def _rows(
    table: Table, required: Sequence[str], plant: line.Plant | jobshop.Plant | rolling.Plant
) -> list[Record]:
    """The rows in the order of their `position`, if they have one, under the plant's names."""
    reading, names, rows = table.reading, Names(plant.names), []
    required = [*required, *({"position"} & table.found.keys())]
    for row in _with_times(table, required, Hours.of(plant, reading)):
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


def _with_times(table: Table, required: Sequence[str], hours: Hours) -> list[Record]:
    """The rows, in which a time may be a number or text such as "2 h 5 min"."""
    times = [name for name, match in table.matches.items() if match.column.dimension == "duration"]
    spelled = {name: [hours.read(text) for text in table.texts(name)] for name in times}
    for name in times:
        column, is_plain = str(table.found[name]), pl.Series(spelled[name]).is_null()
        zeroed = pl.when(is_plain).then(column).otherwise(pl.lit("0"))
        table.body = replace(table.body, text=table.body.text.with_columns(zeroed))
    rows = list(records(table, required))
    for name in times:
        unit = named_unit(table, name).time  # `records` converts it as if there were no calendar.
        factor = hours.length_of(unit) / table.reading.factor("duration", unit) if unit else 1.0
        for row, time in zip(rows, spelled[name], strict=True):
            if name in row.fields:
                row.fields[name] = row.fields[name] * round(factor, 12) if time is None else time
    return rows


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
    read: Callable[[Typed, Any, Reading], BasePlan]


FAMILIES = {
    "line": PlanFormat(line.Plan, "runs", _line_plan),
    "rolling": PlanFormat(rolling.Plan, "lots", _lot_sizing_plan),
    "jobshop": PlanFormat(jobshop.Plan, "reviews", _shop_plan),
}
