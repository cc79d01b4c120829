"""What a plan's page prints is the whole policy: typed back, it gets the same score."""

import csv
import io
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pytest

import selsp
from reference.line.examples import largest_gap, plan_with, three_products
from reference.rolling.examples import refill, unlike_plant
from selsp import jobshop, line, rolling
from selsp.line.control import BOUNDED_CONTROLS, TRAITS, Runout
from selsp.line.planners.dispatch.knobs import Economics, Knobs
from selsp.line.simulation.line import line_of
from selsp.report.plan import report as plan_report
from selsp.report.plan.policy import policy_of
from selsp.report.plan.result import Result
from selsp.report.plan.rounding import printable
from selsp.rolling.planners.on_forecast import on_the_forecast
from selsp.tables.plans.hours import Hours
from tests.support import ROOT

SHORT = {"replications": 2, "cycles": 60}
HOURS = Hours("day", 1.0, 16.0)
PLAIN = three_products(flows=True)
WEEK = line.Calendar(
    shifts=[line.Shift(day=day, start=6, end=22) for day in ("Mon", "Tue", "Wed", "Thu", "Fri")]
)
IN_SHIFTS = PLAIN.replace(
    products=[
        product.replace(min_lot=least, lot_multiple=step)
        for product, least, step in zip(PLAIN.products, (150, 0, 60), (25, 0, 0), strict=True)
    ]
).in_shifts(WEEK)
SETTINGS = {
    "no_idle": {"skip_below": 0.8123456},
    "run_clock": {"reset_cycles": 20, "skip_below": 0.3},
    "cycle_clock": {"cycle_length": 100 / 3},
    "time_to_safety_stock": {"cycle_cv": 1 / 7, "safety_stocks": {"A": 100 / 3, "B": 20, "C": 9}},
    "runout": {"runout": Runout(lots="planned", day=2 / 3, smoothing=0, safety_factor=0)},
} | {name: {"epsilon": 0.2345678} for name in BOUNDED_CONTROLS}


def plan_under(control, plant):
    if control == "rule":
        rule = Economics.of(line_of(plant)).rule(Knobs())
        return plan_with(plant, rule.function, rule.params)
    runs = [("A", 175, 1 / 3, 333.3), ("B", 99.9, 0, 250.6), ("C", 70.2, 1 / 7, 120.5)]
    runs += [("A", 150, 0.4, 300.1)] * TRAITS[control].has_sequence
    return line.Plan(
        control=line.Control(name=control, **SETTINGS.get(control, {})),
        runs=[line.Run(product=p, quantity=q, idle=i, base_stock=s) for p, q, i, s in runs],
    )


class PrintedTables(HTMLParser):
    """The cells under the heading "The plan", as someone would copy them."""

    def __init__(self, html):
        super().__init__()
        self.rows, self.is_cell = [], False
        self.feed(html.partition('<section id="plan">')[2].partition("</section>")[0])

    def handle_starttag(self, tag, attributes):
        self.is_cell = tag in ("td", "th")
        if tag == "tr":
            self.rows.append([])
        elif self.is_cell:
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self.is_cell = False

    def handle_data(self, text):
        if self.is_cell:
            self.rows[-1][-1] += text


