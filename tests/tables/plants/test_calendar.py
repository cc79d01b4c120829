"""The table `calendar`, lot rules, and demand fitted on the days that sell."""

from datetime import date, time, timedelta

import numpy as np
import pytest

from selsp.tables.plants.reader import read_plant

PRODUCTS = (
    "product,rate (per hour),holding cost (per year),demand (per week),setup (min)\nA,10,1,400,30\n"
)
WEEK = "day,start,end\nMon-Fri,06:00,22:00\n"


def spans(calendar):
    return [(str(shift.day), *shift.span) for shift in calendar.shifts]


def test_days_and_times_as_people_write_them(folder):
    calendar = (
        "Weekday;From;To\nmonday;6:00 AM;2:30 pm\nTue, Thu;0600;14\nFreitag;22:00;06:00\n"
        "Sat;closed;\nSun;00:00;24:00\n24.12.2027;06:00:00;12:00:00\n25.12.2027;;\n"
    )
    found = read_plant(folder(products=PRODUCTS, shifts=calendar)).calendar
    assert spans(found) == [
        ("Mon", 6, 14.5),
        ("Tue", 6, 14),
        ("Thu", 6, 14),
        ("Fri", 22, 30),
        ("Sun", 0, 24),
        ("2027-12-24", 6, 12),
    ]
    assert (found.closed, found.open_hours) == ((date(2027, 12, 25),), 56.5)


def test_a_workbooks_own_times_and_dates(book):
    calendar = [
        ["day", "start", "end"],
        ["Mon-Fri", time(6, 20), time(22)],
        [date(2027, 3, 20), time(0), timedelta(hours=24)],
        [date(2027, 3, 26), None, None],
    ]
    products = [row.split(",") for row in PRODUCTS.splitlines()]
    found = read_plant(book(products=products, calendar=calendar)).calendar
    assert spans(found)[-2:] == [("Fri", pytest.approx(6 + 1 / 3), 22), ("2027-03-20", 0, 24)]
    assert found.closed == (date(2027, 3, 26),)


@pytest.mark.parametrize("unit", ["minute", "hour", "day", "week", "month"])
def test_the_load_is_of_the_open_hours_in_any_unit(folder, unit):
    plant = read_plant(folder(products=PRODUCTS, calendar=WEEK), time_unit=unit, hours_per_day=16)
    assert (plant.open_hours, plant.utilisation) == pytest.approx((80, 40 / 80))
    assert plant.products[0].setup_time * plant.calendar.unit_hours == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            "Mon,06:00,14:30\nMon,14:00,22:00",
            "Mon 06:00 to 14:30 and Mon 14:00 to 22:00 overlap by 0.5 h",
        ),
        (
            "Sun,22:00,08:00\nMon,06:00,14:00",
            "Sun 22:00 to 08:00 and Mon 06:00 to 14:00 overlap by 2 h",
        ),
        ("Mon,22:00,07:00\n2027-03-16,06:00,14:00", "and 2027-03-16 06:00 to 14:00 overlap by 1 h"),
        (
            "Mon-Thu,06:00,14:00",
            "needs 40.0 hours of production a week before any changeover, and the calendar is "
            "open for 32",
        ),
        ("Mon-Fri,06:00,22:00\nWed,,", "Wed is closed and also has a shift"),
        ("2027-03-16,06:00,14:00", "no weekday has a shift"),
        ("Mon-Fri,06:00,", "row 2: a shift needs a start and an end"),
        ("Mon-Fri,6.30,22:00", "'6.30' is not a time of day"),
        ("Mon-Fri,06:00,25:00", "'25:00' is not a time of day"),
        ("Mondy,06:00,22:00", "'Mondy' is not a weekday or a date"),
        ("Mon-Fri,06:00,22:00\n01/02/2027,,", "--set date_order=dmy"),
    ],
)
def test_a_calendar_that_cannot_be_is_refused_with_its_figures(folder, refusal, rows, words):
    assert words in refusal(folder(products=PRODUCTS, calendar=f"day,start,end\n{rows}\n"))


