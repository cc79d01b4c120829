import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import selsp
from selsp import InputError
from selsp.analysis.coverage import Coverage
from selsp.store import arrays
from selsp.store.arrays import ranges, shares
from selsp.store.store import Store
from tests.support import (
    KIT,
    assert_as_if_unbroken,
    cell_log,
    comparable,
    finish,
    kit_command,
    refresh_kit,
    run_kit,
    start,
    wait_for,
)


@pytest.fixture
def missing(cli, store):
    """What `status` names, for each array."""

    def read(*flags):
        rows = json.loads(cli("status", *flags, "--store", store, "--format", "json")[0])
        return [row["missing_shards"] for row in rows if row["state"] == "incomplete"]

    return read


def run_shards(store, shards, *overrides, **options):
    return [run_kit(store, f"shard={shard}", *overrides, **options) for shard in shards.split()]


def whole_runs(store):
    return Store(store).runs_of("kit")


def labels(sizes):
    rows = [
        (f"{i}-{c}", f"g{i % 2}", f"plant{i}", f"m{c % 3}")
        for i, size in enumerate(sizes)
        for c in range(size)
    ]
    return pl.DataFrame(rows, schema=["key", "generator", "fingerprint", "method"], orient="row")


@given(st.integers(1, 30), st.integers(1, 9), st.integers(1, 12))
def test_shares_are_even_and_split_instances_only_if_there_are_too_few(instances, size, total):
    cells = labels([size] * instances)
    cells = cells.with_columns(shares(cells, total))
    loads = [(cells["shard"] == shard).sum() for shard in range(total)]
    assert sum(loads) == instances * size
    assert max(loads) - min(loads) <= (size if instances >= total else 1)
    if instances >= total:
        assert len(cells.unique(["fingerprint", "shard"])) == instances


def test_an_instance_that_dwarfs_the_rest_is_split():
    assert shares(labels([97, 1, 1, 1]), 4).value_counts()["count"].to_list() == [25] * 4


def test_ranges_are_as_slurm_takes_them():
    assert [ranges(n) for n in ([], [3], [7, 0, 2, 5, 6])] == ["", "3", "0,2,5-7"]


def test_the_last_shard_makes_the_study_one_run(store, cli, missing):
    first, second = run_shards(store, "2/4 0/4", "count=8")
    assert (first.computed, second.computed) == (4, 4)
    assert first.results["instance"].n_unique() == 2
    assert missing() == ["1,3"]
    assert selsp.query("SELECT count(*) FROM history JOIN runs USING (run)", store).item() == 8
    for command in (["query", "SELECT * FROM results"], ["report", "kit"], ["compare"]):
        assert "Shards of kit are missing" in cli(*command, "--store", store, code=2)[1]
    _, said = cli(*kit_command(store, "engine=inline", "count=8", "shard=3/4", "report=true"))
    assert "missing, of 4: 1." in said
    assert not (store / "reports").exists()
    last = selsp.run_study(
        "kit", "count=8", shard="1/4", engine="inline", store=store, config_dir=KIT
    )
    assert missing() == []
    assert_as_if_unbroken(store, "count=8")
    assert len(pl.read_parquet(store / "results" / "*.parquet")) == 16
    (run,) = whole_runs(store)
    assert run in Path(last.report).read_text()
    assert Coverage.of(Store(store), run).changes == ("count=8",)
    record = Store(store).record(run)
    assert [record[name] for name in ("cells", "computed", "reused")] == [16, 16, 0]


def test_an_earlier_run_never_passes_for_the_array(store, cli, capsys):
    before = run_kit(store).run
    run_shards(store, "0/2", "setup_cost=500")
    capsys.readouterr()
    out, said = cli("query", "SELECT DISTINCT run FROM results", "--store", store)
    assert before in out
    assert "Shards of kit are missing" in said
    for command in (["compare", before], ["compare", "kit"], ["baseline", "kit"]):
        assert "Shards of kit are missing" in cli(*command, "--store", store, code=2)[1]
    run_shards(store, "1/2", "setup_cost=500")
    assert (
        f"{before} to {whole_runs(store)[1]}: 6 cells"
        in cli("compare", "--store", store, code=1)[1]
    )


def test_an_abandoned_array_does_not_hold_up_another_study(store, own_kit, cli):
    shutil.copy(own_kit / "study" / "kit.yaml", own_kit / "study" / "other.yaml")
    run_shards(store, "0/2", config_dir=own_kit)
    first, second = (run_kit(store, "study=other", config_dir=own_kit).run for _ in range(2))
    assert f"{first} to {second}: 6 cells" in cli("compare", "--store", store)[1]


def test_shards_fill_the_gaps_when_their_number_changes(store, missing):
    run_kit(store, "count=2")
    done = run_shards(store, "0/5 3/5 0/2", "count=10")
    assert missing() == ["1"]
    done += run_shards(store, "1/2", "count=10")
    assert sum(shard.computed for shard in done) == 16
    assert_as_if_unbroken(store, "count=10")
    assert missing("--all") == []


def test_more_shards_than_cells_and_an_array_submitted_twice(store, cli, missing):
    assert "0 cells computed" in cli(*kit_command(store, "count=1", "shard=2/3"))[1]
    assert missing() == ["0-1"]
    done = run_shards(store, "0/3 1/3 2/3 1/3 0/3", "count=1")
    assert [shard.computed for shard in done] == [1, 1, 0, 0, 0]
    assert len(whole_runs(store)) == 1
    assert missing("--all") == []


