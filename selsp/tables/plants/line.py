"""A line, from `products` and its changeovers."""

from selsp import line
from selsp.tables import columns
from selsp.tables.history.history import History
from selsp.tables.plants.changeovers import Changeovers, Item
from selsp.tables.plants.products import build, build_plant, products_with_demand
from selsp.tables.reading import Reading
from selsp.tables.records import unify_case
from selsp.tables.sheets.sheet import Sheet

REQUIRED = ("product", "production_rate", "holding_cost")


def read_line(sheets: dict[str, Sheet], reading: Reading, history: History | None) -> line.Plant:
    """The line in a plant's tables."""
    rows = products_with_demand(
        sheets["products"], columns.LINE_PRODUCTS, REQUIRED, reading, history
    )
    unify_case(rows, "group")
    products = [product for row in rows for product in build(line.Product, row, reading)]
    changeovers = Changeovers(
        [Item._make(map(row.fields.get, Item._fields)) for row in rows], reading
    )
    for name, what in (("changeovers", "time"), ("changeover_costs", "cost")):
        if name in sheets:
            with reading.collecting():
                changeovers.read(sheets[name], what)
    times, costs = changeovers.matrix("time"), changeovers.matrix("cost")
    return build_plant(
        line.Plant,
        sheets["products"].place,
        reading,
        products=products,
        changeover_times=times,
        changeover_costs=costs,
    )
