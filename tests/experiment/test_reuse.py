"""A stored cell is reused only if nothing that could change it has changed."""

import os
import random
import shlex
import shutil
import signal

import numpy as np
import polars as pl
import pytest

import selsp
from selsp.experiment import inputs
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.run import WarningsOnly
from selsp.flows.study import run_study
from tests.support import cell_log, finish, kit_command, refresh_kit, run_kit, start, wait_for


def own_method(folder, signature, body, config=""):
    """A method `own` that makes lots of the size `lot`, which `body` sets."""
    (folder / "own.py").write_text(
        "import os, random, warnings\nfrom pathlib import Path\nimport numpy as np\n"
        "from kit_methods import fixed_lot\n"
        f"def own(plant, streams, {signature}):\n    {body}\n"
        "    return fixed_lot(plant, streams, lot=lot)\n"
    )
    (folder / "method" / "own.yaml").write_text(f"_target_: own.own\n{config}")


def run_own(store, folder, *overrides):
    return run_kit(store, "method=own", *overrides, config_dir=folder)


@pytest.mark.parametrize(
    ("signature", "file", "config"),
    [
        ("table: Path", "table", "table: lots/lot.txt"),
        ("table: str | Path", "Path(table)", "table: ./lots/lot.txt"),
        ("table: Path = Path('lots/lot.txt')", "table", ""),
        ("tables: list[Path]", "tables[0]", "tables: [[lots/lot.txt]]"),
        ("folder: Path", "(folder / 'lot.txt')", "folder: lots"),
    ],
)
def test_the_content_of_a_path_is_in_the_key(store, own_kit, signature, file, config):
    own_method(own_kit, signature, f"lot = float({file}.read_text())", config)
    (own_kit / "lots").mkdir()
    found = []
    for lot in (10, 10, 20, 10):
        (own_kit / "lots" / "lot.txt").write_text(str(lot))
        run = run_own(store, own_kit, "count=1")
        found.append((run.computed, run.results["estimate"].item()))
    assert found == [(1, 10), (0, 10), (1, 20), (0, 10)]


@pytest.mark.parametrize(("limit", "estimate"), [(100, 10), (1, None)])
def test_a_file_that_changes_during_a_run_is_not_read(store, own_kit, monkeypatch, limit, estimate):
    class Editor(WarningsOnly):
        def advance(self, done, total):
            (own_kit / "lot.txt").write_text("200")

    monkeypatch.setattr(inputs, "MOST_BYTES_SENT", limit)
    monkeypatch.setattr(inputs, "cache_folder", lambda name: store.parent / name)
    own_method(own_kit, "table: Path", "lot = float(table.read_text())", "table: lot.txt")
    (own_kit / "lot.txt").write_text("10")
    texts = ["study=kit", "method=own", "count=1", "engine=inline", "report=false"]
    run = run_study(compose_settings([*texts, f"store={store}"], own_kit), Editor())
    assert run.results["estimate"].item() == estimate
    assert estimate or "too large to send" in run.results["reason"].item()


def test_a_file_named_by_plain_text_gets_a_warning(store, own_kit, capsys):
    own_method(own_kit, "table: str", "lot = 10", "table: kit_helper.py")
    run_own(store, own_kit)
    assert "annotate the parameter as `table: Path`" in capsys.readouterr().err


