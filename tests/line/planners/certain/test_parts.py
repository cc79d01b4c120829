"""Each method's own steps, against brute force or a hand calculation."""

import math
from itertools import product

import numpy as np
import pytest

from selsp.core.errors import InfeasibleError, InputError
from selsp.line.cycles.items import Items, Rates
from selsp.line.cycles.lot_sizing import bomberger_periods
from selsp.line.cycles.periods import period_cost, shortest_period
from selsp.line.cycles.timing import LotSystem
from selsp.line.instances.certain import published_plant, random_instances
from selsp.line.planners.certain import brander
from selsp.line.planners.certain.annealing import Cooling, Neighbourhood, anneal, annealing
from selsp.line.planners.certain.basic_period import bomberger, doll_whybark, segerstedt
from selsp.line.planners.certain.buckets import fill_buckets
from selsp.line.planners.certain.schedules import MAX_RUNS, timed, within_run_limit
from selsp.line.planners.certain.skipping import Rotation
from selsp.line.planners.certain.time_varying.planner import time_varying
from selsp.stochastic.streams import Streams
from tests.line.certain_plants import checked_cost, random_plant


@pytest.mark.parametrize("seed", range(4))
def test_bombergers_recursion_matches_enumeration(seed):
    rates = Items.of(random_plant(seed, load=0.6)).rates
    multipliers, period = bomberger_periods(rates, 0.25)
    options = np.array(list(product(range(1, 7), repeat=4)))
    cycles = np.multiply.outer(np.arange(0.25, 30, 0.25), options)
    fits = rates.setup_time.sum() + cycles @ rates.load <= cycles[:, :1, 0]
    costs = (1 / cycles) @ rates.setup_cost + cycles @ rates.holding
    assert rates.setup_time.sum() + period * multipliers @ rates.load <= period
    assert period_cost(rates, multipliers, period) == pytest.approx(costs[fits].min(), rel=1e-3)


def test_bomberger_refuses_a_step_that_means_endless_trials():
    with pytest.raises(InputError, match="period_step"):
        bomberger(published_plant("bom4"), period_step=1e-9)


def test_segerstedt_keeps_every_lot_within_its_cover():
    plant = published_plant("bom1")
    demand = dict(zip(plant.names, plant.column("mean_demand"), strict=True))
    longest = [
        max(run.quantity / demand[run.product] for run in segerstedt(plant, max_cover=limit).runs)
        for limit in (260, None)
    ]
    assert longest[0] <= 260 < longest[1]
    with pytest.raises(InfeasibleError, match="shortest cycle takes"):
        segerstedt(plant, max_cover=1)


def test_buckets_worked_by_hand():
    """In a period of 10, runs take 1 (every period), then 5, 4, 3 and 3 (every other)."""
    rates = Rates(np.array([0.1, 0.25, 0.2, 0.15, 0.15]), np.ones(5), np.zeros(5), np.ones(5))
    buckets = fill_buckets(rates, np.array([1, 2, 2, 2, 2]), 10.0)
    assert list(buckets.first) == [0, 0, 1, 1, 0]
    assert buckets.shortest_period <= 10


def test_the_printed_scheduler_rejects_the_papers_own_solution_to_bom4():
    rates = Items.of(published_plant("bom4")).rates
    multipliers = np.array([8, 2, 2, 1, 2, 4, 8, 1, 2, 2])
    assert 240 * period_cost(rates, multipliers, 23.42) == pytest.approx(7697.1, abs=0.05)
    assert fill_buckets(rates, multipliers, 23.42, first_fit=False).shortest_period > 25
    assert fill_buckets(rates, multipliers, 23.42).shortest_period <= 23.42


def test_a_late_run_delays_the_next_round_the_cycle():
    schedule = timed(np.arange(3), np.array([0.0, 3, 8]), np.array([1.0, 2, 3]), 10)
    assert schedule.idle == pytest.approx([1, 3, 0])


