"""Dated runs against hand calculations and a rule's own answers, and risks against theory."""

from datetime import date, datetime

import numpy as np
import pytest
from scipy.stats import gamma

from selsp import InputError, Streams, line
from selsp.line import WAIT, Calendar, Control, Plan, Plant, Product, Rule, Run, Shift
from selsp.line.calendar import WEEKDAYS
from selsp.line.scheduling.outlook import Need
from selsp.line.scheduling.runs import FixedRun
from selsp.line.scheduling.schedule import schedule
from selsp.report.schedule.figures import run_rows, warnings

DAYS = Calendar(shifts=[Shift(day=day, start=8, end=16) for day in WEEKDAYS[:5]], unit_hours=1)
WHEEL = Plan(runs=[Run(product="A", base_stock=600), Run(product="B", base_stock=300, idle=42)])
NOTHING = Plan(runs=[Run(product=name, base_stock=-1e6) for name in "AB"])


def march(day, hour=0, minute=0):
    """The 15th is a Monday."""
    return datetime(2027, 3, day, hour, minute)


def two_products(stocks=(100, 50), calendar=DAYS, sd=0, **fields):
    shared = {"holding_cost": 1, "production_rate": 100, "demand_sd": sd}
    return Plant(
        products=[
            Product(name="A", demand_rate=2, stock=stocks[0], lot_multiple=50, **shared),
            Product(name="B", demand_rate=1, stock=stocks[1], min_lot=400, **shared),
        ],
        changeover_times=[[0, 1], [0.5, 0]],
        calendar=calendar,
        **fields,
    )


def made(plant, plan=WHEEL, start=None, days=7, **options):
    return schedule(plant, plan, Streams(0), start or march(15), days, **{"after": "B"} | options)


def runs(*arguments, **options):
    return [tuple(row.values()) for row in run_rows(made(*arguments, **options))]


def test_a_wheel_by_hand():
    """B's gap of 263.5 is raised to its minimum. The idle time of a quarter week is 10 open hours,
    after which A has sold 2 an hour for 60.5 hours."""
    assert runs(two_products(), days=3) == [
        ("A", 500, march(15, 8), march(15, 8, 30), march(15, 13, 30)),
        ("B", 400, march(15, 13, 30), march(15, 14, 30), march(16, 10, 30)),
        ("A", 150, march(17, 12, 30), march(17, 13), march(17, 14, 30)),
    ]


def test_a_wheel_goes_on_after_the_product_last_made():
    assert runs(two_products(), after="A")[0][:4] == ("B", 400, march(15, 8), march(15, 9))


def test_with_no_product_last_made_a_wheel_begins_where_least_is_short():
    for stocks, first, after in (((20, 200), "A", "B"), ((500, 5), "B", "A")):
        found = made(two_products(stocks), after=None)
        assert (run_rows(found)[0]["product"], found.after) == (first, after)


def test_a_run_pauses_over_closed_days_and_uses_an_extra_shift():
    extra = Shift(day=date(2027, 3, 20), start=9, end=11)
    calendar = DAYS.replace(shifts=[*DAYS.shifts, extra], closed=[date(2027, 3, 22)])
    first = runs(two_products(calendar=calendar), start=march(19, 14))[0]
    assert first == ("A", 500, march(19, 14), march(19, 14, 30), march(23, 9, 30))


def test_each_run_of_a_rule_is_its_answer_to_the_stock_at_that_moment():
    def largest_gap(state, params):
        gaps = state.base_stock - state.stock
        return (np.argmax(gaps), gaps.max()) if gaps.max() > 100 else (WAIT, 0.9)

    plant = two_products()
    plan = Plan(runs=[run.replace(idle=0) for run in WHEEL.runs], rule=Rule(function=largest_gap))
    found, supplied, setup = runs(plant, plan, start=march(15, 8), days=28), np.zeros(2), "B"
    assert {run[0] for run in found[2:]} == {"A", "B"}
    for name, quantity, setup_start, _, _ in found:
        hours = (setup_start - march(15, 8)).total_seconds() / 3600
        product, lot = line.decide(
            plant, plan, np.add([100 - 2 * hours, 50 - hours], supplied), setup
        )
        assert (name, quantity) == (plant.names[product], plant.products[product].allowed_lot(lot))
        supplied[product], setup = supplied[product] + quantity, name


@pytest.mark.parametrize(
    "control",
    [
        {"name": "bounded_runs", "epsilon": 0.2},
        {"name": "bounded_cycle", "epsilon": 0.2},
        {"name": "run_clock"},
        {"name": "periodic_release"},
        {"name": "time_to_safety_stock", "safety_stocks": {}},
        {"name": "runout", "runout": {"smoothing": 0}},
    ],
    ids=lambda control: control["name"],
)
def test_every_control_keeps_up_with_demand_from_any_place(control):
    found = made(
        two_products((300, 200)), WHEEL.replace(control=Control(**control)), days=70, after="A"
    )
    for projection in found.projections:
        assert projection.runs_out is None
        assert 0 < projection.expected[-1] < 1_000


