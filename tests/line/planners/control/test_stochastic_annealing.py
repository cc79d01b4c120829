"""The local-search paper's model against theory and simulation, and its search against a grid."""

from itertools import product as grid

import numpy as np
import pytest
from scipy.optimize import brentq

import selsp
from selsp.line import Control, Evaluation, evaluate
from selsp.line.cycles.items import Items
from selsp.line.planners.control.release_queue import iterate_waits
from selsp.line.planners.control.stochastic_annealing import ScheduleModel, stochastic_annealing
from selsp.line.simulation.line import line_of
from selsp.stochastic.streams import Streams

STREAMS = Streams(0)


def renewal_plant(**keys):
    (instance,) = selsp.generate("renewal", count=1, **keys)
    return instance.plant


def planned_and_simulated(plant):
    plan = stochastic_annealing(plant, STREAMS, plateaus=4, tuning="paper")
    assert plan.control == Control(name="periodic_release")
    return plan, evaluate(plant, plan, STREAMS, Evaluation(replications=10))


def waits_of(work, variance, intervals):
    waits = np.zeros((2, len(work)))
    settled = iterate_waits(*np.array([work, variance, intervals], dtype=float), *waits)
    return waits[0] if settled else None


@pytest.mark.parametrize("load", [0.5, 0.8, 0.9])
def test_moment_iteration_is_near_the_exact_wait_of_a_d_m_1_queue(load):
    root = brentq(lambda x: x - np.exp((x - 1) / load), 0, 1 - 1e-6)
    assert waits_of([load], [load**2], [1]) == pytest.approx([load * root / (1 - root)], rel=0.05)


def test_certain_work_waits_as_lindley_says():
    assert waits_of([3, 2, 1], [0, 0, 0], [1, 3, 4]) == pytest.approx([0, 2, 1])


def test_a_full_queue_never_settles():
    assert waits_of([1], [0.1], [1]) is None


@pytest.mark.parametrize("utilisation", [0.5, 0.85])
def test_the_model_is_near_the_simulation(utilisation):
    plan, score = planned_and_simulated(renewal_plant(utilisation=utilisation))
    assert plan.figures["planned_wait"] == pytest.approx(score.figures["wait"], rel=0.15)
    assert plan.cost == pytest.approx(score.cost, rel=0.04)
    assert 0.93 < score.service < 0.95  # A large lot also takes long, which the model ignores.


@pytest.mark.parametrize("measure", ["fill", "cycle"])
def test_levels_meet_the_target_where_a_lot_takes_no_time(measure):
    plant = renewal_plant(size_scvs=[2], interarrival_scv=0.5)
    quick = [item.replace(production_rate=1e6, service_measure=measure) for item in plant.products]
    _, score = planned_and_simulated(plant.replace(products=quick))
    assert score.service == pytest.approx(0.95, abs=0.003)


def test_the_search_is_as_good_as_a_full_grid():
    plant = list(selsp.generate("renewal"))[5].plant  # Its first solution is not the best.
    model = ScheduleModel(line_of(plant), Items.of(plant))
    least = min(map(model.cost, grid(grid((1, 2, 4), repeat=4), np.arange(4.0, 13.0))))
    plan = stochastic_annealing(plant, STREAMS, tuning="paper")
    assert plan.cost <= least < plan.figures["start_cost"]