def test_a_minimum_lot_beyond_the_storage_is_refused_with_its_figures(save, refusal):
    path = save("product,rate,holding cost,demand,min batch,multiple,space\nA,10,1,4,950,100,1.5")
    assert read_plant(path, storage=1_500).products[0].least_lot == 1_000
    words = "'A', 1,000 units, takes a space of 1,500, and the storage is 1,400"
    assert words in refusal(path, storage=1_400)


def test_a_rate_per_day_beside_a_calendar_is_pointed_out(folder, refusal, caplog):
    path = folder(products=PRODUCTS.replace("hour", "day").replace("A,10", "A,240"), calendar=WEEK)
    assert read_plant(path).utilisation == pytest.approx(0.5)
    assert "with a calendar is 24 open hours" in caplog.text
    assert "but hours_per_day is 16" in refusal(path, hours_per_day=16)


def test_stock_and_description_change_no_score(save):
    plain = read_plant(save(PRODUCTS))
    fuller = read_plant(
        save(PRODUCTS.replace("\nA", "\n7,Nice,A").replace("p", "Stock,Description,p", 1))
    )
    assert (fuller.products[0].stock, fuller.products[0].description) == (7, "Nice")
    assert fuller.fingerprint() == plain.fingerprint()


def sales(weeks):
    """A row for each day that has a sale, from a Monday on."""
    days = enumerate(np.ravel(np.pad(weeks, ((0, 0), (0, 2)))))
    rows = (f"{date(2027, 1, 4) + timedelta(day)},A,{units}\n" for day, units in days if units)
    return "date,product,quantity\n" + "".join(rows)


STEADY = np.tile([[60, 100, 60, 100, 60], [100, 60, 100, 60, 100]], (10, 1))


@pytest.mark.parametrize(
    ("unit", "days"), [("hour", 1 / 24), ("day", 1), ("week", 7), ("month", 365 / 12)]
)
def test_demand_is_fitted_on_the_days_that_sell_in_any_unit(folder, save, unit, days):
    path, history = folder(products=PRODUCTS, calendar=WEEK), save(sales(STEADY), "sales.csv")
    plant = read_plant(path, history=history, time_unit=unit)
    (product,), weeks = plant.products, days / 7
    assert product.demand_rate == pytest.approx(400 * weeks)
    assert product.demand_variance == pytest.approx(5 * STEADY.var(ddof=1) * weeks)
    assert plant.calendar.sales_days == ("Mon", "Tue", "Wed", "Thu", "Fri")
    assert plant.calendar.sales_hour == 12


def test_whole_weeks_give_the_variance_where_days_move_together(folder, save):
    weeks = STEADY + 50 * (np.arange(20)[:, None] % 4 == 0)
    path, history = folder(products=PRODUCTS, calendar=WEEK), save(sales(weeks), "sales.csv")
    product = read_plant(path, history=history).products[0]
    assert product.demand_sd == pytest.approx(weeks.sum(axis=1).std(ddof=1))


def test_a_closed_date_is_no_day_without_demand(folder, save):
    weeks = np.full((20, 5), 80)
    weeks[1, 2] = 0
    path = folder(products=PRODUCTS, calendar=WEEK + "2027-01-13,,\n")
    product = read_plant(path, history=save(sales(weeks), "sales.csv")).products[0]
    assert (product.demand_rate, product.demand_sd) == pytest.approx((400, 0))


def test_with_no_calendar_a_lack_of_weekend_sales_is_pointed_out(save, caplog):
    read_plant(save(PRODUCTS), history=save(sales(STEADY), "sales.csv"), hours_per_day=16)
    assert "nothing sells at weekends" in caplog.text
    assert "112 hours a week" in caplog.text
