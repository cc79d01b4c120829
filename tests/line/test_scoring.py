import numpy as np
import pytest

from reference.line.examples import programme_for, three_products
from selsp.core.errors import InputError
from selsp.core.timeline import DemandHistory, Series
from selsp.line import (
    Control,
    Evaluation,
    Plan,
    Plant,
    Product,
    Run,
    default_method,
    evaluate,
    replay,
    trace,
)
from selsp.line.simulation.service import verify_service
from selsp.stochastic.streams import Streams

PLANT = three_products()
PLAN = programme_for(PLANT).plan()
QUICK = Evaluation(replications=4, cycles=200)
UNUSED = Product(name="Z", production_rate=1, holding_cost=1, demand_rate=0)


def scored(plan, plant=PLANT, seed=0):
    return evaluate(plant, plan, Streams(seed), QUICK)


def typed(names, **fields):
    return Plan(runs=[Run(product=name, **fields) for name in names])


def test_a_typed_plan_scores_as_the_planners_own():
    runs = [Run(product=run.product, base_stock=run.base_stock) for run in PLAN.runs]
    assert scored(Plan(runs=runs)) == scored(PLAN)
    assert scored(PLAN, seed=1).cost != scored(PLAN).cost


def test_a_bare_sequence_runs_with_no_safety_stock():
    assert scored(typed("ABC")).service == pytest.approx(0.55, abs=0.06)


def test_plans_meet_the_same_demand():
    other = programme_for(PLANT, "bounded_runs", (0, 2, 1), 0.6).plan()
    evaluation = Evaluation(replications=30, cycles=100)
    scores = (evaluate(PLANT, plan, Streams(0), evaluation) for plan in (PLAN, other))
    costs = [[part.cost for part in score.replications] for score in scores]
    assert np.corrcoef(costs)[0, 1] > 0.9


def test_the_bound_lies_under_the_cost():
    assert 0 < scored(PLAN).bound < scored(PLAN).cost


def test_a_product_without_demand_needs_no_run():
    plant = Plant(products=[PLANT.products[0].replace(setup_time=1), UNUSED])
    unused = scored(typed("A", base_stock=50), plant).products[1]
    assert (unused.service, unused.mean_stock) == (1, 0)


def test_very_many_orders_are_pooled_with_their_variance():
    product = Product(
        name="A", production_rate=2e6, holding_cost=1, order_rate=1e6, order_size=1, setup_time=2
    )
    plan = typed("A", base_stock=7e6)
    figures = evaluate(Plant(products=[product]), plan, Streams(0), Evaluation(cycles=100)).figures
    assert figures["cycle_sd"] == pytest.approx((2e6 / 4e12 * 4 / 0.75) ** 0.5, rel=0.05)


def test_trace_covers_a_few_cycles_of_every_product():
    found = trace(PLANT, PLAN, Streams(0))
    assert {bar.product for bar in found.activities} == found.stock.keys() == set("ABC")
    assert all((np.diff(series.times) >= 0).all() for series in found.stock.values())


def test_the_default_method_follows_the_demand():
    certain = Plant(products=[UNUSED.replace(demand_rate=0.5)])
    assert (default_method(PLANT), default_method(certain)) == ("auto", "time_varying")


def test_replay_counts_an_order_at_time_zero():
    history = DemandHistory({"A": Series(np.zeros(1), np.array([1e4]))}, 1.0)
    assert replay(PLANT, PLAN, Streams(0), history).products[0].order_service == 0


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (typed("ABD", base_stock=9), "Unknown product 'D'"),
        (typed("AB", base_stock=9), "never makes 'C'"),
        (typed("ABC", quantity=5), "give each run a base_stock"),
        (PLAN.replace(runs=[*PLAN.runs, Run(product="B")]), "run 5, of 'B', has no base_stock"),
        (
            PLAN.replace(control=Control(name="bounded_runs", epsilon=0.1, cycle_length=5)),
            "cannot keep up",
        ),
    ],
)
def test_a_plan_that_cannot_run_is_refused(plan, message):
    with pytest.raises(InputError, match=message):
        scored(plan)


def test_a_cycle_that_takes_no_time_is_refused():
    with pytest.raises(InputError, match="add idle time"):
        scored(PLAN, PLANT.replace(changeover_times=None))


@pytest.mark.parametrize(
    ("orders", "horizon", "message"),
    [
        ({"Q": ([1], [1])}, 5, "Unknown product 'Q'"),
        ({}, 1e12, "simulate less time"),
    ],
)
def test_a_bad_history_is_refused(orders, horizon, message):
    with pytest.raises(InputError, match=message):
        replay(PLANT, PLAN, Streams(0), DemandHistory(orders, horizon))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Control(name="overproduce"), "needs an epsilon"),
        (lambda: Control(name="no_idle", epsilon=0.2), "leave out epsilon"),
        (lambda: UNUSED.replace(holding_cost=-1), "'Z': holding_cost"),
        (lambda: UNUSED.replace(demand_rate=float("nan")), "'Z': demand_rate"),
        (lambda: UNUSED.replace(service_level=1), "'Z': service_level"),
        (lambda: Plant(products=[UNUSED.replace(demand_rate=1)]), "utilisation is 1 .* 'Z'"),
        (lambda: PLANT.replace(changeover_times=[[0] * 3, [0] * 2, [0] * 3]), "row of 'B'"),
    ],
)
def test_bad_input_names_the_product_or_field(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_replication_of_a_set_length_counts_from_its_warm_up():
    # Stock falls from 40 to 0 in each cycle of 20.
    item = Product(name="A", demand_rate=2, production_rate=1e9, holding_cost=1, setup_time=0)
    plant, plan = Plant(products=[item]), Plan(runs=[Run(product="A", base_stock=40, idle=20)])
    found = evaluate(plant, plan, Streams(0), Evaluation(replications=1, warm_up=5, length=10))
    assert found.cost == pytest.approx(20)
    found = evaluate(plant, plan, Streams(0), Evaluation(replications=1, warm_up=15, length=4))
    assert found.cost == pytest.approx(6)
    with pytest.raises(InputError, match="lower length"):
        evaluate(plant, plan, Streams(0), Evaluation(length=1e12))


@pytest.mark.parametrize(("name", "storage"), [("no_idle", None), ("overproduce", 520)])
def test_the_cost_at_target_is_that_of_the_tuned_plan_whatever_the_levels(name, storage):
    plant = three_products(storage=storage)
    tuned = verify_service(plant, programme_for(plant, name).plan(), Streams(0))
    settings = Evaluation(replications=40, equal_service=True)
    cost = evaluate(plant, tuned, Streams(1), settings).cost
    for shift in (-30, 60):
        found = evaluate(plant, tuned.shifted(dict.fromkeys("ABC", shift)), Streams(1), settings)
        assert found.cost != pytest.approx(cost, rel=0.1)
        # Tuning aims a little above the targets, and these replications have their own luck.
        assert found.figures["cost_at_target"] == pytest.approx(cost, rel=0.03)
