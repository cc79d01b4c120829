from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from selsp.line.planners import rotation
from selsp.line.planners.rotation import best_rotation
from selsp.line.planners.tours import search_tour, tour_length


def held_karp(weights):
    others = range(1, len(weights))
    paths = {(frozenset([end]), end): weights[0, end] for end in others}
    for size in range(2, len(weights)):
        for seen in map(frozenset, combinations(others, size)):
            for end in seen:
                rest = seen - {end}
                paths[seen, end] = min(paths[rest, last] + weights[last, end] for last in rest)
    return min(paths[frozenset(others), end] + weights[end, 0] for end in others)


def matrix(kind, size, seed=0):
    draws = np.random.default_rng(seed)
    if kind == "groups":
        groups = draws.integers(0, 4, size)
        return (draws.uniform(1, 2, (4, 4)) * (1 - np.eye(4)))[np.ix_(groups, groups)]
    points = draws.random((size, 2))
    plane = np.hypot(*(points[:, None] - points).T)
    return plane if kind == "plane" else draws.random((size, size)) ** 3


@pytest.mark.parametrize("kind", ["asymmetric", "plane", "groups"])
@pytest.mark.parametrize("size", [2, 3, 8, 9, 11])
def test_rotation_is_as_short_as_dynamic_programming_finds(kind, size):
    weights = matrix(kind, size)
    order = best_rotation(weights)
    assert order[0] == 0
    assert sorted(order) == list(range(size))
    assert tour_length(weights, order) == pytest.approx(held_karp(weights))


@pytest.mark.parametrize("kind", ["asymmetric", "plane"])
@pytest.mark.parametrize("seed", range(1, 7))
def test_cuts_reach_the_optimum_with_no_help_from_the_search(kind, seed):
    weights = matrix(kind, 10, seed)
    order = rotation._optimal_tour(weights, np.arange(10))
    assert tour_length(weights, order) == pytest.approx(held_karp(weights))


def test_local_search_is_near_the_optimum_at_seventy_products():
    weights = matrix("plane", 70)
    optimum = tour_length(weights, best_rotation(weights))
    found = tour_length(weights, search_tour(weights / weights.max()))
    assert optimum - 1e-9 <= found <= 1.02 * optimum


def test_a_large_rotation_is_near_the_assignment_bound():
    weights = np.random.default_rng(0).random((150, 150)) + 1e3 * np.eye(150)
    order = best_rotation(weights)
    assert sorted(order) == list(range(150))
    assert tour_length(weights, order) < 1.1 * weights[linear_sum_assignment(weights)].sum()


def test_units_and_the_diagonal_do_not_matter():
    weights = matrix("asymmetric", 20)
    assert (best_rotation(weights) == best_rotation(weights * 1e-9 + np.eye(20))).all()


def test_one_product_and_setups_that_ignore_the_sequence_keep_their_order():
    assert list(best_rotation([[3.0]])) == [0]
    assert list(best_rotation(np.tile(np.arange(200.0), (200, 1)))) == list(range(200))
