"""Plants and plans that must be refused, each with the cause by name."""

import subprocess
import sys

import pytest

from reference.jobshop.examples import CROSSING_SLOTS, crossing, plan_for, product
from selsp.core.errors import InputError
from selsp.core.timeline import DemandHistory
from selsp.jobshop import Evaluation, Plan, Plant, Review, evaluate, replay
from selsp.stochastic.streams import Streams

SHORT = Evaluation(replications=1, cycles=20)


def test_an_overloaded_work_centre_is_named():
    products = [product("A", ("saw", 0.1, 0), ("oven", 0.6, 0)), product("B", ("oven", 0.5, 0))]
    with pytest.raises(InputError, match=r"'oven' is overloaded.*110\.0%"):
        Plant(products=products)


def test_an_empty_routing_is_named():
    with pytest.raises(InputError, match=r"'Axle'.*routing is empty"):
        product("Axle")


def test_a_repeated_work_centre_is_named():
    with pytest.raises(InputError, match=r"'Axle'.*'saw' 2 times"):
        product("Axle", ("saw", 0.1, 0), ("oven", 0.1, 0), ("saw", 0.1, 0))


@pytest.mark.parametrize(
    "fields", [{"order_rate": 1.0}, {"order_size": 2.0}, {"demand_rate": None}]
)
def test_demand_is_given_in_one_way(fields):
    with pytest.raises(InputError, match="either as demand_rate"):
        product("A", ("saw", 0.1, 0), **fields)


def test_too_many_operations_are_refused():
    with pytest.raises(InputError, match="1,001 operations"):
        Plant(products=[product(f"P{n}", ("saw", 1e-6, 0)) for n in range(1001)])


@pytest.mark.parametrize(
    ("slots", "message"),
    [
        (CROSSING_SLOTS[:-1], "no slot for product 'A' at work centre 'drill'"),
        ([*CROSSING_SLOTS, ("saw", "A", 0)], "too many for product 'A' at work centre 'saw'"),
        (CROSSING_SLOTS[::-1], "deadlock.*'A' at 'drill'"),
    ],
)
def test_slots_must_fit_the_routings(slots, message):
    plant = crossing()
    with pytest.raises(InputError, match=message):
        evaluate(plant, plan_for(plant, 10, 15, "sequence", slots), Streams(0), SHORT)


@pytest.mark.parametrize(
    ("names", "message"), [(["A"], "no review of product 'B'"), (["A", "B", "C"], "product 'C'")]
)
def test_reviews_must_fit_the_products(names, message):
    plan = Plan(reviews=[Review(product=name, review_period=10, base_stock=1) for name in names])
    with pytest.raises(InputError, match=message):
        evaluate(crossing(), plan, Streams(0), SHORT)


def test_a_cyclic_plan_needs_slots_and_one_period():
    plan = plan_for(crossing(), 10, 15, "sequence", CROSSING_SLOTS)
    with pytest.raises(InputError, match="need slots"):
        plan.replace(slots=())
    with pytest.raises(InputError, match="one review_period"):
        plan.replace(reviews=[plan.reviews[0], plan.reviews[1].replace(review_period=5)])


def test_a_plan_whose_setups_overload_a_work_centre_is_refused():
    with pytest.raises(InputError, match=r"overloads work centre 'drill'.*115\.0%"):
        evaluate(crossing(), plan_for(crossing(), 4, 15), Streams(0), SHORT)


def test_a_review_period_in_the_wrong_unit_is_refused_before_any_work():
    plan = plan_for(crossing(), 10, 15)
    plan = plan.replace(reviews=[plan.reviews[0], plan.reviews[1].replace(review_period=1e-7)])
    with pytest.raises(InputError, match="review_period of product 'B'"):
        evaluate(crossing(), plan, Streams(0), SHORT)


def test_a_history_of_another_product_is_refused():
    history = DemandHistory({"C": ([1], [1])}, 30.0)
    with pytest.raises(InputError, match="Unknown product 'C'"):
        replay(crossing(), plan_for(crossing(), 10, 15), Streams(0), history)


def test_a_plan_survives_json_and_reads_as_a_table():
    plan = plan_for(crossing(), 10, 15, "timetable", CROSSING_SLOTS)
    assert Plan.model_validate_json(plan.model_dump_json()) == plan
    rows = [(row["machine"], row["position"], row["product"]) for row in plan.rows()]
    assert rows == [("saw", 1, "A"), ("saw", 2, "B"), ("drill", 1, "B"), ("drill", 2, "A")]


def test_instances_are_made_without_the_heavy_libraries():
    script = (
        "import sys, selsp.jobshop.instances; from selsp.jobshop import Evaluation, Plan;"
        "sys.exit(bool({'numba', 'scipy', 'highspy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
