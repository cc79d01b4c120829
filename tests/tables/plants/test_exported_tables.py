"""A plant's tables as other programs lay them out, and setups that name no unit."""

import logging

import numpy as np
import pytest

from selsp.tables.plants.reader import read_plant

PRODUCTS = "product,rate,holding cost,demand\nOak,50,1,5\nElm,50,1,5\nFir,50,1,5"
MINUTES = [[0, 40, 50], [70, 0, 80], [45, 90, 0]]
MATRIX = ",Oak,Elm,Fir\nOak,0,40,50\nElm,70,0,80\nFir,45,90,0"
LOT_SIZING = "product,unit time,holding cost,setup cost\nOak,1,1,9\nElm,1,1,9"


def test_a_plant_without_units_is_read_by_the_day_with_a_warning(folder, caplog):
    plant = read_plant(folder(products=PRODUCTS, changeovers=MATRIX))
    assert plant.setup_times().tolist() == MINUTES
    assert "'demand', 'changeovers', so it is the day" in caplog.text
    # The quickest ways into the three products take 45 + 40 + 50 days, and 70% of time is free.
    assert "warning: setups name no unit" in caplog.text
    assert "193 days" in caplog.text


def test_short_setups_without_a_unit_get_no_warning(save, caplog):
    read_plant(save("product,rate (per h),holding cost,demand,setup\nOak,50,1,5,0.1"))
    assert "warning" not in caplog.text


@pytest.mark.parametrize(("unit", "in_a_day"), [("minute", 1440), ("day", 1)])
def test_setups_of_days_beside_named_units_are_asked_about(folder, refusal, unit, in_a_day):
    path = folder(products=PRODUCTS.replace("rate", "rate (per h)"), changeovers=MATRIX)
    assert f"--set setup_unit={unit}" in refusal(path)
    times = read_plant(path, setup_unit=unit).setup_times()
    assert times * in_a_day == pytest.approx(np.array(MINUTES))


def test_a_shops_setups_of_days_are_asked_about(folder, refusal):
    path = folder(
        products="product,holding cost,demand\nOak,1,2",
        operations="product,machine,unit time (min),setup\nOak,Saw,5,36",
    )
    assert "--set setup_unit=minute" in refusal(path)
    assert read_plant(path, setup_unit="minute").products[0].operations[0].setup_time == 0.025


@pytest.mark.parametrize(("header", "days"), [("setup_hours_per_lot", 0.5), ("SMED setup", 0)])
def test_a_shops_setup_column_is_read_or_pointed_out(folder, caplog, header, days):
    operations = f"product,workcenter,unit time (h),{header}\nOak,Saw,1,12"
    plant = read_plant(folder(products="product,holding cost,demand\nOak,1,2", routings=operations))
    assert plant.products[0].operations[0].setup_time == days
    for note in ("setups take no time", f"if {header!r} is setup_time, rename it"):
        assert (note in caplog.text) == (days == 0)


def test_changeovers_between_ids(folder, caplog):
    names = ["Oak", "Elm", "Fir"]
    rows = "".join(f"\n{names[a]},{names[b]},{t}" for (a, b), t in np.ndenumerate(MINUTES) if t)
    path = folder(
        products=PRODUCTS, changeovers="from_product_id,to_product_id,changeover_minutes" + rows
    )
    assert read_plant(path).setup_times() * 1440 == pytest.approx(np.array(MINUTES))
    assert "no time" not in caplog.text


def test_faulty_changeovers_are_not_said_to_be_absent(folder, cli):
    _, said = cli("plan", folder(products=PRODUCTS, changeovers="a,b\n1,2"), code=2)
    assert "found neither the columns" in said
    assert "take no time" not in said


@pytest.mark.parametrize("names", [("Oak", "Elm", "Fir"), ("0", "70", "45")])
def test_a_matrix_with_labels_on_top_only(folder, names):
    products = "product,rate,holding cost,demand" + "".join(f"\n{n},50,1,5" for n in names[::-1])
    matrix = "\n".join(",".join(map(str, row)) for row in [names, *MINUTES])
    plant = read_plant(folder(products=products, changeovers=matrix))
    assert plant.setup_times()[::-1, ::-1].tolist() == MINUTES


def test_such_a_matrix_with_its_rows_in_another_order(folder, refusal):
    path = folder(products=PRODUCTS, changeovers="Oak,Elm,Fir\n70,0,80\n0,40,50\n45,90,0")
    assert "the labels down the side are missing" in refusal(path)


@pytest.mark.parametrize(
    "forecast",
    [
        "product,period,quantity,capacity\nOak,1,7,60\nOak,2,8,70\nElm,1,0,60\nElm,2,3,70",
        "Week,SKU,Forecast,Capacity\nW2,Elm,3,70\nW1,Oak,7,60\nW2,Oak,8,\nW2,Ash,5,",
        "date,item,demand,capacity\n2024-02-01,Oak,8,70\n2024-01-01,Oak,7,60\n2024-02-01,Elm,3,70",
    ],
)
def test_a_long_forecast(folder, forecast):
    plant = read_plant(folder(products=LOT_SIZING, forecast=forecast))
    assert [product.forecast for product in plant.products] == [(7, 8), (0, 3)]
    assert plant.capacity == (60, 70)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("Oak,1,7,60\nElm,1,2,50", "row 3, column B (period): '1' has another capacity above"),
        ("Oak,1,7,60\nElm,1,2,60\nElm,1,2,60", "row 4, column B (period): '1' comes twice"),
        ("Oak,1,7,60\nElm,3,2,60", "'3' does not follow"),
        ("Oak,1,7,60\nElm,2,2,", "'2' has no capacity"),
        ("Oak,1,7,60", "no row for product 'Elm'"),
    ],
)
def test_a_faulty_long_forecast(folder, refusal, rows, expected):
    forecast = f"product,period,quantity,capacity\n{rows}"
    assert expected in refusal(folder(products=LOT_SIZING, forecast=forecast))


def test_the_first_notes_say_what_was_understood(save, caplog):
    caplog.set_level(logging.INFO)
    read_plant(path := save("SKU,Speed (per h),holding cost,weekly demand,x\nOak,50,1,5,"))
    assert caplog.messages[:2] == [
        f"{path}: read a line of 1 product, with times and rates by the week",
        f"{path}: read 1 row with 'SKU' as product, 'Speed (per h)' as production_rate per hour, "
        "holding_cost, 'weekly demand' as demand_rate per week",
    ]


def test_a_history_in_the_plants_folder_is_not_said_to_be_unread(folder, caplog):
    path = folder(products=PRODUCTS, sales="date,Oak\n2024-01-01,2\n2024-01-02,4")
    assert read_plant(path, history=path / "sales.csv").products[0].demand_rate == 3
    assert "did not read" not in caplog.text
