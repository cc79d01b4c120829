"""A lot-sizing plant, from `products` and `forecast`."""

from selsp import rolling
from selsp.tables import columns
from selsp.tables.plants.forecasts import open_forecast, read_forecast
from selsp.tables.plants.products import build, build_plant, open_table, product_records
from selsp.tables.reading import Reading, listing
from selsp.tables.records import named_unit
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table
from selsp.tables.values.names import Names
from selsp.tables.values.units import TIME_WORDS, TimeUnit, words_of

REQUIRED = ("product", "unit_time", "holding_cost", "setup_cost")
_MACHINE_TIMES = ("unit_time", "setup_time")


def read_lot_sizing(sheets: dict[str, Sheet], reading: Reading) -> rolling.Plant:
    """The plant in its tables. Its time unit is the period, and capacity has a unit of its own."""
    table = open_table(sheets["products"], columns.LOT_SIZING_PRODUCTS, reading, *REQUIRED)
    names = Names(table.texts("product").drop_nulls())
    forecast = open_forecast(sheets["forecast"], names, reading)
    _settle_period(table, forecast)
    unit = _capacity_unit(table, forecast)
    rows = product_records(table, REQUIRED, targets=dict.fromkeys(_MACHINE_TIMES, unit))
    capacity, demands = read_forecast(forecast, names)
    products = [
        product
        for row in rows
        if row.fields["name"] in demands
        for product in build(rolling.Product, row, reading, forecast=demands[row.fields["name"]])
    ]
    return build_plant(rolling.Plant, forecast.place, reading, products=products, capacity=capacity)


def _settle_period(products: Table, forecast: Table) -> None:
    reading = products.reading
    words = words_of(forecast.headers[forecast.found["period"]])
    reading.infer("time_unit", next((TIME_WORDS[w] for w in words if w in TIME_WORDS), None))
    for cost in ("holding_cost", "backorder_cost"):
        if named_unit(products, cost).time and not reading.settings.time_unit:
            fix = "the length of a period is not known; give it, as in --set time_unit=week"
            products.header_problem(products.found[cost], fix)


def _capacity_unit(products: Table, forecast: Table) -> TimeUnit:
    """Any unit will do where none is named, since nothing is then converted."""
    unit = named_unit(forecast, "capacity").time
    if unit is None and any(named_unit(products, name).time for name in _MACHINE_TIMES):
        fix = "products name their time unit, so name this one too, as in 'capacity (h)'"
        forecast.header_problem(forecast.found["capacity"], fix)
    plain = [n for n in _MACHINE_TIMES if n in products.found and not named_unit(products, n).time]
    if unit and plain:
        products.reading.note(products.place, f"took {listing(plain)} in {unit}s, as capacity is")
    return unit or "hour"
