import html
import json
from pathlib import Path

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import selsp
from selsp.analysis.stored_run import StoredRun, contests
from selsp.store.store import Store
from tests.support import edit, kit_command, run_kit


def latest(store):
    return selsp.scan_results(store, table="latest").collect()


@settings(max_examples=3)
@given(
    st.lists(
        st.tuples(st.sampled_from([1, 2]), st.sampled_from(["10", "20", "10,20"]), st.booleans()),
        min_size=3,
        max_size=4,
    )
)
def test_latest_holds_the_last_row_of_each_cell_that_any_run_listed(tmp_path_factory, runs):
    store, expected = tmp_path_factory.mktemp("store"), {}
    names = ["instance", "lot", "seed", "cost", "draw", "run", "computed_by"]
    for seed, lots, anew in runs:
        run = run_kit(store, f"seed={seed}", f"lot={lots}", f"recompute={anew}", "count=2")
        expected |= {row[:3]: row for row in run.results.select(names).rows()}
    assert sorted(latest(store).select(names).rows()) == sorted(expected.values())
    assert selsp.scan_results(store).collect().equals(run.results)
    (store / "latest" / "kit.parquet").unlink()
    assert sorted(latest(store).select(names).rows()) == sorted(expected.values())


def test_new_code_replaces_a_cell_and_a_new_plant_adds_one(store, own_kit):
    run_kit(store, "count=1", config_dir=own_kit)
    edit(own_kit / "kit_helper.py", "SCALE = 1", "SCALE = 2")
    run_kit(store, "count=1", "lot=10", config_dir=own_kit)
    assert latest(store).sort("lot")["cost"].to_list() == pytest.approx([7.5, 7.5])
    run = run_kit(store, "count=1", "lot=10", "setup_cost=100", config_dir=own_kit).run
    shown = StoredRun(Store(store), run, "latest")
    assert (len(shown.cells), shown.cells["instance"].n_unique()) == (3, 2)
    assert "older code are among those of fixed_lot" in shown.notes[0]


def test_lists_of_seeds_and_evaluation_settings_give_the_cells_of_single_runs(store, cli):
    sweep = ["study=noisy", "seed=1,2", "evaluation.line.cycles=20,30", "count=2"]
    out, err = cli(*kit_command(store, "engine=inline", *sweep), "-m", "--format", "json")
    assert "8 cells computed" in err
    assert json.loads(out)[0]["over_best"] == 0  # No seed is set against another.
    swept = selsp.scan_results(store).collect()
    assert swept["cost"].n_unique() == 8
    alone = run_kit(store, "study=noisy", "seed=2", "evaluation.line.cycles=30", "count=2")
    assert alone.computed == 0
    assert alone.results["cost"].equals(swept.filter(seed=2, evaluation_cycles=30)["cost"])
    assert selsp.query("SELECT count(*) FROM instances", store).item() == 2


def test_a_report_of_latest_compares_only_cells_that_met_the_same_demand(store, cli):
    run_kit(store, "seed=1", "lot=10")
    run_kit(store, "seed=1", "lot=20")
    run = run_kit(store, "seed=2", "lot=20").run
    cells = StoredRun(Store(store), run, "latest").cells
    fields = [sorted(set(c.cells.select("seed", "lot").rows())) for c in contests(cells)]
    assert fields == [[(1, 10), (1, 20)], [(2, 20)]]
    assert cells.group_by("instance").agg(pl.col("seed").n_unique())["seed"].to_list() == [1] * 6
    page = Path(cli("report", "kit", "--table", "latest", "--store", store)[0].strip())
    assert page == store / "reports" / "kit" / "latest" / "report.html"
    text = html.unescape(page.read_text())
    assert "from 3 runs" in text
    assert "fixed_lot lot=10" in text
