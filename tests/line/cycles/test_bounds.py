import numpy as np
import pytest
from scipy.optimize import minimize

from selsp.line.cycles.bounds import capacity_bound, independent_bound
from selsp.line.cycles.items import Items
from selsp.line.instances.certain import published_plant
from tests.line.certain_plants import random_plant


def least_cost_of_flows(items):
    """The relaxation as a general solver takes it: changeovers a time unit on each arc."""
    arcs = ~np.eye(len(items), dtype=bool)

    def flows(values):
        matrix = np.zeros(arcs.shape)
        matrix[arcs] = values
        return matrix

    return minimize(
        lambda x: items.costs[arcs] @ x + (items.holding / flows(x).sum(axis=0)).sum(),
        np.full(arcs.sum(), 0.01),
        bounds=[(1e-9, None)] * arcs.sum(),
        constraints=[
            {"type": "ineq", "fun": lambda x: items.spare - items.times[arcs] @ x},
            {"type": "eq", "fun": lambda x: (flows(x).sum(axis=0) - flows(x).sum(axis=1))[1:]},
        ],
        method="SLSQP",
        tol=1e-10,
    ).fun


def test_independent_cycles_on_bombergers_problem_give_the_known_31_62_a_day():
    items = Items.of(published_plant("bom4"))
    assert independent_bound(items) == pytest.approx(31.62, abs=0.005)
    assert capacity_bound(items).cost == pytest.approx(independent_bound(items))


def test_with_no_setup_costs_the_bound_has_a_closed_form():
    items = Items.of(random_plant(0, setup_cost=0))
    expected = np.sqrt(items.holding * items.rates.setup_time).sum() ** 2 / items.spare
    assert independent_bound(items) == 0
    assert capacity_bound(items).cost == pytest.approx(expected)


def test_where_capacity_binds_the_setups_just_fill_the_spare_time():
    items = Items.of(random_plant(1, load=0.95))
    bound, rates = capacity_bound(items), items.rates
    assert bound.frequencies @ rates.setup_time == pytest.approx(items.spare)
    attained = bound.frequencies @ rates.setup_cost + (rates.holding / bound.frequencies).sum()
    assert independent_bound(items) < bound.cost == pytest.approx(attained)


@pytest.mark.parametrize("load", [0.3, 0.95])
@pytest.mark.parametrize("seed", range(3))
def test_the_bound_with_changeovers_matches_a_general_solver(seed, load):
    items = Items.of(random_plant(seed, load=load, matrix=True))
    assert capacity_bound(items).cost == pytest.approx(least_cost_of_flows(items), rel=1e-4)