@pytest.fixture
def typed_back(tmp_path, monkeypatch):
    """A plan's score, and those of its page's and its workbook's tables typed into new files."""
    monkeypatch.setattr(plan_report, "chart", lambda *_: "")

    def scores(plant, plan, **evaluation):
        hours = Hours("day", 1.0, 80 / 7) if getattr(plant, "calendar", None) else HOURS
        plan = printable(plant, plan, hours)
        result = Result(plant, plan, selsp.simulate(plant, plan, **evaluation), hours)
        page = plan_report.PlanReport("x", result, selsp.api.trace(plant, plan)).html()
        book = openpyxl.load_workbook(io.BytesIO(plan_report.workbook_of("x", result)))
        sheets = [book[name].values for name in ("policy", "control") if name in book]
        found = [result.score]
        for rows in (PrintedTables(page).rows, [row for sheet in sheets for row in sheet]):
            with (path := tmp_path / "typed.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(rows)
            typed = selsp.read_plan(path, plant, config_dir=ROOT, hours_per_day=16)
            found.append(selsp.simulate(plant, typed, **evaluation))
        # A time in minutes may come back with another last bit.
        return [(round(each.cost, 9), [one.service for one in each.products]) for each in found]

    return scores


@pytest.mark.parametrize("plant", [PLAIN, IN_SHIFTS], ids=["plain", "in_shifts"])
@pytest.mark.parametrize("control", TRAITS)
def test_every_control_of_a_line(typed_back, control, plant):
    scored, from_page, from_workbook = typed_back(plant, plan_under(control, plant), **SHORT)
    assert scored == from_page == from_workbook


def test_a_users_rule_and_a_fixed_lot(typed_back):
    ruled = plan_with(PLAIN, largest_gap, params=(25 / 3, 0.37))
    wheel = plan_under("no_idle", PLAIN)
    fixed = wheel.replace(runs=[wheel.runs[0].replace(fixed_lot=222.5), *wheel.runs[1:]])
    for plan in (ruled, fixed):
        scored, from_page, from_workbook = typed_back(PLAIN, plan, **SHORT)
        assert scored == from_page == from_workbook


def test_the_published_run_out_control(typed_back):
    runout = Runout(day=0.5, opening_gaps={"B": 30}, opening_variances={"A": 50, "C": 10})
    plan = plan_under("runout", PLAIN).replace(control=line.Control(name="runout", runout=runout))
    scored, from_page, from_workbook = typed_back(PLAIN, plan, **SHORT)
    assert scored == from_page == from_workbook


def test_a_plan_for_certain_demand_agrees_to_its_printed_digits(typed_back):
    products = [product.replace(demand_sd=0, setup_cost=9_000) for product in PLAIN.products]
    plant = PLAIN.replace(products=products)
    plan = selsp.plan(plant, "common_cycle")
    assert any(run.idle for run in plan.runs)
    (cost, _), *typed = typed_back(plant, plan)
    assert [other for other, _ in typed] == pytest.approx([cost] * 2, rel=1e-5)


def shop_plan(plant, control):
    period = {"review_period": 16 / 3, "offset": 1 / 9}
    reviews = [jobshop.Review(product=name, base_stock=700.4, **period) for name in plant.names]
    slots = [
        jobshop.Slot(machine=step.machine, product=product.name, start=(order + place) / 1.7)
        for order, product in enumerate(plant.products)
        for place, step in enumerate(product.operations)
    ]
    slots = sorted(slots, key=lambda slot: slot.machine) if control != "fcfs" else []
    return jobshop.Plan(control=control, reviews=reviews, slots=slots)


@pytest.mark.parametrize("control", ["fcfs", "sequence", "timetable"])
def test_every_control_of_a_shop(typed_back, control):
    plant = selsp.read_plant("example:jobshop")
    scored, from_page, from_workbook = typed_back(plant, shop_plan(plant, control), **SHORT)
    assert scored == from_page == from_workbook


@pytest.mark.parametrize("policy", [None, rolling.Policy(name="stabilized", upper_control=False)])
def test_lots_with_and_without_a_policy(typed_back, policy):
    rates = {"forecast": [50, 70, 60], "unit_time": 1, "holding_cost": 1, "demand_cv": 0.3}
    plant = rolling.Plant(
        products=[rolling.Product(name="A", setup_cost=90, **rates)], capacity=[400] * 3
    )
    plan = rolling.Plan(lots=[rolling.Lot(product="A", period=1, quantity=190.5)], policy=policy)
    scored, from_page, from_workbook = typed_back(plant, plan, replications=2)
    assert scored == from_page == from_workbook


def test_a_lot_sizing_rule_with_its_base_stocks(typed_back):
    plant = unlike_plant()
    rule = rolling.Rule(function=refill, params=(4.5,))
    plan = on_the_forecast(plant, rolling.Plan(rule=rule, base_stocks={"A": 12, "B": 6}))
    scored, from_page, from_workbook = typed_back(plant, plan, replications=2)
    assert scored == from_page == from_workbook


def test_a_rule_with_a_large_table_comes_back_from_the_workbook_alone(typed_back, tmp_path):
    plant = unlike_plant()
    plan = selsp.plan(plant, "optimal")
    result = Result(plant, plan, selsp.simulate(plant, plan), HOURS)
    (file := tmp_path / "plan.xlsx").write_bytes(plan_report.workbook_of("x", result))
    assert selsp.read_plan(file, plant) == plan
    with pytest.raises(selsp.InputError, match="needs its parameters"):
        typed_back(plant, plan, replications=2)


def stated(plant, plan, hours=HOURS):
    plan = printable(plant, plan, hours)
    return policy_of(Result(plant, plan, selsp.simulate(plant, plan, **SHORT), hours))


def test_no_two_controls_are_described_alike():
    def decisions(control):  # The first paragraph of a wheel's holds simulated figures.
        plan = plan_under(control, PLAIN)
        plan = plan.replace(control=plan.control.replace(skip_below=None))
        return tuple(stated(PLAIN, plan).words[1:])

    assert len(set(map(decisions, TRAITS))) == len(TRAITS)


def test_a_line_run_by_hand_from_the_printed_rows_makes_the_simulated_runs():
    plant = PLAIN.replace(products=[product.replace(demand_sd=0) for product in PLAIN.products])
    plan = printable(plant, plan_under("no_idle", plant), HOURS)
    policy, trace = stated(plant, plan), selsp.api.trace(plant, plan)
    assert "skip the run and its changeover" in policy.words[1]
    assert "skipped or not, it waits the idle time" in policy.words[2]
    demand, setups = plant.column("mean_demand"), plant.setup_times()
    stock = np.array([trace.stock[name].values[1] for name in plant.names])
    now, last, made = 0.0, 0, []
    for row in policy.rows * 20:
        product, took = plant.names.index(row["product"]), 0.0
        if (lot := row["base stock"] - stock[product]) > row["skip up to"]:
            took, last = setups[last, product] + lot / 32, product
            stock[product] += lot
            made.append((row["product"], pytest.approx(now + took, abs=1e-3)))
        took += HOURS.read(row["idle"])
        now, stock = now + took, stock - demand * took
    simulated = [(bar.product, bar.end) for bar in trace.activities if bar.kind == "run"][:-1]
    assert 8 < len(simulated) <= len(made) < 80
    assert simulated == made[: len(simulated)]


def test_bounds_and_a_shops_times_are_in_hours_of_work():
    plan = plan_under("overproduce", PLAIN)
    control = plan.control.replace(cycle_length=20, epsilon=0.25)
    assert "between 240 h and 400 h" in stated(PLAIN, plan.replace(control=control)).words[2]
    shop = selsp.read_plant("example:jobshop")
    rows = stated(shop, shop_plan(shop, "timetable")).rows
    assert {row["review period"] for row in rows} == {"85 h 20 min"}
    assert {"0 min", "9 h 25 min"} < {row["start"] for row in rows}
    assert {row["base stock"] for row in rows} == {701}


def test_small_quantities_and_short_times_keep_their_digits():
    plan = plan_under("no_idle", PLAIN)
    tonnes = plan.replace(runs=[run.replace(base_stock=run.base_stock / 100) for run in plan.runs])
    rounded = printable(PLAIN, tonnes, Hours("second", 1 / 86_400, 1 / 3_600))
    assert [run.base_stock for run in rounded.runs] == [3.34, 2.51, 1.21, 3.01]
    assert [run.idle for run in rounded.runs] == [run.idle for run in plan.runs]
