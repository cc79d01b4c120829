import numpy as np
import polars as pl
import pytest
from scipy import stats

from selsp.analysis.changes import Comparison, find_changes
from tests.made_up import cell, store_run


def side(costs, seed=0, **columns):
    """One run's cells, from a row of replications each."""
    names = [f"i{number:03}" for number in range(len(costs))]
    labels = {"params": "{}", "family": "line", "evaluation": "{}", "libraries": "{}"}
    return {
        **labels,
        **dict.fromkeys(("key", "fingerprint"), names),
        "row": range(len(costs)),
        "seed": seed,
        "is_due": True,
        "status": "ok",
        "cost": costs.mean(axis=1),
        "costs": costs.tolist(),
        "service": 0.95,
        "services": [[0.95] * costs.shape[1]] * len(costs),
        "service_target": 0.95,
        "seconds": 1.0,
    } | columns


def changes(before, after, **options):
    later = {f"{name}_after": value for name, value in after.items()}
    pairs = pl.DataFrame(before | later | {"instance": before["key"], "method": "m"})
    return find_changes(pairs, **options)


def test_a_p_value_is_that_of_the_paired_test():
    rng = np.random.default_rng(0)
    before = rng.normal(100, 20, (1, 8))
    after = before + rng.normal(2, 1, (1, 8))
    (change,) = changes(side(before), side(after)).to_dicts()
    assert change["p_value"] == pytest.approx(stats.ttest_rel(before[0], after[0]).pvalue)
    assert change["regression"]


def test_unequal_counts_of_replications_get_welchs_test():
    rng = np.random.default_rng(0)
    before, after = rng.normal(100, 2, (1, 8)), rng.normal(110, 5, (1, 12))
    welch = stats.ttest_ind(before[0], after[0], equal_var=False).pvalue
    assert changes(side(before), side(after))["p_value"].item() == pytest.approx(welch)


def test_half_a_percent_shows_in_a_method_when_no_cell_shows_it():
    rng = np.random.default_rng(3)
    before = rng.normal(100, 10, (40, 10))
    found = changes(side(before), side(1.005 * before + rng.normal(0, 2, (40, 10))))
    assert found.select("instance", "method", "what", "regression").rows() == [
        (None, "m", "cost", True)
    ]
    assert found["change"].item() == pytest.approx(0.005, abs=0.003)


@pytest.mark.parametrize(
    ("seed", "planning_sd", "variants"), [(0, 0, 1), (0, 0, 8), (1, 0, 1), (1, 3, 1), (1, 3, 4)]
)
def test_false_alarms_stay_at_alpha(seed, planning_sd, variants):
    """Variants of a method on one plant share their luck, which must not count many times."""
    rng, trials, alpha = np.random.default_rng(1), 100, 0.1
    plants = [f"p{number // variants}" for number in range(40)]

    def draw(seed):
        count = 40 // variants
        costs = rng.normal(100, planning_sd, (count, 1)) + rng.normal(0, 2, (count, 10))
        return side(costs.repeat(variants, axis=0), seed, fingerprint=plants)

    alarms = sum(len(changes(draw(0), draw(seed), alpha=alpha)) > 0 for _ in range(trials))
    assert alarms <= stats.binom.ppf(0.99, trials, alpha)


def test_one_moved_cell_stands_out_from_the_noise_of_new_plans():
    rng = np.random.default_rng(2)
    before, after = rng.normal(100, 1, (2, 40, 1)) + rng.normal(0, 2, (2, 40, 10))
    after[7] += 15
    assert changes(side(before), side(after, seed=1))["instance"].to_list() == ["i007"]


def test_service_outcome_and_time_each_count():
    costs = np.full((5, 10), 100.0)
    after = side(
        costs,
        service=[0.90, 0.99, 0.95, 0.95, 0.90],
        service_target=[0.95] * 4 + [None],
        status=["ok", "ok", "failed", "ok", "ok"],
        seconds=[1.0, 1.0, 1.0, 2.5, 1.9],
    )
    assert sorted(changes(side(costs), after).select("instance", "what", "regression").rows()) == [
        ("i000", "service", True),
        ("i001", "service", False),
        ("i002", "status", True),
        ("i003", "seconds", True),
        ("i004", "service", False),
    ]


def test_a_method_of_quick_cells_can_be_too_slow():
    costs = np.full((20, 2), 100.0)
    found = changes(side(costs, seconds=0.1), side(costs, seconds=0.5))
    assert found.select("instance", "what", "change").rows() == [
        (None, "seconds", pytest.approx(4))
    ]


def compared(store, before, after, **options):
    first, second = store_run(store, before), store_run(store, after, **options)
    return Comparison.of(first.store, first.run, second.run).changes


def test_one_products_fall_does_not_hide_in_the_mean(store):
    even, uneven = [[0.95, 0.96], [0.95, 0.96]], [[0.91, 0.92], [0.99, 1.0]]
    found = compared(store, *([cell("p", "m", [1, 2], service=s)] for s in (even, uneven)))
    assert found.select("what", "regression").rows() == [
        ("service of P0", True),
        ("service of P1", False),
    ]


def test_a_variant_meets_the_one_that_it_replaces(store):
    before = [cell("p", "m", lot, params={"lot": lot, "pause": 0}) for lot in (10, 20, 30)]
    after = [cell("p", "m", lot, params={"lot": lot, "pause": 1}) for lot in (5, 30, 20, 10)]
    found = compared(store, before, after)
    assert found["what"].to_list() == ["params"] * 3 + ["added"]
    assert '"lot": 5' in found["params"][-1]


def test_a_cell_that_the_later_run_has_not_finished_cannot_pass(store):
    cells = [cell(name, "m", 1) for name in "pq"]
    found = compared(store, cells, cells, finished=1)
    assert found.select("instance", "what", "regression").rows() == [("q", "missing", True)]
