import math
from datetime import date, datetime, timedelta

import numpy as np
import pytest

from selsp.tables.history.fitting import fit_demand
from selsp.tables.history.reader import load_history
from selsp.tables.plants.reader import read_plant
from selsp.tables.reading import Reading

# Over four days A sells 6, 0, 0, 2 and 007 sells 0, 4, 0, 0.
LINES = "date,product,quantity\n2024-01-12,A,1\n2024-01-12,A,5\n2024-01-13,007,4\n2024-01-15,A,2\n"
WIDE = "date,A,007\n2024-01-12,6,0\n2024-01-13,,4\n2024-01-15,2,-\n"
FITTED = {"A": pytest.approx((2, math.sqrt(8))), "007": (1, 2)}
FORMS = {
    "order lines": LINES,
    "synonyms and other columns": "Order no;Ship date;Order Date;Name;SKU;Amount ($);Qty\n"
    "1;1.2.2024;12.01.2024;x;A;9;1,0\n2;1.2.2024;12/01/2024;x;A;9;5\n"
    "3;1.2.2024;13 Jan 2024;y;007;9;4\n4;1.2.2024;15/01/2024 09:30;x;A;9;2\n",
    "title and total": "Sales\n\n" + LINES + "Total,,12\n",
    "a return": LINES + "2024-01-14,A,(3)\n",
    "a column a product": WIDE,
    "unnamed dates": "Sales report\n" + WIDE.removeprefix("date"),
    "calendar fields and totals": "id,date,Year,Weekday Name,A,007,Total,note\n"
    "1,1/12/2024,2024,Fri,6,0,6,\n2,1/13/2024,2024,Sat,0,4,4,ok\n3,1/15/2024,2024,Mon,2,0,2,\n",
    "a total under another name": "date,A,007,Both\n"
    "2024-01-12,6,0,6\n2024-01-13,0,4,4\n2024-01-15,2,0,2",
    "year, month and day": "Year,Month,Day,A,007\n2024,1,12,6,0\n2024,1,13,0,4\n2024,1,15,2,0",
    "numbered days": "day,A,007\n1,6,0\n2,0,4\n4,2,0",
    "no dates": "A,007\n6,0\n0,4\n0,0\n2,0",
    "a row a product": "item,2024-01-12,2024-01-13,2024-01-15,Total\nA,6,,2,8\n007,0,4,0,4",
}


def fit(path, **settings):
    reading = Reading(settings)
    frame = fit_demand(load_history(path, reading), reading)
    return {name: tuple(rest) for name, *rest in frame.rows()}, "\n".join(reading.notes)


def daily(**sales):
    rows = enumerate(zip(*sales.values(), strict=True))
    lines = (f"{date(2022, 1, 3) + timedelta(day)},{','.join(map(str, row))}" for day, row in rows)
    return "\n".join([f"date,{','.join(sales)}", *lines])


@pytest.mark.parametrize("form", FORMS)
def test_form(save, form):
    fitted, _ = fit(save(FORMS[form]))
    assert {name: values[:2] for name, values in fitted.items()} == FITTED


def test_a_workbook_with_real_dates_after_a_sheet_of_notes(book):
    rows = [[datetime(2024, 1, day), a, b] for day, a, b in ((12, 6, 0), (13, 0, 4), (15, 2, 0))]
    assert fit(book(Notes=[["Hello"]], Export=[["Date", "A", "007"], *rows]))[0] == FITTED


def test_order_lines_also_give_the_orders_rate_and_size(save):
    assert fit(save(LINES))[0]["A"] == pytest.approx((2, math.sqrt(8), 3 / 4, 8 / 3))


def test_it_says_what_it_did(save):
    notes = fit(save(FORMS["calendar fields and totals"].replace(",2,0,2,", ",2,-1,2,")))[1]
    assert "counted 1 of the 4 days, which have no row, as no sales" in notes
    assert "left out 1 negative quantities (1 units) as returns" in notes
    assert "'Year', 'Weekday Name' (calendar fields)" in notes
    assert "'Total' (totals)" in notes
    assert "too little data: 4 days" in notes


def test_returns_can_be_subtracted(save):
    assert fit(save(FORMS["a return"]), returns="net")[0]["A"][0] == 5 / 4


def test_columns_can_be_named(save):
    path = save(LINES.replace("date,product,quantity", "Wann,Ware,Stk"))
    named = fit(path, date_column="wann", product_column="Ware", quantity_column="Stk")[0]
    assert named == fit(save(LINES, "clean.csv"))[0]
    assert list(fit(save(WIDE), ignore_columns="007")[0]) == ["A"]


