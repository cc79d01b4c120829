import polars as pl
import pytest

import selsp
from selsp import InputError
from tests.support import KIT, comparable, run_kit


def test_costs_are_those_of_the_lot_size_formula(store):
    results = run_kit(store).results
    expected = 50 * results["demand"] / results["lot"] + results["lot"] / 4
    assert results["cost"].to_list() == pytest.approx(expected.to_list())
    assert results["estimate"].to_list() == [10, 20] * 3
    assert results["instance"].to_list() == ["p0", "p0", "p1", "p1", "p2", "p2"]


def test_only_keeps_the_instances_that_it_names(store):
    assert run_kit(store, "only=p1").results["instance"].to_list() == ["p1", "p1"]
    assert run_kit(store, "only=p1,p2").computed == 2
    with pytest.raises(InputError, match="Unknown instance 'p7'"):
        run_kit(store, "only=p7")


def test_only_new_cells_are_computed_and_results_show_the_latest_run(store):
    runs = [run_kit(store, *o) for o in ([], [], ["lot=10.0,20,30,30"], ["lot=30", "count=4"])]
    assert [(run.computed, run.reused) for run in runs] == [(6, 0), (0, 6), (3, 6), (1, 3)]
    assert comparable(store)["lot"].to_list() == [30] * 4
    assert len(selsp.scan_results(store, table="history").collect()) == 10


@pytest.mark.parametrize(
    "change", ["seed=1", "setup_cost=51", "evaluation.line.replications=3", "recompute=true"]
)
def test_what_can_change_a_result_computes_it_again(store, change):
    run_kit(store)
    assert run_kit(store, change).computed == 6
    assert len(comparable(store)) == 6


def test_an_edit_to_a_module_that_the_method_imports_takes_effect(store, own_kit):
    before = run_kit(store, "lot=10,20", config_dir=own_kit).results
    (own_kit / "kit_helper.py").write_text("SCALE = 2\n")
    after = run_kit(store, "lot=10", config_dir=own_kit).results
    assert after["cost"].equals(before.filter(lot=20)["cost"])


def test_an_edit_to_comments_and_docstrings_computes_nothing(store, own_kit):
    run_kit(store, config_dir=own_kit)
    helper = own_kit / "kit_helper.py"
    helper.write_text(f'"""Other words."""\n\n# A remark.\n{helper.read_text()}\n"""And more."""\n')
    assert run_kit(store, config_dir=own_kit).computed == 0


def test_streams_depend_on_seed_and_plant_but_not_on_the_grid(store):
    draws = run_kit(store).results.group_by("instance").agg(pl.col("draw").unique())["draw"]
    assert draws.list.len().to_list() == [1, 1, 1]
    assert draws.list.first().n_unique() == 3
    alone = run_kit(store, "count=1", "lot=7").results["draw"].item()
    assert alone in draws.list.first()
    assert run_kit(store, "count=1", "lot=7", "seed=1").results["draw"].item() != alone


def test_a_failed_cell_is_tried_again_and_an_infeasible_one_is_not(store, tmp_path, monkeypatch):
    monkeypatch.setenv("KIT_MENDED", str(tmp_path / "mended"))
    first = run_kit(store, "trouble=raise,infeasible")
    reasons = dict(first.results.drop_nulls("reason").select("status", "reason").iter_rows())
    assert reasons["infeasible"] == "twenty is too many"
    assert "in _misbehave" in reasons["failed"]
    assert (first.computed, first.failed) == (12, 1)
    (tmp_path / "mended").touch()
    second = run_kit(store, "trouble=raise,infeasible")
    assert (second.computed, second.failed) == (1, 0)
    assert sorted(comparable(store)["status"]) == ["infeasible"] + ["ok"] * 11


