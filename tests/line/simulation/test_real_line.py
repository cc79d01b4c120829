"""Shifts and lot rules, against a SimPy model with real shifts and against hand calculations."""

from datetime import date

import numpy as np
import pytest

import selsp
from reference.line.simpy_shifts import SimPyShifts
from selsp import DemandHistory, InputError, Streams
from selsp.line import WAIT, Calendar, Control, Plan, Plant, Product, Rule, Run, Shift
from selsp.line.calendar import WEEKDAYS
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.simulator import simulate

SHIFTS = [
    *(Shift(day=day, start="06:00", end="14:00") for day in WEEKDAYS[:5]),
    *(Shift(day=day, start="14:00", end="21:30") for day in WEEKDAYS[:3]),
    Shift(day="Thu", start="22:00", end="04:00"),
]
WHEEL = Plan(
    runs=[
        Run(product="A", base_stock=420, idle=2.1),
        Run(product="B", base_stock=130.2, idle=1.3),
        Run(product="C", base_stock=85.3, idle=3.7),
    ]
)


def real_line(sales_days=WEEKDAYS, sales_hour=None, **fields):
    shared = {"holding_cost": 0.01, "setup_cost": 3, "service_measure": "fill"}
    products = [
        Product(
            name="A", production_rate=41, order_rate=0.5, order_size=11, lot_multiple=25, **shared
        ),
        Product(name="B", production_rate=33, order_rate=0.2, order_size=9, min_lot=260, **shared),
        Product(name="C", production_rate=29, order_rate=0.1, order_size=12, **shared),
    ]
    calendar = Calendar(shifts=SHIFTS, sales_days=sales_days, sales_hour=sales_hour, unit_hours=1)
    times = [[0, 1.1, 1.7], [0.9, 0, 0.7], [1.3, 2.3, 0]]
    return Plant(products=products, changeover_times=times, calendar=calendar, **fields)


def recorded(plant, hours):
    rng = np.random.default_rng(5)
    counts = [int(item.order_rate * hours) for item in plant.products]
    return [(np.sort(rng.uniform(0, hours, n)), rng.poisson(10, n) + 1.0) for n in counts]


def most_wanted(gaps):
    """Equal gaps go to the first product, whatever their rounding errors."""
    return np.argmax(gaps - 1e-3 * np.arange(3)) if max(gaps) > 70.5 else None


def largest_gap(state, params):
    product = most_wanted(gaps := state.base_stock - state.stock)
    return (WAIT, params[0]) if product is None else (product, gaps[product])


@pytest.mark.parametrize("shortage", ["backorder", "lost"])
@pytest.mark.parametrize("availability", ["end_of_run", "as_made"])
@pytest.mark.parametrize("kind", ["wheel", "fixed lot", "rule"])
def test_the_same_orders_give_what_real_shifts_give(kind, availability, shortage):
    plant, plan, own = real_line(availability=availability, shortage=shortage), WHEEL, {}
    if kind == "fixed lot":
        plan = plan.replace(runs=[*plan.runs[:2], plan.runs[2].replace(fixed_lot=111)])
    if kind == "rule":
        rule = Rule(function=largest_gap, params=(0.77 / plant.open_share,))
        plan = Plan(runs=[run.replace(idle=0) for run in plan.runs], rule=rule)
        own = {"rule": most_wanted, "wait": 0.77}
    orders, stock = recorded(plant, hours := 3_000), Programme.of(plant, plan).opening_stocks()
    expected = SimPyShifts(plant, plan, stock, recorded=orders, **own).measure(hours)
    history = DemandHistory(dict(zip(plant.names, orders, strict=True)), hours)
    score = selsp.simulate(plant, plan, history=history)
    assert 0.3 < expected["fill_rate"] < 0.98
    assert score.holding_cost == pytest.approx(expected["holding_cost"], rel=1e-6)
    assert score.service == pytest.approx(expected["fill_rate"], rel=1e-6)


@pytest.mark.parametrize(
    ("days", "hour"), [(WEEKDAYS, None), (WEEKDAYS[:5], None), (WEEKDAYS[:4], 15)]
)
def test_sampled_demand_gives_what_real_shifts_give(days, hour):
    plant = real_line(days, hour)
    model = SimPyShifts(plant, WHEEL, [300, 200, 50])
    model.measure(1_000)
    batches = [model.measure(168 * 40) for _ in range(12)]
    score = selsp.simulate(plant, WHEEL, replications=10)
    for name, found in (("cost", score.cost), ("fill_rate", score.service)):
        values = [batch[name] for batch in batches]
        assert found == pytest.approx(np.mean(values), abs=4 * np.std(values, ddof=1) / 12**0.5)


@pytest.mark.parametrize("hour", [None, 12])
def test_demand_that_flows_goes_on_while_the_line_is_closed(hour):
    """A quick line tops up to 100 all week, and 10 an hour sell during its 48 closed hours."""
    product = Product(name="A", production_rate=1e7, holding_cost=1, demand_rate=10)
    shifts = [Shift(day=day, start=0, end=24) for day in WEEKDAYS[:5]]
    calendar = Calendar(shifts=shifts, sales_hour=hour, unit_hours=1)
    plant = Plant(products=[product], calendar=calendar, shortage="lost")
    plan = Plan(runs=[Run(product="A", base_stock=100, idle=0.25)])
    score = selsp.simulate(plant, plan, replications=1, cycles=168 * 50)
    at_noon = 0 if hour is None else 5 * (240 - 100)
    assert 168 * score.figures["units_lost"] == pytest.approx(480 - 100 + at_noon, rel=0.01)


