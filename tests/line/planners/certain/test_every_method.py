"""One suite over all the deterministic planners."""

from contextlib import suppress
from functools import partial

import numpy as np
import pytest

from selsp.core.errors import InfeasibleError
from selsp.line.cycles.exact import score_exactly
from selsp.line.planners.certain import basic_period, brander
from selsp.line.planners.certain.annealing import annealing
from selsp.line.planners.certain.time_varying.planner import time_varying
from selsp.stochastic.streams import Streams
from tests.line.certain_plants import checked_cost, random_plant

METHODS = {
    "common_cycle": basic_period.common_cycle,
    "bomberger": basic_period.bomberger,
    "doll_whybark": basic_period.doll_whybark,
    "haessler": basic_period.haessler,
    "segerstedt": basic_period.segerstedt,
    "frequency_doubling": brander.frequency_doubling,
    "disassembly": brander.disassembly,
    "changeover_doubling": brander.changeover_doubling,
    "annealing": partial(annealing, streams=Streams(0)),
    "time_varying": partial(time_varying, streams=Streams(0), effort=0.005, max_runs=40),
}


def proportional(plant):
    return plant.replace(changeover_costs=(300 * plant.setup_times()).tolist())


def two_groups():
    """Changeovers within a group are free."""
    apart = 1.0 * np.not_equal.outer([0, 0, 1, 1], [0, 0, 1, 1])
    return proportional(random_plant(9).replace(changeover_times=apart.tolist()))


# Each plant, and the methods that it breaks an assumption of.
PLANTS = {
    "plain": (proportional(random_plant(0)), []),
    "end of run": (random_plant(1, availability="end_of_run"), ["disassembly"]),
    "nearly full": (proportional(random_plant(2, size=6, load=0.99)), []),
    "zero setup times": (random_plant(3, setup_time=0), ["disassembly"]),
    "zero setup costs": (random_plant(4, setup_cost=0), ["doll_whybark"]),
    "one free setup": (
        proportional(random_plant(5, setup_time=[0, 0.1, 0.2, 0.3])),
        [],
    ),
    "one product": (random_plant(6, size=1), []),
    "two products, a matrix": (proportional(random_plant(6, size=2, matrix=True)), []),
    "no demand for one": (random_plant(7, matrix=True, demand_rate=[9, 0, 30, 5]), ["disassembly"]),
    "free stock for one": (proportional(random_plant(8, holding_cost=[0, 1, 0.1, 0.3])), []),
    "no triangle inequality": (proportional(random_plant(9, size=6, matrix=True)), []),
    "matrix, end of run": (random_plant(10, 5, 0.9, True, "end_of_run"), ["disassembly"]),
    "matrix, zero times": (random_plant(11, matrix=True, setup_time=0), ["disassembly"]),
    "matrix, zero costs": (random_plant(12, matrix=True, setup_cost=0), ["doll_whybark"]),
    "free changeovers in groups": (two_groups(), []),
}


@pytest.mark.parametrize("case", PLANTS)
def test_a_right_plan_or_the_assumption_that_is_broken(case):
    plant, broken = PLANTS[case]
    for name, method in METHODS.items():
        if name in broken:
            with pytest.raises(InfeasibleError, match="assumes"):
                method(plant)
            continue
        plan = method(plant)
        assert checked_cost(plant, plan) > 0
        assert {run.product for run in plan.runs} == {
            product.name for product in plant.products if product.demand_rate
        }


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (
            {"demand_sd": [0, 2, 0, 0]},
            "assumes certain demand.*'P1' is random. Use the method auto",
        ),
        ({"setup_time": 0, "setup_cost": 0}, "assumes that setups take time or cost money"),
        ({"holding_cost": 0}, "assumes that stock costs something"),
        ({"demand_rate": 0}, "no product has demand"),
    ],
)
def test_a_plant_with_no_cheapest_certain_cycle_is_refused(name, fields, message):
    with pytest.raises(InfeasibleError, match=message):
        METHODS[name](random_plant(0, **fields))


@pytest.mark.parametrize("name", METHODS)
def test_one_product_gets_the_economic_production_quantity(name):
    plant = random_plant(0, size=1, demand_rate=20, holding_cost=0.5, setup_cost=40)
    assert checked_cost(plant, METHODS[name](plant)) == pytest.approx(
        (2 * 40 * 20 * 0.5 * 0.8) ** 0.5, rel=1e-4
    )


@pytest.mark.parametrize("name", METHODS)
def test_idle_time_is_cut_to_fit_the_storage(name):
    plant = proportional(random_plant(0, load=0.3))
    storage = 0.8 * score_exactly(plant, METHODS[name](plant)).figures["peak_space"]
    plan = METHODS[name](plant.replace(storage=storage))
    assert 0.9 * storage < score_exactly(plant, plan).figures["peak_space"] <= storage
    with pytest.raises(InfeasibleError, match="storage"):
        METHODS[name](plant.replace(storage=storage / 1e3))


@pytest.mark.parametrize("name", ["common_cycle", "bomberger", "haessler", "annealing"])
@pytest.mark.parametrize("seed", range(3))
def test_methods_that_check_their_periods_cost_exactly_what_they_say(name, seed):
    plant = random_plant(seed, size=5, load=0.8)
    plan = METHODS[name](plant)
    assert checked_cost(plant, plan) == pytest.approx(plan.cost)


@pytest.mark.parametrize("seed", range(4))
def test_time_varying_is_never_dearer_even_with_no_search_to_speak_of(seed):
    plant = random_plant(seed, size=7, load=0.3 + 0.2 * seed, matrix=seed % 2)
    ours = checked_cost(plant, time_varying(plant, Streams(0), effort=1e-6))
    others = []
    for name in METHODS.keys() - {"time_varying"}:
        with suppress(InfeasibleError):
            others.append(score_exactly(plant, METHODS[name](plant)).cost)
    assert ours <= min(others) * (1 + 1e-9)
