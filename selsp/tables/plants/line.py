"""A line, from `products` and its changeovers."""

from selsp import line
from selsp.tables import columns
from selsp.tables.history.history import History
from selsp.tables.plants.calendar import in_the_plants_terms, read_calendar
from selsp.tables.plants.changeovers import Changeovers, Item
from selsp.tables.plants.products import build, build_plant, products_with_demand
from selsp.tables.reading import Reading
from selsp.tables.records import unify_case
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.values.units import days_in

REQUIRED = ("product", "production_rate", "holding_cost")


def read_line(sheets: dict[str, Sheet], reading: Reading, history: History | None) -> line.Plant:
    """The line in a plant's tables."""
    calendar = read_calendar(sheets["calendar"], reading) if "calendar" in sheets else None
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
    if calendar:
        calendar = in_the_plants_terms(calendar, sheets["calendar"].place, reading)
        _say_what_counts_open_time(sheets["products"].place, reading)
    return build_plant(
        line.Plant,
        sheets["products"].place,
        reading,
        products=products,
        changeover_times=times,
        changeover_costs=costs,
        calendar=calendar,
    )


def _say_what_counts_open_time(place: str, reading: Reading) -> None:
    """Beside shifts, a rate "per day" might be taken for one of a working day."""
    unit, hours = reading.rate_unit or reading.time_unit, reading.replaced_hours
    finding = (
        f"production_rate is per {unit}, which with a calendar is {24 * days_in(unit):g} open hours"
    )
    if days_in(unit) >= 1 and hours:
        fix = "give the rate per hour, and leave out hours_per_day"
        reading.problem(place, f"{finding}, but hours_per_day is {hours:g}; {fix}")
    elif days_in(unit) >= 1:
        reading.note(place, f"warning: {finding}; if you mean fewer, give the rate per hour")
    elif hours:
        reading.note(
            place, f"did not use hours_per_day={hours:g}, since the calendar gives the hours"
        )
