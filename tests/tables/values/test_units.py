import math

import pytest

from selsp.tables.plants.reader import read_plant

BASE = {"product": "A", "production_rate": 9000, "holding_cost": 1, "demand_rate": 7}


@pytest.fixture
def with_column(save):
    """A file of one product, in which a header takes the place of a field's own."""

    def write(field, header, value):
        row = {name: cell for name, cell in BASE.items() if name != field} | {header: value}
        return save(",".join(row) + "\n" + ",".join(map(str, row.values())))

    return write


@pytest.mark.parametrize(
    ("field", "header", "value", "per_day"),
    [
        ("setup_time", "setup time (min)", 90, 90 / 1440),
        ("setup_time", "Setup [h]", 6, 0.25),
        ("setup_time", "setup_time_minutes", 720, 0.5),
        ("setup_time", "Changeover time in hours", 12, 0.5),
        ("production_rate", "production rate (units/h)", 100, 2400),
        ("production_rate", "Speed kg/min", 2, 2880),
        ("holding_cost", "holding cost per unit per year", 73, 0.2),
        ("holding_cost", "Annual holding cost (€)", 73, 0.2),
        ("backorder_cost", "Backorder cost ($/unit/week)", 14, 2),
        ("demand_rate", "weekly demand", 70, 10),
        ("demand_sd", "demand (sd)", 3, 3),
        ("demand_sd", "demand sd (per week)", 7, math.sqrt(7)),
    ],
)
def test_a_header_names_its_unit(with_column, field, header, value, per_day):
    plant = read_plant(with_column(field, header, value), time_unit="day")
    assert getattr(plant.products[0], field) == pytest.approx(per_day)


@pytest.mark.parametrize(
    ("field", "header", "expected"),
    [
        ("setup_time", "setup time (shifts)", "cannot convert 'shifts'"),
        ("setup_time", "setup time (fortnights)", "must be a length of time"),
        ("production_rate", "production rate (min/unit)", "must be an amount per time"),
        ("demand_rate", "demand (1000s)", "cannot convert '1000s'"),
        ("demand_rate", "demand (min)", "must be an amount per time"),
        ("holding_cost", "holding cost (% per year)", "cannot convert '%'"),
    ],
)
def test_a_unit_that_does_not_suit_is_refused(with_column, refusal, field, header, expected):
    assert expected in refusal(with_column(field, header, 1))


def test_the_demand_column_sets_the_plants_unit(save, caplog):
    path = save("product,rate,holding cost,demand (per week),sd,setup (h)\nA,900,1,70,5,42")
    product = read_plant(path).products[0]
    assert (product.demand_rate, product.demand_sd, product.setup_time) == pytest.approx(
        (70, 5, 0.25)
    )
    assert "no unit is named for 'rate', 'holding cost', so it is the week" in caplog.text
    assert read_plant(path, time_unit="day").products[0].demand_sd == pytest.approx(
        5 / math.sqrt(7)
    )


def test_a_shorter_working_day_from_the_settings_table(folder):
    path = folder(
        products="product,rate (per h),holding cost,demand,setup (h)\nA,100,1,70,2",
        settings="setting,value\nHours per day,16\nstorage,500",
    )
    plant = read_plant(path, storage=800)
    assert (plant.products[0].production_rate, plant.products[0].setup_time) == (1600, 0.125)
    assert plant.storage == 800


def test_a_lost_sale_costs_the_same_in_any_time_unit(with_column):
    path = with_column("", "Lost sales cost (€/unit)", 14)
    assert read_plant(path, shortage="lost", time_unit="week").products[0].lost_sale_cost == 14


def test_a_row_of_units(save):
    path = save(
        "product,rate,holding cost,demand,setup\n,kg/h,$/kg/year,kg/day,min\nA,10,365,70,144"
    )
    product = read_plant(path).products[0]
    assert (product.production_rate, product.holding_cost, product.setup_time) == pytest.approx(
        (240, 1, 0.1)
    )


def test_quantities_in_two_measures_are_refused(save, refusal):
    path = save("product,rate (t/h),holding cost,demand (kg/day)\nA,10,1,70")
    assert "counts in kg, but production_rate in tonnes" in refusal(path)


def test_a_fill_rate_column_sets_the_measure(with_column):
    product = read_plant(with_column("", "Fill rate", "99.9%")).products[0]
    assert (product.service_level, product.service_measure) == (0.999, "fill")
