import numpy as np
import pytest

import selsp
from reference.line.examples import WHEEL_CONTROLS, programme_for, three_products
from selsp.core.errors import InfeasibleError
from selsp.line import Evaluation, Plant, evaluate
from selsp.line.planners.auto.moves import Design, marginal_holding_costs
from selsp.line.planners.auto.planner import auto
from selsp.line.simulation.line import line_of
from selsp.stochastic.streams import Streams
from tests.line.random_plants import PLANTS, pair, product

PLANNING, FRESH = Streams(0, purpose="plan"), Streams(0, purpose="evaluate")
slow = pytest.mark.slow


def planned(plant, **options):
    """The score of auto's plan on fresh demand, which must meet the targets."""
    score = evaluate(plant, auto(plant, PLANNING, **options), FRESH)
    assert score.service > score.service_target - 0.005
    assert score.service_gap > -0.01
    return score


QUICK = ("one product", "no setups")


@pytest.mark.parametrize(
    "name", [name if name in QUICK else pytest.param(name, marks=slow) for name in PLANTS]
)
def test_any_plant_gets_a_plan_that_meets_its_targets(name):
    planned(PLANTS[name], effort=0.1)


def test_certain_demand_gets_the_economic_lot():
    plant = Plant(products=[product(demand_sd=0)])
    assert planned(plant).cost == pytest.approx((2 * 40 * 10 * 1) ** 0.5)


@slow
def test_no_published_method_is_cheaper():
    plant = three_products(changeover_costs=(20 - 20 * np.eye(3)).tolist())
    others = [*WHEEL_CONTROLS, "safety_stock", "stochastic_annealing", "runout"]
    costs = [evaluate(plant, selsp.plan(plant, name), FRESH).cost for name in others]
    assert planned(plant).cost <= 1.01 * min(costs)


@slow
def test_lumpy_demand_pays_for_skipped_runs():
    lumpy = {"order_rate": 0.1, "order_size": 60, "setup_time": 0.02, "service_measure": "fill"}
    plant = Plant(products=[product(name, **lumpy) for name in "ABC"])
    plan = auto(plant, PLANNING)
    assert plan.control.skip_below is not None or not plan.control.traits.has_sequence
    others = (selsp.plan(plant, name) for name in ("safety_stock", "stochastic_annealing"))
    least = min(evaluate(plant, other, FRESH).cost for other in others)
    assert evaluate(plant, plan, FRESH).cost < 0.95 * least


@slow
def test_lots_just_in_time_beat_the_published_run_out_control():
    plant = selsp.generate("bomberger_random", names=["bom3"], dispersions=[100])[0].plant
    plan = auto(plant, PLANNING, effort=0.2)
    assert plan.control.runout.lots == "planned"
    short = Evaluation(replications=10)
    others = selsp.plan(plant, "safety_stock"), selsp.plan(plant, "runout", smoothing=0)
    least = min(evaluate(plant, other, FRESH, short).cost for other in others)
    assert evaluate(plant, plan, FRESH, short).cost < 0.99 * least


def test_the_cycle_keeps_within_its_limit_on_variation():
    figures = planned(three_products(), max_cycle_cv=0.05, effort=0.3).figures
    assert max(figures["cycle_cv"], figures["interval_cv"]) <= 0.05


@slow
def test_the_plan_keeps_within_the_storage():
    plant = pair(setup_cost=400)
    tight = plant.replace(storage=130)
    unaware = evaluate(tight, auto(plant, PLANNING), FRESH, Evaluation(replications=2))
    assert unaware.figures["overflow_share"] > 0.1
    assert planned(tight).figures["overflow_share"] < 0.001


def test_too_little_storage_is_explained():
    with pytest.raises(InfeasibleError, match="storage of 5; the nearest needs"):
        auto(pair().replace(storage=5), PLANNING, effort=0.01)


def test_a_design_keeps_its_programmes_cycle():
    programme = programme_for(three_products(), "run_clock", cycle_length=20)
    assert Design.of(programme).cycle_length == pytest.approx(20)
    # The setups alone need 3.4 / (9 / 32).
    assert Design.of(programme).lasting(1).cycle_length == pytest.approx(3.4 * 32 / 9)


def test_a_token_run_is_dropped_and_its_idle_time_kept():
    line = line_of(
        Plant(products=[product(name, setup_time=0, production_rate=5000) for name in "AB"])
    )
    spaced = Design(line, np.array([0, 1, 0, 1]), np.array([1.0, 1.0, 1.0, 1.0]))
    assert spaced.without_token_runs().sequence.tolist() == [0, 1, 0, 1]
    bunched = spaced._replace(waits=np.array([0.01, 0.02, 0.03, 4.0])).without_token_runs()
    assert sorted(bunched.sequence) == [0, 1]
    assert bunched.waits.sum() == pytest.approx(4.06)


def test_safety_stock_counts_half_at_the_margin():
    programme = Design.rotation(line_of(pair())).lasting(4).programme()
    # A lot of 40 holds 20 on average, so 30 in stock is 10 of safety stock.
    holding = marginal_holding_costs(programme, np.array([30.0, 20.0]), np.array([2.0, 2.0]))
    assert holding == pytest.approx([2 * (20 + 10 / 2) / 20, 2])