def test_fixed_runs_are_kept_and_the_plan_works_around_them():
    fixed = [FixedRun("B", 120), FixedRun("B", 450, start=march(16, 10))]
    found = made(two_products(), days=2, fixed=fixed)
    assert [tuple(row.values()) for row in run_rows(found)] == [
        ("B", 120, march(15, 8), march(15, 8), march(15, 9, 12)),
        ("A", 550, march(15, 9, 12), march(15, 9, 42), march(15, 15, 12)),
        ("B", 450, march(16, 9), march(16, 10), march(16, 14, 30)),
        ("A", 50, march(16, 14, 30), march(16, 15), march(16, 15, 30)),
    ]
    assert "120 of 'B' is under its min_lot of 400" in warnings(found)[0]


def test_a_product_is_not_made_just_before_its_fixed_run():
    fixed = [FixedRun("B", 400, setup_start=march(18, 8))]
    assert [run[0] for run in runs(two_products((100, 200)), days=4, fixed=fixed)].count("B") == 1
    assert [run[0] for run in runs(two_products((100, 50)), days=4, fixed=fixed)].count("B") == 2


@pytest.mark.parametrize(
    ("run", "words"),
    [
        (
            FixedRun("A", 50, start=march(15, 17)),
            "outside the shifts; the line opens at 2027-03-16 08:00",
        ),
        (FixedRun("A", 50, start=march(15, 11)), "before it last until 2027-03-15 12:30"),
        (FixedRun("A", 50, start=march(12, 11)), "before the schedule's start"),
        (FixedRun("A", 1e9), "would end over 366 days after"),
    ],
)
def test_a_fixed_run_that_cannot_be_made_is_refused(run, words):
    with pytest.raises(InputError, match=words):
        made(two_products(), fixed=[FixedRun("B", 400), run])


@pytest.mark.parametrize("shortage", ["backorder", "lost"])
def test_a_large_order_is_made_before_it_is_due(shortage):
    needs = [Need("A", 1_500, march(25, 12))]
    found = made(two_products((600, 300), shortage=shortage), days=14, needs=needs)
    assert found.projections[0].runs_out is None
    # The order stands for all of A's demand until the 25th ends. B is not named.
    demand = [np.interp(14 * 24, one.times, one.expected) for one in found.outlooks]
    assert demand == pytest.approx([1_500 + 2 * 3 * 24, 14 * 24])


def test_a_forecast_comes_on_the_days_that_sell_and_its_past_is_left_out():
    plant = two_products(calendar=DAYS.replace(sales_days=WEEKDAYS[:5]))
    found = made(plant, NOTHING, march(18), needs=[Need("A", 1_000, march(15), march(22))])
    stock = np.interp(24 * np.arange(6), *found.projections[0][:2])
    assert stock == pytest.approx([100, -100, -300, -300, -300, -300 - 2 * 168 / 5])
    assert found.horizon.moment(found.projections[0].runs_out) == march(18, 12)


def test_the_chance_and_the_band_are_those_of_the_gamma_distribution():
    found = made(two_products((400, 150), sd=5), NOTHING)
    assert found.worst_first() == [1, 0]
    for stock, rate, projection in zip((400, 150), (2, 1), found.projections, strict=True):
        week = gamma(168 * rate**2 / 25, scale=25 / rate)
        assert projection.chance == pytest.approx(week.sf(stock), abs=0.035)
        ends = (projection.low[-1], projection.high[-1])
        assert ends == pytest.approx(stock - week.ppf([0.95, 0.05]), abs=0.2 * week.std())


def test_a_shortage_counts_though_a_later_lot_clears_it():
    fixed = [FixedRun("B", 400, start=march(17, 10))]
    found = made(two_products((1e4, 70), sd=3), NOTHING, fixed=fixed).projections[1]
    assert found.chance == pytest.approx(gamma(62 / 9, scale=9).sf(70), abs=0.035)


def test_lost_sales_and_output_as_it_is_made():
    plant = two_products((1e4, 0), shortage="lost", availability="as_made")
    found = made(plant, NOTHING, fixed=[FixedRun("B", 400, start=march(15, 14))]).projections[1]
    assert np.interp([14, 16, 32, 34], *found[:2]) == pytest.approx([0, 198, 182, 380])
    assert found.shortfall == pytest.approx(14)


def test_a_schedule_needs_every_stock():
    with pytest.raises(InputError, match="'B' has none"):
        made(two_products((5, None)))