def test_per_week_uses_whole_weeks_where_there_are_enough(save):
    weekdays = [10, 10, 10, 10, 10, 0, 0]
    assert fit(save(daily(A=weekdays * 8)), time_unit="week")[0] == {"A": (50, 0)}
    assert fit(save(WIDE), time_unit="week")[0]["007"] == pytest.approx((7, 2 * math.sqrt(7)))


@pytest.mark.parametrize(
    ("dates", "days"),
    [
        (("2024-01-01", "2024-01-08", "2024-01-15"), 7),
        (("2024-01-31", "2024-02-29", "2024-03-31"), 365 / 12),
    ],
)
def test_weekly_and_monthly_totals_are_not_single_days(save, dates, days):
    path = save("date,A\n{},60\n{},70\n{},80".format(*dates))
    assert fit(path)[0] == {"A": pytest.approx((70 / days, 10 / math.sqrt(days)))}


def test_warnings_name_the_products_with_a_trend_a_season_or_few_sales(save):
    draw, day = np.random.default_rng(1).poisson, np.arange(730)
    sales = {
        "steady": draw(20, 730),
        "growing": draw(10 + day / 30),
        "summer": draw(20 + 10 * np.cos(2 * np.pi * day / 365)),
        "weekdays": draw(20 * (day % 7 < 5)),
        "rare": (day % 200 == 0) * 5,
    }
    warnings = [note for note in fit(save(daily(**sales)))[1].splitlines() if ": warning:" in note]
    expected = [
        ("too little", "rare"),
        ("rising", "growing"),
        ("months", "summer"),
        ("weekdays", "weekdays"),
    ]
    for warning, (word, product) in zip(warnings, expected, strict=True):
        assert word in warning
        assert warning.endswith(f"for {product!r}")


def test_dates_that_a_spreadsheet_swapped_are_pointed_out(book):
    dates = [
        *(datetime(2024, day, 1) for day in (10, 11, 12)),
        "13/01/2024",
        "14/01/2024",
        "15/01/2024",
    ]
    assert (
        "swapped days and months" in fit(book(sales=[["date", "A"], *([d, 1] for d in dates)]))[1]
    )


def test_a_mistyped_year_is_pointed_out(save):
    assert "nothing between 2024-01-15 and 2042-01-16" in fit(save(LINES + "2042-01-16,A,1"))[1]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "date,A\n01/02/2024,1\n02/02/2024,1",
            "row 2, column A (date): '01/02/2024' may have the day or the month first",
        ),
        (LINES + "2024-02-30,A,1", "row 6, column A (date): '2024-02-30' is not a date"),
        (LINES + "2024-01-16,,1", "row 6, column B (product): the cell is empty"),
        (LINES + ",A,n/a", "2 problems"),
        (WIDE + "2024-01-16,n/a,1", "row 5, column B (A): 'n/a' is not a number"),
        (LINES.replace("quantity", "Stk"), "--set quantity_column="),
        (
            LINES.replace("product,quantity", "Ware,Stk"),
            "--set product_column=Ware --set quantity_column=Stk",
        ),
        (LINES.split("\n", 1)[1], "there is no header"),
        (
            "date,product,quantity\n"
            + "".join(f"{1960 + 200 * (i % 2)}-01-01,P{i},1\n" for i in range(700)),
            "products times periods",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_refusal(save, refusal, content, expected):
    assert expected in refusal(save(content), reader=fit)


def test_a_plant_takes_its_demand_from_a_history(save, caplog):
    products = save("product,rate,holding cost,demand\nA,9,1,\n7,9,1,3\nNew,9,1,0.5")
    history = save(LINES + "2024-01-15,Old,9", "sales.csv")
    plant = read_plant(products, history=history)
    demands = [(product.demand_rate, product.demand_sd) for product in plant.products]
    assert demands == [FITTED["A"], FITTED["007"], (0.5, 0)]
    assert "left out 'Old' (not in products)" in caplog.text
    assert read_plant(products, history=history, demand="orders").products[0].order_rate == 0.75


def test_a_product_with_neither_sales_nor_demand_is_refused(save, refusal):
    products = save("product,rate,holding cost\nA,9,1\nNew,9,1")
    assert "row 3: 'New' is not in" in refusal(products, history=save(LINES, "sales.csv"))


def test_orders_to_replay_are_in_the_plants_time_unit(save):
    reading = Reading({"time_unit": "hour"})
    demand = load_history(save(LINES), reading).demand(["A", "Unsold"], reading)
    assert demand.horizon == 96
    assert [part.tolist() for part in demand.orders["A"]] == [[12, 12, 84], [1, 5, 2]]
    assert demand.orders["Unsold"].times.size == 0
