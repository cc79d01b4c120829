from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from selsp.core.errors import InputError
from selsp.line import Plant, Product
from selsp.line.cycles.exact import Cycle, score_exactly, trace_exactly
from selsp.line.cycles.items import Items
from selsp.line.cycles.timing import LotSystem
from tests.line.certain_plants import random_plant, typed_plan, walk

AVAILABILITIES = ["as_made", "end_of_run"]


def two_products(availability="as_made", **plant):
    """With no idle time, A B takes 2 / (1 - 0.25 - 0.25) = 4 time units."""
    shared = {"production_rate": 40, "demand_rate": 10, "setup_time": 1}
    products = [
        Product(name="A", holding_cost=1, setup_cost=6, **shared),
        Product(name="B", holding_cost=2, setup_cost=10, space=3, **shared),
    ]
    return Plant(products=products, availability=availability, **plant)


@pytest.mark.parametrize(
    ("availability", "mean_stock", "peak"), [("as_made", 15, 100), ("end_of_run", 20, 140)]
)
def test_a_cycle_worked_by_hand(availability, mean_stock, peak):
    score = score_exactly(two_products(availability), typed_plan("AB"))
    assert [product.mean_stock for product in score.products] == pytest.approx([mean_stock] * 2)
    assert (score.holding_cost, score.setup_cost) == pytest.approx((3 * mean_stock, 16 / 4))
    assert (score.cost_ci, score.service) == (0, 1)
    assert score.figures["peak_space"] == pytest.approx(peak)


def test_its_trace_worked_by_hand():
    trace = trace_exactly(two_products(), typed_plan("AB"))
    assert [(bar.product, bar.kind) for bar in trace.activities] == [
        (product, kind) for product in "AB" for kind in ("setup", "run")
    ]
    assert [bar.end for bar in trace.activities] == pytest.approx([1, 2, 3, 4])
    assert np.array(trace.stock["A"]) == pytest.approx(np.array([[0, 1, 2, 4], [10, 0, 30, 10]]))


def test_given_lots_are_kept_and_cost_more_than_those_that_just_last():
    plant, uneven = two_products(), typed_plan("ABAB", quantities=[60, 40, 20, 40])
    assert Cycle.of(plant, uneven).lots == pytest.approx([60, 40, 20, 40])
    assert score_exactly(plant, uneven).cost == pytest.approx(walk(plant, uneven))
    assert score_exactly(plant, uneven).cost > score_exactly(plant, typed_plan("ABAB")).cost


def test_rounded_lots_are_accepted():
    plan = typed_plan("AB", quantities=[40.01, 39.99])
    assert score_exactly(two_products(), plan).cost == pytest.approx(49)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (typed_plan("AB", quantities=[39, 40]), "'A' runs short: the plan makes 39 .* uses 40"),
        (typed_plan("AB", quantities=[40, 41]), "'B' piles up"),
        (typed_plan("AB", idle=1, quantities=40), "'A' runs short"),
        (typed_plan("AA"), "never makes 'B'"),
        (typed_plan(["A", "B", "Bb"]), "Unknown product 'Bb'. Did you mean 'B'"),
    ],
)
def test_a_plan_that_cannot_repeat_is_refused(plan, message):
    with pytest.raises(InputError, match=message):
        score_exactly(two_products(), plan)


def test_a_cycle_of_no_length_is_refused():
    with pytest.raises(InputError, match="add idle time"):
        score_exactly(random_plant(0, size=2, setup_time=0), typed_plan(["P0", "P1"]))


def test_a_plan_that_dodges_changeovers_has_no_bound():
    plant = two_products(changeover_costs=[[0, 5], [5, 0]])
    assert score_exactly(plant, typed_plan("AB")).bound > 0
    assert score_exactly(plant, typed_plan("AAB")).bound is None


def test_a_product_with_no_demand_may_be_run_or_left_out():
    plant = random_plant(0, size=2, demand_rate=[30, 0])
    assert Cycle.of(plant, typed_plan(["P0", "P1"])).lots[1] == 0
    assert score_exactly(plant, typed_plan(["P0"])).products[1].mean_stock == 0


@given(
    extra=st.lists(st.integers(0, 3), max_size=10),
    seed=st.integers(0, 999),
    load=st.floats(0.05, 0.99),
    availability=st.sampled_from(AVAILABILITIES),
)
def test_any_sequence_runs_with_no_overlap_and_no_shortage(extra, seed, load, availability):
    plant, draws = random_plant(seed, 4, load, True, availability), np.random.default_rng(seed)
    sequence = draws.permutation([0, 1, 2, 3, *extra])
    idle = draws.random(len(sequence))
    system, names = LotSystem(Items.of(plant), sequence), [f"P{index}" for index in sequence]
    plan = typed_plan(names, idle, system.lots(idle))
    assert score_exactly(plant, typed_plan(names, idle)).cost == pytest.approx(walk(plant, plan))
    assert system.cost(idle) == pytest.approx(walk(plant, plan))
    assert all(a.end <= b.start for a, b in pairwise(trace_exactly(plant, plan).activities))


@pytest.mark.parametrize("availability", AVAILABILITIES)
@pytest.mark.parametrize("fields", [{}, {"setup_time": 0}, {"setup_cost": 0}, {"load": 0.2}])
def test_best_idle_times_match_a_solver_that_knows_no_gradient(availability, fields):
    plant = random_plant(3, size=3, availability=availability, **fields)
    system = LotSystem(Items.of(plant), np.array([0, 1, 0, 2, 1, 0]))
    other = minimize(system.cost, np.ones(6), method="SLSQP", bounds=[(1e-9, None)] * 6, tol=1e-12)
    assert system.cost(system.best_idle()) == pytest.approx(other.fun, rel=1e-6)