def test_multipliers_with_an_endless_cycle_move_to_near_ones():
    primes = np.array([1, 2, 3, 5, 7, 11, 13, 17, 19, 23])
    near = within_run_limit(primes)
    assert (math.lcm(*near) // near).sum() <= MAX_RUNS
    assert near / primes == pytest.approx(1, abs=0.12)


def test_doll_whybark_can_be_run_at_sixty_products():
    plant = random_plant(0, size=60, load=0.5, setup_time=0.01)
    plan = doll_whybark(plant)
    assert checked_cost(plant, plan) == pytest.approx(plan.cost, rel=0.02)


def test_annealing_climbs_out_of_a_local_minimum_only_when_warm():
    costs = [1.0, 3.0, math.inf, 0.0]

    def result(temperature):
        draws, following = np.random.default_rng(0), {0: [1, 2], 1: [0, 3], 3: [1]}
        cooling = Cooling(temperature=temperature)
        return anneal(
            0, lambda at, rng: rng.choice(following[at]), costs.__getitem__, draws, cooling
        )

    assert (result(1e-6), result(5)) == (0, 3)


def test_neighbours_stay_within_the_papers_bounds():
    rates, draws = Items.of(published_plant("bom4")).rates, np.random.default_rng(0)
    moves, state, seen = Neighbourhood(rates), ((1,) * 10, 40.0), set()
    for _ in range(500):
        multipliers, period = state = moves.step(state, draws)
        assert shortest_period(rates, np.array(multipliers)) <= period <= 42.76
        seen |= set(multipliers)
    assert {1, 2, 4, 8} <= seen <= {2**power for power in range(9)}


def test_annealing_keeps_its_period_within_the_common_cycle():
    for instance in random_instances(products=[10, 20], utilisation=[0.95], setups=["independent"]):
        plan = annealing(instance.plant, Streams(0), plateau=20)
        longest = Neighbourhood(Items.of(instance.plant).rates).longest_period
        assert plan.figures["basic_period"] <= longest * (1 + 1e-9)


def test_paper_ii_takes_each_of_its_branches_for_its_stated_reason():
    taken = set()
    for seed, load in product(range(25), (0.5, 0.7, 0.9)):
        items = Items.of(random_plant(seed, size=5, load=load, matrix=True))
        skips, branch = brander.changeover_skips(items)
        orders = [
            brander.rotation_by(items, items.costs),
            brander.least_total_cost_rotation(items),
            brander.rotation_by(items, items.times),
        ]
        uses = [Rotation(items, order).double_while_cheaper(False).use for order in orders]
        assert list(skips.rotation.order) == list(orders[[0, 1, 2, 1][branch - 1]])
        assert all(use >= 1 for use in uses[: min(branch - 1, 2)])
        assert skips.use == pytest.approx(1) if branch == 4 else skips.use < 1
        taken.add(branch)
    assert taken == {1, 2, 3, 4}


def test_appendix_c_comes_near_the_best_rotation(monkeypatch):
    plant = published_plant("changeovers")
    items = Items.of(plant.replace(changeover_costs=(plant.setup_costs() / 10).tolist()))
    best = brander.least_total_cost_rotation(items)
    assert "".join(plant.names[item] for item in best) == "AHDBEGJIFC"
    monkeypatch.setattr(brander, "ALL_ROTATIONS_UP_TO", 3)
    exact, approximate = (
        Rotation(items, order).at_full_time(np.ones(10)).cost
        for order in (best, brander.least_total_cost_rotation(items))
    )
    assert exact <= approximate < 1.01 * exact


@pytest.mark.parametrize(
    ("load", "matrix", "availability"),
    [(0.4, False, "as_made"), (0.95, False, "end_of_run"), (0.8, True, "as_made")],
)
def test_time_varying_matches_enumeration_of_short_wheels(load, matrix, availability):
    plant = random_plant(5, 3, load, matrix, availability, holding_cost=[1, 0.2, 0.02])
    items, least = Items.of(plant), np.inf
    for rest in (rest for length in range(2, 6) for rest in product(range(3), repeat=length)):
        sequence = np.array([2, *rest])
        if len(set(sequence)) == 3 and not (matrix and (sequence == np.roll(sequence, 1)).any()):
            system = LotSystem(items, sequence)
            least = min(least, system.cost(system.best_idle()))
    plan = time_varying(plant, Streams(0), max_runs=6, effort=0.02)
    assert len(plan.runs) <= 6
    assert checked_cost(plant, plan) == pytest.approx(least, rel=1e-6) == plan.cost


def test_time_varying_repeats_itself_and_needs_a_run_a_product():
    plant = random_plant(0, size=6)
    first, second = (time_varying(plant, Streams(1), effort=0.005) for _ in range(2))
    assert first == second
    with pytest.raises(InfeasibleError, match="max_runs is 5, but 6 products"):
        time_varying(plant, Streams(1), max_runs=5)


def test_a_random_plant_has_its_factors_whatever_else_is_generated():
    instances = list(random_instances(count=2, products=[5, 12], utilisation=[0.5, 0.95]))
    assert len({instance.plant.fingerprint() for instance in instances}) == 16
    for instance in instances:
        assert instance.plant.utilisation == pytest.approx(instance.factors["load"], abs=1e-5)
        assert len(instance.plant.products) == instance.factors["product_count"]
    assert next(random_instances(products=[12], utilisation=[0.95])) in instances
