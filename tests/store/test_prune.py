import io
import itertools
import shutil

import pytest

import selsp
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.engines.inline import compute_inline
from selsp.experiment.run import Run, WarningsOnly
from selsp.store import prune
from selsp.store.folder import Folder
from selsp.store.prune import Pruning
from selsp.store.store import Store
from tests.support import (
    KIT,
    cell_log,
    finish,
    kit_command,
    refresh_kit,
    run_kit,
    start,
    wait_for,
)


def rows(store, sql):
    return sorted(selsp.query(f"SELECT {sql}", store).rows())


def runs(store):
    return [run for (run,) in rows(store, "run FROM runs")]


def stored_lots(store):
    return rows(store, "params, count(*) FROM history GROUP BY params")


def lots(*values, count=3):
    return [(f'{{"lot": {lot}, "pause": 0, "trouble": "none"}}', count) for lot in values]


def files(store):
    return {file: file.read_bytes() for file in store.rglob("*") if file.is_file()}


def apply(store, study=None, keep=None):
    opened = Store(store)
    Pruning.of(opened, study, keep).apply(opened)


@pytest.fixture
def three_runs(store):
    return [run_kit(store, f"lot={lots}").run for lots in ("10,20", "30", "20,40")]


def test_it_shows_what_would_go_and_asks(store, three_runs, cli, monkeypatch):
    before, command = files(store), ["prune", "--keep", 1, "--store", store]
    for answer in ("n\n", ""):
        monkeypatch.setattr("sys.stdin", io.StringIO(answer))
        out, err = cli(*command, code=2)
        assert [run in out for run in three_runs] == [True, True, False]
        assert "2 runs and 6 stored results. 6 cells will leave" in err
    assert "Nothing to drop" in cli("prune", "--yes", "--store", store)[1]
    assert "Did you mean 'kit'" in cli("prune", "--study", "kid", "--store", store, code=2)[1]
    assert files(store) == before
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    cli(*command)
    assert runs(store) == three_runs[2:]
    assert stored_lots(store) == lots(20, 40)
    assert rows(store, "DISTINCT lot FROM latest") == [(20,), (40,)]
    assert run_kit(store, "lot=10,20,40").computed == 3


def test_the_baseline_and_the_last_refresh_stay(store, cli):
    made = [run_kit(store, "lot=10").run, refresh_kit(store, "lot=20").result.run]
    made += [run_kit(store, f"lot={lot}").run for lot in (30, 40)]
    cli("baseline", "kit", made[0], "--store", store)
    _, err = cli("prune", "--keep", 1, "--yes", "--store", store)
    assert f"{made[0]} stays: it is the baseline" in err
    assert stored_lots(store) == lots(10, 20, 40)
    cli("prune", "--study", "kit", "--yes", "--store", store)
    assert (runs(store), stored_lots(store)) == (made[:1], lots(10))
    assert rows(store, "DISTINCT lot FROM results") == [(10,)]


def test_a_dropped_study_leaves_the_cells_that_another_uses(store, own_kit, cli):
    shutil.copy(own_kit / "study" / "kit.yaml", own_kit / "study" / "other.yaml")
    run_kit(store, "study=other", "lot=10,30", config_dir=own_kit)
    cli("report", "other", "--trend", "--store", store)
    results = run_kit(store).results
    cli("prune", "--study", "other", "--yes", "--store", store)
    assert stored_lots(store) == lots(10, 20)
    assert selsp.scan_results(store).collect().equals(results)
    assert list(store.rglob("*other*")) == []
    assert len(list((store / "instance_sets").iterdir())) == 1
    cli("prune", "--study", "kit", "--yes", "--store", store)
    assert list(store.rglob("*.parquet")) == []
    assert run_kit(store).computed == 6


class Killed(BaseException):
    pass


def test_a_prune_that_is_killed_at_any_step_loses_nothing_else(
    store, three_runs, tmp_path, monkeypatch
):
    """Each write and deletion is atomic, so stopping before each covers every moment."""
    results = selsp.scan_results(store).collect()

    def counted(act):
        def step(*arguments):
            if next(steps) == last:
                raise Killed
            return act(*arguments)

        return step

    for last in itertools.count():
        copy, steps = shutil.copytree(store, tmp_path / str(last)), itertools.count()
        with monkeypatch.context() as patch:
            for name in ("create", "delete"):
                patch.setattr(Folder, name, counted(getattr(Folder, name)))
            try:
                apply(copy, keep=1)
                break
            except Killed:
                pass
        assert selsp.scan_results(copy, study="kit").collect().equals(results)
        opened = Store(copy)
        for run in opened.run_studies():
            assert len(opened.cells(run).collect()) == opened.record(run)["cells"]
        if not Pruning.of(opened, None, 1).is_empty:
            apply(copy, keep=1)
        assert (runs(copy), stored_lots(copy)) == (three_runs[2:], lots(20, 40))
        assert rows(copy, "DISTINCT lot FROM latest") == [(20,), (40,)]
    assert last > 15


def planned(store):
    texts = ["study=kit", "engine=inline", f"store={store}", "lot=10,30"]
    return Run(compose_settings(texts, KIT), WarningsOnly())


def complete(run):
    with run.writing() as writer:
        run.compute(writer, compute_inline)
        writer.close("finished")


@pytest.mark.parametrize("plans_first", [True, False])
@pytest.mark.parametrize("moment", ["_unlisted", "_revise", "_drop_unused_instances"])
def test_a_run_that_begins_during_a_prune_ends_with_all_its_cells(
    store, three_runs, monkeypatch, moment, plans_first
):
    """It wants cells that the prune has found unused, and begins just before or after a step."""
    opened, step = Store(store), getattr(prune, moment)
    pruning, early = Pruning.of(opened, None, 1), planned(store)

    def with_a_run(*arguments):
        monkeypatch.setattr(prune, moment, step)
        found = step(*arguments) if moment == "_unlisted" else None
        complete(early if plans_first else planned(store))
        return found or step(*arguments)

    monkeypatch.setattr(prune, moment, with_a_run)
    pruning.apply(opened)
    results = selsp.scan_results(store, study="kit").collect()
    assert sorted(results["lot"]) == [10] * 3 + [30] * 3
    assert run_kit(store, "lot=10,30").computed == 0


def test_a_study_that_is_running_in_another_process_stays(store, three_runs, tmp_path, cli):
    gate = {"KIT_GATE": tmp_path / "gate", "KIT_LOG": tmp_path / "log"}
    driver = start(*kit_command(store, "engine=inline", "lot=10,50"), **gate)
    try:
        wait_for(lambda: cell_log(tmp_path / "log"), driver)
        assert "is still running" in cli("prune", "--study", "kit", "-y", "--store", store)[1]
    finally:
        (tmp_path / "gate").touch()
    assert "3 cells computed, 3 reused" in finish(driver)[1]
    assert stored_lots(store) == lots(10, 50)
    assert rows(store, "count(*) FROM results") == [(6,)]
