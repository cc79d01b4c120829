"""A job shop, from `products` and `operations`."""

from selsp import jobshop
from selsp.core.errors import InputError
from selsp.tables import columns
from selsp.tables.history.history import History
from selsp.tables.plants.products import build, build_plant, open_table, products_with_demand
from selsp.tables.reading import Reading
from selsp.tables.records import Record, records, unify_case
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.values.names import Names

REQUIRED = ("product", "holding_cost")
REQUIRED_OF_OPERATIONS = ("product", "machine", "unit_time")


def read_shop(sheets: dict[str, Sheet], reading: Reading, history: History | None) -> jobshop.Plant:
    """The job shop in a plant's tables."""
    rows = products_with_demand(
        sheets["products"], columns.SHOP_PRODUCTS, REQUIRED, reading, history
    )
    routings = _routings(sheets["operations"], Names(row.fields["name"] for row in rows), reading)
    products = []
    for row in rows:
        steps = routings[row.fields["name"]]
        operations = [
            op
            for _, step in sorted(steps.items())
            for op in build(jobshop.Operation, step, reading)
        ]
        if len(operations) == len(steps):
            products += build(jobshop.Product, row, reading, operations=operations)
    return build_plant(jobshop.Plant, sheets["operations"].place, reading, products=products)


def _routings(sheet: Sheet, names: Names, reading: Reading) -> dict[str, dict[float, Record]]:
    """Each product's operations by step. Without that column, the rows' order counts."""
    table = open_table(sheet, columns.OPERATIONS, reading, *REQUIRED_OF_OPERATIONS)
    required = [*REQUIRED_OF_OPERATIONS, *({"step"} & table.found.keys())]
    routings: dict[str, dict[float, Record]] = {name: {} for name in names.known}
    rows = list(records(table, required))
    unify_case(rows, "machine")
    for index, row in enumerate(rows):
        if "product" in row.fields:
            with reading.collecting(row.place):
                steps = routings[names.require("product", row.fields.pop("product"))]
                first = steps.setdefault(row.fields.pop("step", index + 0.5), row)
                if first is not row:
                    raise InputError(f"the same step as {first.place}; give each its own number")
    return routings