def test_a_plant_under_two_names_is_computed_once(store):
    twin = "+instances={twin:{_use_:x,_target_:kit_methods.one_product,count:3}}"
    assert sum(shard.computed for shard in run_shards(store, "0/4 1/4 2/4 3/4", twin)) == 6
    assert len(comparable(store)) == 12


def test_a_failed_cell_is_in_the_run_and_its_shard_tries_it_again(store, tmp_path, monkeypatch):
    done = run_shards(store, "0/3 1/3 2/3", "trouble=raise")
    assert comparable(store)["status"].to_list().count("failed") == 1
    assert Store(store).record(whole_runs(store)[0])["failed"] == 1
    monkeypatch.setenv("KIT_MENDED", str(tmp_path))
    (again,) = run_shards(store, f"{[s.failed for s in done].index(1)}/3", "trouble=raise")
    assert again.computed == 1
    assert set(comparable(store)["status"]) == {"ok"}


@pytest.mark.parametrize("is_stored", [True, False])
def test_a_recompute_does_each_cell_once_and_mixes_in_no_old_one(store, missing, is_stored):
    old = [run_kit(store).run] if is_stored else []
    done = run_shards(store, "0/3 0/3 1/3", "recompute=true")
    assert (missing(), whole_runs(store)) == (["2"], old)
    done += run_shards(store, "2/3", "recompute=true")
    assert [shard.computed for shard in done] == [2, 0, 2, 2]
    assert not set(selsp.scan_results(store).collect()["computed_by"]) & set(old)
    assert [s.computed for s in run_shards(store, "1/2 0/2", "recompute=true")] == [2, 4]


def test_a_shard_whose_cells_are_damaged_is_missing_again(store, missing):
    run_shards(store, "0/2")
    (part,) = (store / "history").iterdir()
    part.write_bytes(part.read_bytes().replace(b"fixed_lot", b"fixed_lob"))
    run_shards(store, "1/2")
    assert missing() == ["0"]
    run_shards(store, "0/2")
    assert_as_if_unbroken(store)


def test_a_shard_that_dies_before_gathering_is_still_missing(store, missing, monkeypatch):
    run_shards(store, "0/2")
    with monkeypatch.context() as patch:
        patch.setattr(arrays, "_save_run", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            run_shards(store, "1/2")
    assert missing() == ["1"]
    assert run_shards(store, "1/2")[0].computed == 0
    assert_as_if_unbroken(store)


def test_shards_that_end_together_make_one_run(store, monkeypatch):
    run_shards(store, "0/2")
    save = arrays._save_run

    def after_another(*arguments):
        monkeypatch.setattr(arrays, "_save_run", save)
        run_shards(store, "0/2")
        return save(*arguments)

    monkeypatch.setattr(arrays, "_save_run", after_another)
    run_shards(store, "1/2")
    assert len(whole_runs(store)) == 1


def test_a_plain_run_finishes_an_array(store, missing):
    (shard,) = run_shards(store, "0/3")
    assert run_kit(store).reused == shard.computed
    assert missing("--all") == []


def test_prune_keeps_an_array_until_a_run_overtakes_it(store, cli, missing):
    def prune(*flags):
        cli("prune", *flags, "--yes", "--store", store)
        return Store(store).history.scan().select(pl.len()).collect().item()

    run_shards(store, "0/3")
    assert (prune(), prune("--keep", 1)) == (2, 2)
    run_shards(store, "1/3 2/3")
    run_shards(store, "0/3", "seed=1")
    assert (prune("--keep", 1), missing()) == (8, ["1-2"])
    run_kit(store)
    assert (missing(), missing("--all")) == ([], ["1-2"])
    assert (prune(), prune("--keep", 1), missing("--all")) == (8, 6, [])
    assert selsp.query("SELECT count(*) FROM history JOIN runs USING (run)", store).item() == 6
    run_shards(store, "0/3", "seed=2")
    assert prune("--study", "kit") == 0
    assert {file.parent.name for file in store.rglob("*.parquet")} == set()


def test_a_dry_run_counts_the_share(store, cli):
    said = cli(*kit_command(store, "shard=1/3"), "--dry-run")[1]
    assert "kit, shard 1/3: 2 cells, 2 to compute" in said


@pytest.mark.parametrize(
    "text", ["4/4", "0/0", "-1/4", "/4", "1/", "3", "0.5", "0/2,1/2", "0/999999"]
)
def test_a_bad_shard_is_refused(store, text):
    with pytest.raises(InputError, match="should be K/N"):
        run_kit(store, f"shard={text}")
    assert not store.exists()


def test_a_refresh_takes_no_shard(store):
    with pytest.raises(InputError, match="takes no shard"):
        refresh_kit(store, "shard=0/2")


@pytest.mark.slow
def test_shards_at_once_with_one_killed(store, tmp_path, cli):
    def shard(number, **env):
        return start(*kit_command(store, "engine=inline", "count=24", f"shard={number}/6"), **env)

    def shards_in_status():
        (row,) = json.loads(cli("status", "--store", store, "--format", "json")[0])
        return row["missing_shards"], row["running_shards"]

    log, gate = tmp_path / "log", tmp_path / "gate"
    stuck = shard(4, KIT_LOG=log, KIT_GATE=gate)
    try:
        wait_for(lambda: cell_log(log), stuck)
        for process in [shard(number) for number in (0, 1, 2, 3, 5)]:
            finish(process)
        assert shards_in_status() == ("4", "4")
        cli("prune", "--study", "kit", "--yes", "--store", store)  # It spares a running array.
    finally:
        stuck.kill()
    finish(stuck, -9)
    assert shards_in_status() == ("4", "")
    finish(shard(4))
    assert_as_if_unbroken(store, "count=24")