def test_entries_can_repeat_a_config_and_be_kept_to_some_instances(store, own_kit):
    (own_kit / "study" / "kit.yaml").write_text(
        "instances: {one_product: {count: 1}, same: {_use_: one_product, count: 2}}\n"
        "method: {fixed_lot: {}, big: {_use_: fixed_lot, lot: 99, _on_: [same]}}\n"
    )
    run = run_kit(store, config_dir=own_kit)
    assert run.results.select("instance", "method").rows() == [
        ("p0", "fixed_lot"),
        ("same/p0", "fixed_lot"),
        ("same/p0", "big"),
        ("same/p1", "fixed_lot"),
        ("same/p1", "big"),
    ]
    assert run.computed == 4  # p0 and same/p0 are one plant.


def test_a_method_that_returns_no_plan_fails_its_cells(store, own_kit):
    (own_kit / "wrong.py").write_text("def method(plant):\n    return 3\n")
    (own_kit / "method" / "wrong.yaml").write_text("_target_: wrong.method")
    reasons = run_kit(store, "method=wrong", config_dir=own_kit).results["reason"]
    assert reasons.str.contains("returned int, not a selsp.line.Plan").to_list() == [True] * 3


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["+method.fixed_lot.lott=1"], "Did you mean 'lot'"),
        (["~method.fixed_lot.lot"], "needs a value for 'lot'"),
        (["lot=big"], "lot is 'big', but should be a valid number"),
        (["lot=nan"], "lot is NaN"),
        (["lot=[]"], "empty list"),
        (["trouble=nothing"], "should be 'none'"),
        (["setup_cost=-1"], "Product 'A': setup_cost is -1"),
        (["evaluation.line.replicatons=3"], "Did you mean 'replications'"),
        (["evaluation.lines.replications=3"], "Did you mean 'line'"),
        (["method.fixed_lot._target_=kit_method.fixed_lot"], "Put the module in the config"),
        (["method.fixed_lot._target_=kit_methods.fixed_lo"], "Did you mean 'fixed_lot'"),
        (["+method.fixed_lot._on_=[one_produc]"], "Did you mean 'one_product'"),
        (["method=cbc"], "has no cell"),
        (["count=1000000000"], "at least 2,000,000,000 cells"),
        (["lot=range(1,2001)", "pause=range(0,2000)"], "at least 12,000,000 cells"),
        (["lot=range(0,10000000000)"], "10,000,000,000 values"),
    ],
)
def test_a_wrong_study_is_refused_before_anything_is_written(store, overrides, message):
    with pytest.raises(InputError, match=message):
        run_kit(store, *overrides)
    assert not store.exists()


def test_the_api_gives_what_a_study_gives(store):
    cell = selsp.run_study(
        "kit", store=store, config_dir=KIT, engine="inline", report=False, lot=[15], seed=4
    ).results.row(1, named=True)
    plant = selsp.generate("one_product", config_dir=KIT, count=2)[1].plant
    plan = selsp.plan(plant, "fixed_lot", config_dir=KIT, lot=15, seed=4)
    assert (plan.method, plan.figures["draw"]) == ("fixed_lot", cell["draw"])
    assert selsp.simulate(plant, plan, seed=4).cost == cell["cost"]
    stored = selsp.query("SELECT plan FROM plans WHERE instance = 'p1'", store).item()
    assert selsp.line.Plan.model_validate_json(stored) == plan


def test_the_api_refuses_a_method_of_another_family():
    plant = selsp.generate("one_product", config_dir=KIT)[0].plant
    with pytest.raises(InputError, match="family jobshop, and this one is line"):
        selsp.plan(plant, "cbc")


def test_a_cell_past_its_time_limit_fails_inline_too(store):
    run_kit(store, "count=1", "lot=10")
    run = run_kit(store, "count=1", "lot=10", "pause=0,1000", "engine.time_limit=0.2")
    assert run.results["status"].to_list() == ["ok", "failed"]
    assert "time limit of 0.2 s" in run.results["reason"][1]
