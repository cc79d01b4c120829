"""What each refresh computes and finds. test_serve.py runs them on Prefect."""

import json

import pytest

from tests.made_up import cell, store_run
from tests.support import edit, refresh_kit, run_kit


def compare(cli, store, code):
    return json.loads(cli("compare", "kit", "--store", store, "--format", "json", code=code)[0])


@pytest.mark.parametrize(
    ("compute", "seed", "computed", "seeds"),
    [
        ("changed", "0", 0, {0}),
        ("all", "0", 6, {0}),
        ("new_seed", "0", 6, {2}),
        ("new_seed", "3,1", 12, {6, 7}),
    ],
)
def test_what_a_refresh_computes(store, compute, seed, computed, seeds):
    *_, third = (refresh_kit(store, f"refresh.compute={compute}", f"seed={seed}") for _ in range(3))
    assert third.result.computed == computed
    assert set(third.result.results["seed"]) == seeds
    assert third.changes.is_empty()


def test_unpinned_it_compares_with_the_last_refresh_not_the_last_run(store):
    assert refresh_kit(store).changes is None
    run_kit(store, "setup_cost=60")
    assert [refresh_kit(store, "setup_cost=60").regressions for _ in range(2)] == [6, 0]


def test_a_regression_fails_until_the_baseline_is_moved(store, cli):
    good = run_kit(store).run
    assert good in cli("baseline", "kit", "--store", store)[1]
    for _ in range(2):
        refreshed = refresh_kit(store, "setup_cost=60")
        assert (refreshed.regressions, refreshed.has_passed) == (6, False)
        assert f"the baseline, {good}" in refreshed.headline()
        assert len(compare(cli, store, code=1)) == 6
    cli("baseline", "kit", refreshed.result.run[:-2], "--store", store)
    assert refresh_kit(store, "setup_cost=60").has_passed
    cli("baseline", "kit", good, "--store", store)
    assert len(compare(cli, store, code=1)) == 6
    cli("baseline", "kit", "--clear", "--store", store)
    assert compare(cli, store, code=0) == []


def test_a_wrong_baseline_is_refused(store, cli):
    run_kit(store)
    other = store_run(store, [cell("p", "m", 1), cell("q", "m", 1)], finished=1).run
    for arguments, message in [
        (["kid"], "Did you mean 'kit'"),
        (["kit", "1999"], "Unknown run"),
        (["kit", other], "is of the study mine"),
        (["mine"], "No run of mine has finished"),
        (["mine", other], "has results for 1 of its 2 cells"),
        (["../runs/x", "--clear"], "not the name of a study"),
    ]:
        assert message in cli("baseline", *arguments, "--store", store, code=2)[1]
    assert not (store / "baselines").exists()


def test_a_changed_default_is_compared_instance_by_instance(store, own_kit, cli):
    edit(own_kit / "study" / "kit.yaml", "{lot: [10, 20]}", "{}")
    refresh_kit(store, config_dir=own_kit)
    edit(own_kit / "method" / "fixed_lot.yaml", "lot: 10", "lot: 200")
    assert refresh_kit(store, config_dir=own_kit).regressions == 3
    *costs, params = compare(cli, store, code=1)
    assert [(row["instance"], float(row["after"])) for row in costs] == [
        (f"p{number}", 50 * (number + 1) / 200 + 200 / 4) for number in range(3)
    ]
    assert [json.loads(params[side])["lot"] for side in ("before", "after")] == [10, 200]


def test_cells_added_and_removed_are_listed(store):
    refresh_kit(store, "count=2")
    refreshed = refresh_kit(store, "count=3", "lot=10")
    assert refreshed.changes.select("what", "instance").rows() == [
        ("removed", "p0"),
        ("removed", "p1"),
        ("added", "p2"),
    ]
    assert refreshed.has_passed
    assert not refresh_kit(store, "method=common_cycle").has_passed


def test_an_interrupted_run_is_no_yardstick(store, cli):
    for cost, finished in [(1, None), (2, 1), (2, None)]:
        store_run(store, [cell(name, "m", cost) for name in "pq"], study="kit", finished=finished)
    assert len(compare(cli, store, code=1)) == 2


def test_half_a_percent_more_cost_on_the_same_demand_is_caught(store, own_kit):
    before = refresh_kit(store, "study=noisy", config_dir=own_kit).result.results
    edit(own_kit / "kit_random.py", "base_stock=level", "base_stock=1.004 * level")
    refreshed = refresh_kit(store, "study=noisy", config_dir=own_kit)
    rises = refreshed.result.results["cost"] / before["cost"] - 1
    assert 0 < rises.min() <= rises.max() < 0.006 < (before["cost_ci"] / before["cost"]).min()
    worse = refreshed.changes.filter("regression", what="cost")
    assert sorted(worse["instance"].fill_null("all")) == ["all", "r0", "r1", "r2"]