@pytest.mark.parametrize("hour", [None, 12])
def test_a_weeks_demand_has_its_mean_and_variance_and_comes_on_the_days_that_sell(hour):
    product = Product(name="A", production_rate=900, holding_cost=1, demand_rate=50, demand_sd=20)
    calendar = Calendar(shifts=SHIFTS, sales_days=("Tue", "Fri", "Sat"), sales_hour=hour)
    plant, plan = (
        Plant(products=[product], calendar=calendar),
        Plan(runs=[Run(product="A", idle=1)]),
    )
    window = window_for(Programme.of(plant, plan), 1)._replace(end=7 * 3_000)
    times, totals = sample(plant, window, Streams(0)).tapes.knots(0)
    midnights = np.arange(7 * 3_000 + 1)
    at = (
        np.interp(midnights, times, totals)
        if hour is None
        else totals[times.searchsorted(midnights, "right") - 1]
    )
    days = np.diff(at).reshape(-1, 7)
    assert (days.sum(axis=0) > 1e-3).tolist() == [False, True, False, False, True, True, False]
    assert days.sum(axis=1).mean() == pytest.approx(350, rel=0.015)
    assert days.sum(axis=1).std() == pytest.approx(20 * 7**0.5, rel=0.06)


def test_a_replay_heeds_its_dates():
    """The order of Wednesday takes most stock, and that of Thursday needs the line to be open."""
    product = Product(
        name="A", production_rate=1e4, holding_cost=1, demand_rate=1, service_measure="fill"
    )
    plan = Plan(runs=[Run(product="A", base_stock=12, idle=0.1)])
    history = DemandHistory({"A": ([0.1, 1.1], [10, 10])}, 2, start=date(2027, 3, 17))
    for closed, service in (((), 1.0), ((date(2027, 3, 17),), 0.6)):
        plant = Plant(products=[product], calendar=Calendar(shifts=SHIFTS, closed=closed))
        assert selsp.simulate(plant, plan, history=history).service == pytest.approx(
            service, abs=0.01
        )


@pytest.mark.parametrize(
    "control",
    [
        *(
            {"name": name, "epsilon": 0.1}
            for name in ("bounded_runs", "bounded_cycle", "overproduce")
        ),
        *(
            {"name": name}
            for name in ("cycle_clock", "run_clock", "order_up_to", "periodic_release")
        ),
        {"name": "time_to_safety_stock"},
        {"name": "runout", "runout": {}},
        {"skip_below": 0.5},
    ],
    ids=lambda control: control.get("name", "skips"),
)
def test_every_control_keeps_to_the_lot_rules_and_the_shifts(control):
    plant = real_line()
    programme = Programme.of(plant, WHEEL.replace(control=Control(**control)))
    log = simulate(programme, sample(plant, window_for(programme, 100), Streams(1))).log
    made = log[~log["skipped"]]
    first, second = (made["lot"][made["product"] == product] for product in (0, 1))
    assert first.min() >= 25
    assert not (first % 25).any()
    assert second.min() >= 260
    hours = made["start"] % 168
    assert not ((hours < 6) | (hours > 4 * 24 + 14)).any()


@pytest.mark.parametrize("method", ["no_idle", "safety_stock", "runout", "dispatch", "auto"])
def test_a_methods_lots_are_allowed_and_its_service_holds(method):
    plant = real_line(WEEKDAYS[:5])
    plan = selsp.plan(plant, method, **({"effort": 0.02} if method in ("dispatch", "auto") else {}))
    lots = {name: [run.quantity for run in plan.runs if run.product == name] for name in "AB"}
    assert min(lots["B"]) >= 260
    assert not np.mod(lots["A"], 25).any()
    for product in selsp.simulate(plant, plan, replications=10).products:
        assert product.service == pytest.approx(0.95, abs=0.01)


@pytest.mark.parametrize("method", ["common_cycle", "time_varying"])
def test_a_cycle_for_certain_demand_is_rounded_and_then_verified(method):
    line = real_line()
    certain = [
        item.replace(demand_rate=item.mean_demand, order_rate=None, order_size=None)
        for item in line.products
    ]
    plant = line.replace(products=certain)
    plan = selsp.plan(plant, method, **({"effort": 0.01} if method == "time_varying" else {}))
    assert min(run.quantity for run in plan.runs if run.product == "B") >= 260
    assert (
        min(item.service for item in selsp.simulate(plant, plan, replications=1).products) > 0.945
    )


def test_an_exact_cycle_with_a_lot_under_its_minimum_is_refused():
    product = Product(name="A", production_rate=20, holding_cost=1, demand_rate=10, setup_time=1)
    plan = Plan(runs=[Run(product="A", quantity=20)])
    assert selsp.simulate(Plant(products=[product.replace(min_lot=20)]), plan).cost == 10
    with pytest.raises(InputError, match="20 of 'A' is under its min_lot of 30"):
        selsp.simulate(Plant(products=[product.replace(min_lot=30)]), plan)


def test_a_calendar_that_never_closes_changes_nothing():
    always = Calendar(shifts=[Shift(day=day, start=6, end=6) for day in WEEKDAYS], unit_hours=1)
    plant = real_line()
    history = DemandHistory(dict(zip(plant.names, recorded(plant, 2_000), strict=True)), 2_000)
    with_it, without = (
        selsp.simulate(plant.replace(calendar=calendar), WHEEL, history=history)
        for calendar in (always, None)
    )
    assert (with_it.cost, with_it.service) == pytest.approx((without.cost, without.service))
