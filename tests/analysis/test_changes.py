import numpy as np
import polars as pl
import pytest
from scipy import stats

from selsp.analysis.changes import find_changes
from selsp.stochastic.intervals import half_width


def side(costs, seed=0, **columns):
    """One run's cells, from a row of replications each."""
    return {
        "seed": seed,
        "status": "ok",
        "cost": costs.mean(axis=1),
        "cost_ci": [half_width(row) for row in costs],
        "service": 0.95,
        "seconds": 1.0,
        "freedom": costs.shape[1] - 1.0,
        "service_variance": 1e-6,
    } | columns


def pairs(before, after):
    names = {
        "instance": [f"i{n:03}" for n in range(len(before["cost"]))],
        "method": "m",
        "params": "{}",
    }
    return pl.DataFrame(names | before | {f"{name}_after": value for name, value in after.items()})


def test_a_p_value_is_welchs_times_the_number_of_tests():
    rng = np.random.default_rng(0)
    before, after = rng.normal(100, 2, (1, 8)), rng.normal(110, 5, (1, 12))
    (change,) = find_changes(pairs(side(before), side(after))).to_dicts()
    welch = stats.ttest_ind(before[0], after[0], equal_var=False).pvalue
    assert change["p_value"] == pytest.approx(2 * welch)  # Service is the second test.
    assert change["regression"]


@pytest.mark.parametrize("planning_sd", [0, 3])
def test_new_seeds_alone_rarely_raise_an_alarm(planning_sd):
    rng = np.random.default_rng(1)

    def draw(seed):
        return side(rng.normal(100, planning_sd, (40, 1)) + rng.normal(0, 2, (40, 10)), seed)

    alarms = sum(len(find_changes(pairs(draw(0), draw(1)))) > 0 for _ in range(60))
    assert alarms <= stats.binom.ppf(0.99, 60, 0.05)


def test_one_moved_cell_stands_out_from_the_noise_of_new_plans():
    rng = np.random.default_rng(2)
    before, after = rng.normal(100, 1, (2, 40, 1)) + rng.normal(0, 2, (2, 40, 10))
    after[7] += 15
    assert find_changes(pairs(side(before), side(after, seed=1)))["instance"].to_list() == ["i007"]


def test_service_outcome_and_time_each_count():
    costs = np.full((5, 10), 100.0)
    after = side(
        costs,
        service=[0.90, 0.99, 0.95, 0.95, 0.9501],
        status=["ok", "ok", "failed", "ok", "ok"],
        seconds=[1.0, 1.0, 1.0, 2.5, 1.9],
    )
    found = find_changes(pairs(side(costs), after)).select("instance", "what", "regression")
    assert sorted(found.rows()) == [
        ("i000", "service", True),
        ("i001", "service", False),
        ("i002", "status", True),
        ("i003", "seconds", True),
    ]
