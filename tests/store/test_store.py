import json
import shutil

import duckdb
import polars as pl
import pytest

import selsp
from selsp import InputError
from selsp.core.model import BasePlan
from selsp.core.score import ProductScore, Replication, Score
from selsp.experiment.cell import _scored
from selsp.store.history import Part
from selsp.store.sql import TABLES
from selsp.store.store import Store
from tests.made_up import cell, store_run
from tests.support import cell_log, comparable, finish, kit_command, run_kit, start, wait_for


def test_duckdb_reads_every_table_with_no_stale_row(store, own_kit):
    shutil.copy(own_kit / "study" / "kit.yaml", own_kit / "study" / "other.yaml")
    run_kit(store, "count=5")
    run_kit(store)
    run_kit(store, "study=other", "method=common_cycle", config_dir=own_kit)
    counts = {
        t: duckdb.sql(f"SELECT count(*) FROM '{store}/{t}/*.parquet'").fetchall()[0][0]
        for t in TABLES
    }
    assert counts == {
        "results": 9,
        "products": 9,
        "replications": 0,
        "plans": 9,
        "instances": 6,
        "latest": 13,
        "history": 13,
        "runs": 3,
    }
    results = f"'{store}/results/*.parquet'"
    by_lot = f"SELECT lot, avg(cost) FROM {results} WHERE study = 'kit' GROUP BY lot ORDER BY lot"
    assert duckdb.sql(by_lot).fetchall() == [(10, pytest.approx(12.5)), (20, pytest.approx(10))]


def test_a_name_that_is_taken_gets_a_prefix_and_mixed_values_become_text(store, own_kit):
    (own_kit / "odd.py").write_text(
        "from kit_methods import Instance, one_product\n"
        "def plants():\n"
        "    for made, mixed in zip(one_product(count=2), [1, 'a']):\n"
        "        yield Instance(made.name, made.plant, {'Cost': 1, 'lot': 2, 'mixed': mixed})\n"
    )
    (own_kit / "instances" / "odd.yaml").write_text("_target_: odd.plants")
    results = run_kit(store, "instances=odd", "lot=10", config_dir=own_kit).results
    columns = results.select("factor_Cost", "factor_lot", "lot", "mixed")
    assert columns.rows() == [(1, 2, 10, "1"), (1, 2, 10, "a")]


def test_text_in_another_study_does_not_turn_numbers_into_text(store, own_kit):
    (own_kit / "sized.py").write_text(
        "from kit_methods import Instance, one_product\n"
        "def plants():\n"
        "    yield Instance('a', next(one_product(count=1)).plant, {'demand': 'high'})\n"
    )
    (own_kit / "study" / "other.yaml").write_text(
        "instances: {sized: {_target_: sized.plants}}\nmethod: [fixed_lot]"
    )
    for study in ("other", "kit", "other"):
        run_kit(store, f"study={study}", config_dir=own_kit)
    sql = "SELECT sum(demand), max(demand_text) FROM results"
    assert selsp.query(sql, store).row(0) == (12, "high")


def test_a_path_with_wildcards_and_quotes_is_a_path(tmp_path):
    store = tmp_path / "a [b]*'c' x=1"
    run_kit(store)
    assert selsp.query("SELECT count(*) FROM history", store).item() == 6


def test_a_scan_outlives_the_next_run(store):
    run_kit(store)
    scan = selsp.scan_results(store)
    run_kit(store, "count=50")
    assert len(scan.collect()) == 6


def test_compacting_at_any_moment_keeps_each_cell_once(store):
    run_kit(store)
    history = Store(store).history
    cells = history.scan().collect().with_columns(run=pl.lit("r"))
    for batch in range(3):
        history.append("r", batch, cells[batch])
    left_behind = store / Part("r", 1, 1).name
    content = left_behind.read_bytes()
    history.compact()
    left_behind.write_bytes(content)  # As if the merger had died before deleting it.
    history.append("r", 3, cells[3])
    assert history.scan({"r"}).collect().equals(cells[:4])
    history.compact()
    assert [file.name for file in (store / "history").glob("r_*")] == ["r_000000_000003.parquet"]
    assert history.scan({"r"}).collect().equals(cells[:4])


def test_two_runs_write_one_store_while_it_is_queried(store, own_kit, tmp_path):
    """Each writer waits halfway, so that all three are sure to write at the same time."""
    shutil.copy(own_kit / "study" / "kit.yaml", own_kit / "study" / "other.yaml")
    run_kit(store, "count=1")
    log, gate = tmp_path / "log", tmp_path / "gate"

    def write(*extra):
        grid = ["engine=inline", "count=40", "pause=0.05", *extra]
        command = kit_command(store, *grid, config_dir=own_kit)
        return start(*command, KIT_LOG=log, KIT_GATE=gate, KIT_GATE_FROM=11)

    def query():
        rows = selsp.query("SELECT study, key FROM results", store)
        assert not rows.is_duplicated().any()
        assert not selsp.query("SELECT run, key FROM history", store).is_duplicated().any()
        return rows["study"].to_list()

    writers = [write("study=other", "lot=30,40")]
    try:
        assert wait_for(lambda: query().count("other"), writers[0]) <= 20
        writers += [write(), write()]
        while sum(cell.demand == 11 for cell in cell_log(log)) < 3:
            assert all(writer.poll() is None for writer in writers)
            query()
    finally:
        gate.touch()
    while any(writer.poll() is None for writer in writers):
        query()
    for writer in writers:
        finish(writer)
    results = comparable(store)
    assert sorted(results.select("instance", "lot").rows()) == sorted(
        (f"p{number}", lot) for number in range(40) for lot in (10, 20, 30, 40)
    )
    assert len(selsp.scan_results(store, table="plans").collect()) == 160


@pytest.mark.parametrize("place", ["file/store", "file"])
def test_a_store_that_cannot_be_written_is_named(tmp_path, place):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match=f"Cannot write the store {tmp_path / place}"):
        run_kit(tmp_path / place)
    assert (tmp_path / "file").read_text() == "mine"


def test_a_folder_with_someone_elses_results_is_left_alone(store):
    (store / "results").mkdir(parents=True)
    (store / "results" / "results.parquet").write_text("mine")
    with pytest.raises(InputError, match="not a selsp store"):
        run_kit(store)
    assert (store / "results" / "results.parquet").read_text() == "mine"


def test_a_newer_format_is_refused(store):
    run_kit(store)
    (store / "selsp-store.json").write_text(json.dumps({"format": 3}))
    for use in (run_kit, selsp.scan_results):
        with pytest.raises(InputError, match=r"has format 3.*Upgrade selsp"):
            use(store)


def test_a_product_with_a_shortage_cost_and_no_target_is_stored_and_compared(store, cli):
    product = ProductScore("A", 0.8, None, "fill", 5, 5, shortage_cost=3, mean_backlog=1.5)
    replications = [Replication(8 + short, 5, 3, 0.8, short) for short in (2, 4)]
    score = Score(11, 1, 5, 3, [product], replications, shortage_cost=3)
    for _ in range(2):
        store_run(store, [cell("p", "m", 1) | _scored(BasePlan(), score)])
    expected = {
        "shortage_cost, service, service_target, service_gap FROM results": [(3, 0.8, None, None)],
        "shortage_cost, mean_backlog, units_lost FROM products": [(3, 1.5, None)],
        "shortage_cost FROM replications": [(2,), (4,)],
    }
    assert {sql: selsp.query(f"SELECT {sql}", store).rows() for sql in expected} == expected
    assert "1 cells in common, 0 changes" in cli("compare", "--store", store)[1]
