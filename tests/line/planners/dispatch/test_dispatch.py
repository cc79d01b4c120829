"""`dispatch`, against a hand calculation, the economic lot, and the published methods."""

import numpy as np
import pytest

import selsp
from reference.line.examples import priced, three_products
from selsp import InfeasibleError, InputError, line
from selsp.line import WAIT, Plan, Plant, Product, Rule, Run
from selsp.line.planners.dispatch.knobs import Economics, Knobs
from selsp.line.planners.dispatch.rule import Columns, Weights, dispatch_rule, packed
from selsp.line.simulation.line import line_of
from selsp.stochastic.intervals import half_width
from tests.line.random_plants import PLANTS, product

slow = pytest.mark.slow


def by_hand(**changes):
    """A and B are one group. Pressure is the gap squared, and effort the changeover plus 1."""
    shared = {"demand_rate": 1, "production_rate": 10, "holding_cost": 1}
    products = [
        Product(name=name, group=group, **shared)
        for name, group in zip("ABCD", "xxyz", strict=True)
    ]
    times = [[0, 1, 3, 3], [1, 0, 3, 3], [3, 3, 0, 3], [3, 3, 3, 0]]
    weights = dict.fromkeys(Weights._fields, 0.0) | changes
    weights |= dict.fromkeys(("per_time", "effort_inside", "effort_outside", "stay", "repeat"), 1)
    columns = {name: np.zeros(4) for name in Columns._fields}
    columns |= {"per_unit": np.ones(4), "weight": np.ones(4), "extra": np.full(4, 10)}
    rule = Rule(function=dispatch_rule, params=packed(Weights(**weights), Columns(**columns)))
    plan = Plan(runs=[Run(product=name, base_stock=10) for name in "ABCD"], rule=rule)
    return Plant(products=products, changeover_times=times), plan


@pytest.mark.parametrize(
    ("gaps", "setup", "changes", "answer"),
    [
        ((0, 3, 4, 0), "A", {}, (1, 13)),  # 9 / 2 against 16 / 4
        ((0, 3, 5, 0), "A", {}, (2, 15)),  # 9 / 2 against 25 / 4
        ((4, 4, 5, 0), "D", {}, (2, 15)),  # 16 / 4 against 25 / 4
        ((4, 3, 4.4, 0), "D", {"pull_outside": 0.5}, (0, 14)),  # (16 + 4.5) / 4 against 19.4 / 4
        ((0, 3, 0, 0), "A", {"trim": 0.1, "group_trim": 0.2}, (1, 4)),  # 1 - 0.3 - 0.6 of the extra
        ((0, 3, 0, 0), "A", {"trim": 1}, (1, 3)),
        ((0, 3, 4, 0), "A", {"least_score": 5, "wait": 2}, (WAIT, 2)),
        ((0, 3, 4, 0), "A", {"least_score": 5, "haste": 0.1}, (1, 13)),  # 4.5 + 2.5
    ],
)
def test_decisions_worked_by_hand(gaps, setup, changes, answer):
    assert line.decide(*by_hand(**changes), 10 - np.array(gaps), setup) == pytest.approx(answer)


def test_no_setting_of_the_knobs_waits_under_a_deep_backlog():
    plant = selsp.generate("skewed", count=1)[0].plant
    economics = Economics.of(line_of(plant))
    runs = [Run(product=name, base_stock=0) for name in plant.names]
    for knobs in np.random.default_rng(0).normal(Knobs(), 1, (30, len(Knobs()))):
        plan = Plan(runs=runs, rule=economics.rule(Knobs(*knobs)))
        assert line.decide(plant, plan, stock=-1e4 * economics.lots, setup=0)[0] != WAIT


def test_a_plan_for_other_products_is_refused():
    plant, plan = by_hand()
    with pytest.raises(InputError, match="another order of them"):
        selsp.simulate(plant.replace(products=plant.products[::-1]), plan)
    with pytest.raises(InputError, match="a plant with other products"):
        selsp.simulate(three_products(), plan.replace(runs=plan.runs[:3]))


def test_one_steady_product_gets_nearly_the_economic_cost():
    plant = Plant(products=[product(demand_sd=0, backorder_cost=19)])
    score = selsp.simulate(plant, selsp.plan(plant, "dispatch", effort=0.2), replications=2)
    assert score.cost == pytest.approx((2 * 40 * 10 * 0.95) ** 0.5, rel=0.01)


@pytest.mark.parametrize(
    "name", [name if "one" in name else pytest.param(name, marks=slow) for name in PLANTS]
)
def test_any_plant_gets_a_plan_that_meets_its_targets(name):
    score = selsp.simulate(PLANTS[name], selsp.plan(PLANTS[name], "dispatch", effort=0.05))
    for own in score.products:  # With free stock, lots are so large that runs are few.
        assert own.service_gap > -0.005 - half_width(own.service_by_replication)


@slow
@pytest.mark.parametrize("objective", ["fill_rate", "backorders", "lost_sales"])
def test_it_beats_the_wheels_on_a_skewed_line_and_wins_in_auto(objective):
    plant = selsp.generate("skewed", count=1, seed=7, products=[12, 12], objective=[objective])[
        0
    ].plant
    plan = selsp.plan(plant, "auto", effort=0.1)
    assert plan.rule.path == "selsp.rules.dispatch"
    score = selsp.simulate(plant, plan)
    others = (selsp.plan(plant, name) for name in ("no_idle", "safety_stock"))
    assert score.cost < 0.92 * min(selsp.simulate(plant, other).cost for other in others)
    assert (score.service_gap or 0) > -0.005


@slow
def test_a_limit_on_variation_rules_it_out_of_auto():
    plant = selsp.generate("skewed", count=1, seed=7, products=[12, 12])[0].plant  # As above.
    assert selsp.plan(plant, "auto", effort=0.1, max_cycle_cv=5).rule is None


def test_the_same_seed_gives_the_same_plan_and_python_the_same_score():
    plant = priced(three_products(), "lost")
    plan = selsp.plan(plant, "dispatch", effort=0.02)
    assert selsp.plan(plant, "dispatch", effort=0.02) == plan
    plain = plan.replace(rule=plan.rule.replace(function=dispatch_rule.py_func))
    short = {"replications": 2, "cycles": 50}
    assert selsp.simulate(plant, plain, **short) == selsp.simulate(plant, plan, **short)


def test_too_many_products_are_refused():
    plant = Plant(products=[product(f"P{n}", demand_rate=0.01) for n in range(301)])
    with pytest.raises(InfeasibleError, match="takes 300 products"):
        selsp.plan(plant, "dispatch")
