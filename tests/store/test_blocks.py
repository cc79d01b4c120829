"""A study that is joined in blocks gives the tables of one that is joined at once."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import selsp
from selsp.analysis.standings import all_standings
from selsp.analysis.stored_run import StoredRun, contests
from selsp.store import blocks
from selsp.store.store import Store
from tests.support import run_kit

TABLES = ("results", "latest", "products", "plans")
VARYING = ("seconds", "plan_seconds", "run", "computed_by")


def tables_after_three_runs(store):
    """The last run's cells lie scattered over the history of all three."""
    run_kit(store, "count=7", "lot=30,5")
    run_kit(store, "count=4", "lot=20,30", "trouble=infeasible")
    last = run_kit(store, "count=9", "lot=5,20,30", "trouble=none,infeasible")
    assert last.reused == 22
    stored = (selsp.scan_results(store, table=table).collect() for table in TABLES)
    return [table.drop(VARYING, strict=False) for table in (last.results, *stored)]


def test_blocks_give_the_same_tables(tmp_path, monkeypatch):
    at_once = tables_after_three_runs(tmp_path / "whole")
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 5)
    for ours, theirs in zip(tables_after_three_runs(tmp_path / "cut"), at_once, strict=True):
        assert_frame_equal(ours, theirs)


def test_a_narrow_ranking_in_blocks_is_that_of_all_columns_at_once(store, monkeypatch):
    run_kit(store, "study=noisy", "seed=1", "cover=12")
    run = run_kit(store, "study=noisy", "seed=1,2", "cover=2,12,30").run

    def standings(narrow):
        stored = StoredRun(Store(store), run, narrow=narrow)
        (only,) = all_standings(stored, list(contests(stored.cells)))
        return only

    whole = standings(narrow=False)
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 5)
    cut = standings(narrow=True)
    assert (cut.instance_count, len(cut.variants)) == (6, 3)
    assert cut.cells.width < whole.cells.width / 2
    assert_frame_equal(cut.ranking.table, whole.ranking.table)
    assert_frame_equal(cut.service, whole.service)


@pytest.mark.parametrize(
    "query",
    [
        lambda cells: cells.head(7),
        lambda cells: cells.filter(pl.col("cost") > 10).select("instance"),
        lambda cells: cells.filter(pl.col("cost") > 10).head(7),
        lambda cells: cells.head(7).filter(pl.col("cost") > 10),
        lambda cells: cells.select(pl.len()),
    ],
)
def test_blocks_answer_any_query(store, monkeypatch, query):
    run = run_kit(store, "count=9").run
    expected = query(Store(store).cells(run)).collect()
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 5)
    assert_frame_equal(query(Store(store).cells(run)).collect(), expected)


@pytest.mark.parametrize("is_written", [False, True])
def test_a_part_that_another_process_merges_away_is_read_again(store, monkeypatch, is_written):
    run, opened = run_kit(store, "count=9").run, Store(store)
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 5)
    (part,) = opened.history.parts()
    wider = part._replace(last=part.last + 1)

    def read():
        cells = opened.cells(run)
        opened.folder.move(part.name, wider.name)
        if is_written:
            opened.folder.write("copy.parquet", cells)
            cells = opened.folder.scan("copy.parquet")
        return cells.collect()

    assert len(opened.steadily(read)) == 18
