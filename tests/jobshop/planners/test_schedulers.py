"""Timing and sequencing against the paper's program, solved by HiGHS and by enumeration."""

import numpy as np
import pytest

from reference.jobshop import paper_model
from reference.jobshop.examples import CROSSING_SLOTS, bed_shop, certain_shop, crossing, plan_for
from selsp.jobshop import Evaluation, evaluate
from selsp.jobshop.planners.annealer import EXACT_UP_TO, Annealer, in_cycles
from selsp.jobshop.planners.cpp import plan_cpp
from selsp.jobshop.planners.cpp_search import plan_cpp_search
from selsp.jobshop.planners.sampler import Sampler
from selsp.jobshop.planners.schedule import Schedule
from selsp.jobshop.planners.timing import best_starts, good_starts, least_span
from selsp.jobshop.simulation.policy import write_plan
from selsp.jobshop.simulation.shop import Shop
from selsp.stochastic.streams import Streams

STREAMS = Streams(0)


def as_plan(shop, schedule):
    return write_plan(shop, schedule.policy(shop, "timetable"), np.zeros(shop.demand.size))


def random_order(shop, rng):
    products = rng.permutation(shop.routings.product)
    return np.argsort(np.argsort(products, kind="stable"))


@pytest.mark.parametrize(
    ("slots", "keys", "broken"),
    [
        (CROSSING_SLOTS, {}, set()),
        (CROSSING_SLOTS, {"slack": 0.35}, {3}),
        (CROSSING_SLOTS, {"cycle_unit": 3}, {7}),
        (CROSSING_SLOTS[1:], {}, {5, 6}),
        ([("saw", "A", 0.5), *CROSSING_SLOTS[1:]], {}, {4}),
        ([*CROSSING_SLOTS[:3], ("drill", "A", 2.5)], {}, {1, 2}),
    ],
)
def test_the_independent_check_finds_each_broken_constraint(slots, keys, broken):
    plan = plan_for(crossing(), 10, 15, "timetable", slots)
    assert paper_model.violations(crossing(), plan, **keys) == broken


@pytest.mark.parametrize("seed", range(25))
def test_timing_equals_the_linear_program(seed):
    plant, rng, cycle = certain_shop(seed, products=7, machines=4), np.random.default_rng(seed), 80
    shop = Shop(plant)
    routings, order = in_cycles(shop, cycle), random_order(shop, rng)
    least = least_span(routings, order, np.zeros(order.size))
    span = least * rng.choice([1, 1.05, 1.3])
    best, good = (
        as_plan(shop, Schedule(cycle, cycle * timing(routings, order, span), 0, 0))
        for timing in (best_starts, good_starts)
    )
    sequences = paper_model.sequences_of(best)
    optimum = paper_model.least_cost(plant, sequences, cycle, 1 - span)
    assert paper_model.cost_of_plan(plant, best) == pytest.approx(optimum, rel=1e-7)
    assert not paper_model.violations(plant, best, 1 - span)
    assert not paper_model.violations(plant, good, 1 - span)
    assert paper_model.least_cost(plant, sequences, cycle, 1 - least * 0.9999) == np.inf


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["non_delay", "active", "annealing"])
def test_every_schedule_keeps_the_papers_constraints(kind, seed):
    shop = Shop(bed_shop(seed, load=0.65))
    scheduler = Sampler(shop, STREAMS, 1000, active=kind == "active")
    if kind == "annealing":
        scheduler = Annealer(shop, STREAMS, 500)
    for slack in (0.0, 0.04):
        schedule = scheduler(2 * shop.natural_cycle, slack)
        plan = as_plan(shop, schedule)
        assert not paper_model.violations(shop.plant, plan, slack)
        assert paper_model.violations(shop.plant, plan, schedule.slack + 1e-4) == {3}
        assert schedule.cost == pytest.approx(paper_model.cost_of_plan(shop.plant, plan))


def test_a_large_shop_is_timed_optimally_too():
    shop = Shop(bed_shop(products=25, machines=6))
    assert len(shop.operations) > EXACT_UP_TO
    schedule = Annealer(shop, STREAMS, 1000)(shop.natural_cycle, 0.03)
    plan = as_plan(shop, schedule)
    assert not paper_model.violations(shop.plant, plan, 0.03)
    optimum = paper_model.least_cost(
        shop.plant, paper_model.sequences_of(plan), schedule.cycle, 0.03
    )
    assert schedule.cost == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 20))]
)
def test_cpp_search_equals_the_enumerated_optimum(seed):
    plant = certain_shop(seed)
    plan = plan_cpp_search(plant, STREAMS, cycle_unit=2.0)
    assert not paper_model.violations(plant, plan, cycle_unit=2.0)
    optimum = paper_model.optimum(plant, 2.0 * np.arange(1, 500))
    assert paper_model.cost_of_plan(plant, plan) == pytest.approx(optimum, rel=1e-7)
    free = plan_cpp_search(plant, STREAMS, moves=500)
    assert paper_model.cost_of_plan(plant, free) <= optimum * (1 + 1e-4)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("method", "keys"), [(plan_cpp, {}), (plan_cpp_search, {"moves": 300})])
def test_without_variation_simulated_cost_equals_the_formula(method, keys, seed):
    plant = certain_shop(seed, products=6, machines=4)
    plan = method(plant, STREAMS, **keys)
    score = evaluate(plant, plan, STREAMS, Evaluation(replications=2, cycles=50))
    assert not paper_model.violations(plant, plan)
    assert score.cost == pytest.approx(paper_model.cost_of_plan(plant, plan), rel=1e-7)
    assert [each.service for each in score.products] == pytest.approx([0.9] * 6)
