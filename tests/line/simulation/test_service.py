import numpy as np
import pytest

from reference.line.examples import WHEEL_CONTROLS, programme_for, three_products
from selsp.line import Evaluation, Plan, Run, evaluate
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.scores import score
from selsp.line.simulation.service import verify_service
from selsp.line.simulation.shortfalls import Shortfalls, joined, services_at, target_shifts
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.streams import Streams
from selsp.stochastic.tuning import service_at


def assert_on_target(plant, plan):
    fresh = evaluate(plant, plan, Streams(0, purpose="evaluate"), Evaluation(replications=500))
    assert fresh.service == pytest.approx(fresh.service_target, abs=0.005)
    assert fresh.service_gap > -0.01
    assert plan.cost == pytest.approx(fresh.cost, rel=0.05)


@pytest.mark.parametrize("availability", ["end_of_run", "as_made"])
@pytest.mark.parametrize("flows", [False, True])
@pytest.mark.parametrize("measure", ["cycle", "fill", "order"])
def test_the_shift_meets_the_target_in_the_ledger(measure, flows, availability):
    plant = three_products(flows, measure, availability=availability)
    programme = programme_for(plant)
    outcome = simulate(programme, sample(plant, window_for(programme, 4000), Streams(0)))
    products = score(programme.line, [outcome.shifted(target_shifts(outcome))], None).products
    # Whole units overshoot a little, and a sample of the demand may miss either way.
    assert all(0.947 < product.service < 0.957 for product in products)


@pytest.mark.parametrize("name", WHEEL_CONTROLS)
def test_verified_levels_hold_on_fresh_demand(name):
    plant = three_products()
    assert_on_target(plant, verify_service(plant, programme_for(plant, name).plan(), Streams(0)))


def test_verified_levels_hold_where_storage_limits_overproduction():
    plant = three_products(storage=520)
    plan = programme_for(plant, "overproduce").plan()
    assert_on_target(plant, verify_service(plant, plan, Streams(0)))


def test_a_bare_sequence_can_be_verified():
    plant = three_products(flows=True, measure="fill")
    plan = Plan(runs=[Run(product=name) for name in "ACB"])
    assert_on_target(plant, verify_service(plant, plan, Streams(0)))


@pytest.mark.parametrize("by_units", [False, True])
def test_the_service_of_each_part_is_read_from_the_pool(by_units):
    random = np.random.default_rng(0)
    parts = [
        Shortfalls(random.normal(size=count), random.random(count) if by_units else None)
        for count in (0, 5, 0, 1, 40, 0)
    ]
    expected = [service_at(0.3, *part) for part in parts]
    assert services_at(0.3, parts, joined(parts)) == pytest.approx(expected)