@pytest.mark.parametrize("library", ["numpy", "highspy", "simpy"])
def test_a_run_names_an_upgrade_and_a_refresh_computes_again(
    store, own_kit, tmp_path, monkeypatch, capsys, library
):
    own_method(own_kit, "", "import simpy; lot = float(os.environ.get('UPGRADED', 20))")
    assert refresh_kit(store, "method=own", config_dir=own_kit).has_passed
    metadata = tmp_path / "site" / f"{library}-99.dist-info" / "METADATA"
    metadata.parent.mkdir(parents=True)
    metadata.write_text(f"Name: {library}\nVersion: 99\n")
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.setenv("UPGRADED", "200")
    for _ in range(2):
        assert run_own(store, own_kit).computed == 0
        assert f"3 stored cells were computed with {library} " in capsys.readouterr().err
    refreshed = refresh_kit(store, "method=own", config_dir=own_kit)
    assert (refreshed.result.computed, refreshed.regressions) == (3, 3)
    assert "(now 99). This refresh computes them again" in capsys.readouterr().err
    assert run_own(store, own_kit).results["estimate"].to_list() == [200] * 3
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("end", [signal.SIGINT, signal.SIGKILL], ids=lambda end: end.name)
def test_a_recompute_that_is_cut_short_is_finished_by_the_next_run(store, tmp_path, cli, end):
    grid = ["count=4", "pause=0.21"]  # Long enough for each cell to be a batch.
    first = run_kit(store, *grid).run
    gate = {"KIT_GATE": tmp_path / "gate", "KIT_GATE_FROM": 3, "KIT_LOG": tmp_path / "log"}
    driver = start(*kit_command(store, *grid, "engine=inline", "recompute=True"), **gate)
    wait_for(lambda: len(cell_log(tmp_path / "log")) == 5, driver)
    driver.send_signal(end)
    _, err = finish(driver, code=130 if end == signal.SIGINT else -end)
    if end == signal.SIGINT:
        _, err = cli(*shlex.split(err.partition("To resume: selsp")[2]))
        assert "4 cells computed, 4 reused" in err
    else:
        run_kit(store, "count=1", "lot=99")  # Another run in between changes nothing.
        assert run_kit(store, *grid).reused > 0
    sources = selsp.query("SELECT computed_by FROM results", store).to_series()
    assert (len(sources), first in sources) == (8, False)
    assert list((store / "withdrawals").iterdir()) == []


def test_a_cell_that_fails_in_a_recompute_does_not_fall_back_on_its_old_result(store, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("KIT_MENDED", str(store.parent))
        run_kit(store, "trouble=raise")
    assert run_kit(store, "trouble=raise", "recompute=true").failed == 1
    assert run_kit(store, "trouble=raise").failed == 1


def test_a_method_that_gives_highs_two_threads_changes_no_other_cell(store, own_kit):
    solve = (
        "import highspy; solver = highspy.Highs(); solver.silent(); lot = 10\n"
        "    solver.setOptionValue('threads', threads); solver.addVar(0, 1)\n"
        "    assert solver.run() == highspy.HighsStatus.kOk\n"
        "    import selsp; plan = selsp.plan(plant, 'common_cycle')\n"
        "    return plan.model_copy(update={'cost': selsp.simulate(plant, plan).bound})"
    )
    own_method(own_kit, "threads", solve, "threads: [2, 3]")
    options = ["instances=elsp_published", "instances.elsp_published.names=[changeovers]"]
    mixed = run_kit(store, *options, "method=own,common_cycle", config_dir=own_kit).results
    alone = kit_command(store.parent / "alone", *options, "method=common_cycle", "engine=inline")
    finish(start(*alone))
    cost, bound = selsp.query("SELECT cost, bound FROM results", store.parent / "alone").row(0)
    assert mixed.select("cost", "bound").rows() == [(cost, bound)] * 3


def test_what_a_method_does_to_its_process_reaches_no_other_cell(store, own_kit):
    mischief = (
        "lot = 10 + random.random() + np.random.rand() + sizes.pop()\n"
        "    lot += len(os.getcwd()) + ('MINE' in os.environ) + len(warnings.filters)\n"
        "    lot += np.geterr()['divide'] == 'raise'\n"
        "    os.chdir('/'); os.environ['MINE'] = '1'; np.seterr(all='raise')\n"
        "    warnings.filterwarnings('error', str(lot))"
    )
    own_method(own_kit, "sizes", mischief, "sizes: [[1, 2, 3]]")
    run_own(store, own_kit, "count=1")  # Imports may add filters.
    folder, state = os.getcwd(), random.getstate()  # noqa: PTH109
    together = run_own(store, own_kit, "count=3", "recompute=true").results
    assert (os.getcwd(), random.getstate()) == (folder, state)  # noqa: PTH109
    shutil.rmtree(store)
    np.random.seed(5)  # noqa: NPY002
    apart = pl.concat(run_own(store, own_kit, f"count={n}").results[-1] for n in (1, 2, 3))
    assert together["estimate"].n_unique() == 3
    assert together["estimate"].equals(apart["estimate"])
