"""`optimal`, `ambs` and `dispatch_periods`."""

from functools import cache

import pytest

import selsp
from reference.rolling.examples import benchmark_plant, paper_plant, unlike_plant, whole_item
from reference.rolling.plain_model import least_cost, relaxed_cost, total_cost
from selsp import InfeasibleError, InputError, rolling
from selsp.rolling.simulation.demand import Demand
from selsp.stochastic.streams import Streams
from tests.rolling.test_rules import history_of

QUICK = {"dispatch_periods": {"effort": 0.05}, "ambs": {"effort": 0.1}}


@cache
def planned(plant, method):
    return selsp.plan(plant, method, **QUICK.get(method, {}))


def scored(plant, method):
    return selsp.simulate(plant, planned(plant, method), replications=1000)


@pytest.mark.parametrize("carry_over", [True, False])
def test_optimal_agrees_with_a_linear_programme(carry_over):
    products = (
        whole_item("A", (0.5, 0.5), setup_cost=6, setup_time=1, backorder_cost=5),
        whole_item("B", (0.7, 0.3), setup_cost=3, setup_time=0.5, unit_time=1.5, holding_cost=2),
    )
    plant = rolling.Plant(
        products=products, capacity=(4.5,) * 50, repeats=True, carry_over=carry_over
    )
    assert planned(plant, "optimal").cost / 50 == pytest.approx(least_cost(plant, -3, 4), rel=2e-4)


@pytest.mark.parametrize("plant", [benchmark_plant(2), unlike_plant(count=3), benchmark_plant(1)])
def test_optimals_value_is_its_simulated_cost(plant):
    score = scored(plant, "optimal")
    assert planned(plant, "optimal").cost == pytest.approx(score.cost, abs=1.5 * score.cost_ci)


def test_the_relaxation_is_a_bound_that_is_exact_for_one_product():
    one, two = benchmark_plant(1, 30), benchmark_plant(2, 4)
    assert relaxed_cost(one) == pytest.approx(planned(one, "optimal").cost / 100, rel=1e-3)
    assert 0.8 < relaxed_cost(two) / (planned(two, "optimal").cost / 200) < 1


@pytest.mark.parametrize("width", [0.3, 1.6])
def test_optimals_first_range_of_stocks_changes_nothing(width):
    plant = benchmark_plant(2, 1.1)
    other = selsp.plan(plant, "optimal", width=width)
    assert other.figures["states"] != planned(plant, "optimal").figures["states"]
    assert other.cost == pytest.approx(planned(plant, "optimal").cost, rel=1e-3)


@pytest.mark.parametrize(
    ("plant", "method", "message"),
    [
        (benchmark_plant(4), "optimal", "up to 3 products, not 4"),
        (benchmark_plant(3, demand=(100, 900)), "optimal", "beyond its limit"),
        (paper_plant(product_count=[2]), "optimal", "needs demand_probabilities"),
        (benchmark_plant(2).replace(repeats=False), "optimal", "repeats=True"),
        (benchmark_plant(101), "dispatch_periods", "takes 100 products"),
        (paper_plant(season=[0.1]), "dispatch_periods", "same forecast and capacity"),
    ],
)
def test_a_plant_beyond_a_methods_model_is_refused(plant, method, message):
    with pytest.raises(InfeasibleError, match=message):
        selsp.plan(plant, method)


@pytest.mark.parametrize("plant", [benchmark_plant(2), unlike_plant(count=3)])
def test_a_short_training_comes_near_the_optimum_and_ambs_does_not_beat_it(plant):
    best, ours, theirs = (scored(plant, it) for it in ("optimal", "dispatch_periods", "ambs"))
    assert best.cost - best.cost_ci < ours.cost < min(1.02 * best.cost, theirs.cost)


def test_a_short_training_copes_with_lots_that_capacity_cuts_short():
    best, ours = (scored(unlike_plant(False), it) for it in ("optimal", "dispatch_periods"))
    assert best.cost - best.cost_ci < ours.cost < 1.05 * best.cost


def test_ambs_has_its_published_cost():
    assert scored(benchmark_plant(), "ambs").cost / 500 == pytest.approx(36.84, rel=0.02)


def test_ambs_by_hand():
    plant = benchmark_plant(3, 2.5, (3, 5))
    plan = planned(plant, "ambs")
    rule = plan.rule.replace(params=(0.25, 0.5, 1, *plan.rule.params[3:]))
    # One setup lifts P3 to 3, where it expects a backlog of 1. P1, the fullest, goes to 20 first.
    lots = rolling.decide(plant, plan.replace(rule=rule), [12, 1, -4], "P1")
    assert lots == [(0, 8), (2, 22)]


@pytest.mark.parametrize("method", ["optimal", "ambs", "dispatch_periods"])
def test_a_stored_plan_decides_as_it_was_scored(method, tmp_path):
    plant, file = unlike_plant(count=3), tmp_path / "plan.json"
    file.write_text(planned(plant, method).model_dump_json())
    plan, demand = selsp.read_plan(file, plant), Demand(plant, 50).draw(Streams(2))
    assert (plan.format, plan.rule.path) == (2, f"selsp.rules.{method}")
    score = selsp.simulate(plant, planned(plant, method), history=history_of(plant, demand))
    plain = total_cost(plant, lambda *now: rolling.decide(plant, plan, *now), demand)
    assert score.cost == pytest.approx(plain)
    with pytest.raises(InputError, match=f"not those of {method} for this plant"):
        selsp.simulate(unlike_plant(), plan)


@pytest.mark.parametrize("method", ["ambs", "dispatch_periods"])
def test_a_rule_meets_fill_rates_under_normal_demand(method):
    score = scored(paper_plant(product_count=[3]), method)
    assert [each.service for each in score.products] == pytest.approx([0.95] * 3, abs=0.004)


def test_the_generator_gives_the_published_plants():
    plants = {instance.name: instance.plant for instance in selsp.generate("sclsp")}
    assert len(plants) == 12
    assert plants["n15-d3to5-f1.1"].capacity[0] == 66
    assert plants["n5-d0to8-f1.5"].demand_sd[0, 0] == pytest.approx((80 / 12) ** 0.5)
    with pytest.raises(InputError, match=r"has \[5, 3\]"):
        selsp.generate("sclsp", demand_range=[[5, 3]])
