"""What users wrote and stored with a release still works.

Each folder here is named after a released commit, and was made with that commit. Never edit one.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

import selsp
from selsp.experiment.config.catalogue import Catalogue
from selsp.experiment.methods import Method
from selsp.store.sql import TABLES
from selsp.store.store import Store
from tests.support import PATIENCE, run_kit

HERE = Path(__file__).parent
RELEASES = pytest.mark.parametrize(
    "release", sorted(file.parent for file in HERE.glob("*/program.py")), ids=lambda path: path.name
)
CORRECTED = {"shop1-u0.65-t45-c30-f0.9 cbc None": 0.41016}
"""Costs that a release got wrong. Its CBC overestimated waiting, and so chose dearer plans."""


@RELEASES
def test_a_released_program_gives_the_same_costs(release, tmp_path):
    command = [sys.executable, "-B", release / "program.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
    ours, printed = json.loads(done.stdout), json.loads((release / "printed.json").read_text())
    # A later release may draw other demand, so a simulated cost may move within its interval.
    assert {name: cost for name, (cost, _) in ours.items()} == {
        name: pytest.approx(CORRECTED.get(name, cost), rel=1e-6, abs=2 * width)
        for name, (cost, width) in printed.items()
    }


@RELEASES
def test_every_released_method_config_fits_its_function(release):
    catalogue = Catalogue(release / "config")
    names = [file.stem for file in (release / "config" / "method").iterdir()]
    wanted = [("method", name) for name in names]
    for name, theirs, ours in zip(
        names, catalogue.members(wanted), Catalogue().members(wanted), strict=True
    ):
        method = Method.from_entry(name, theirs)
        method.check()
        assert method.target == ours["_target_"]


@RELEASES
def test_every_released_generator_config_makes_the_same_first_plant(release):
    for file in (release / "config" / "instances").iterdir():
        few = {"count": 1} if "\ncount:" in file.read_text() else {}
        theirs = selsp.generate(file.stem, config_dir=release / "config", **few)
        assert theirs[0] == selsp.generate(file.stem, **few)[0]


@RELEASES
@pytest.mark.parametrize("kind", ["line", "jobshop", "lotsizing"])
def test_released_plan_files_open_whole(release, kind, cli):
    plant, folder = selsp.read_plant(f"example:{kind}"), release / "plans" / kind
    written = json.loads((folder / "plan.json").read_text())
    for name in ("plan.json", "plan.xlsx"):
        plan = selsp.read_plan(folder / name, plant)
        assert plan.model_dump(mode="json", exclude_unset=True) == written
    flags = ["--seed", 1, "--evaluation", "replications=2", "--format", "json"]
    out, _ = cli("simulate", f"example:{kind}", folder / "plan.xlsx", *flags)
    assert json.loads(out)[0]["cost"] == selsp.simulate(plant, plan, seed=1, replications=2).cost


@pytest.fixture
def format_1(store):
    """A store as the first release wrote it. It must never be made again."""
    return shutil.copytree(HERE / "e9ded94" / "store", store)


def test_a_store_of_format_1_opens_whole(format_1):
    for table in set(TABLES) - {"latest"}:
        written = pl.read_parquet(format_1 / table / "*.parquet")
        opened = selsp.scan_results(format_1, table=table).collect()
        assert len(written) > 0
        assert opened.select(written.columns).cast(written.schema, strict=False).equals(written)
        if "holding_cost" in written.columns:
            assert opened["shortage_cost"].to_list() == [0] * len(written)
    rebuilt = selsp.scan_results(format_1, study="demo").collect()
    written = pl.read_parquet(format_1 / "results" / "*")
    assert rebuilt.select(written.columns).equals(written)
    assert selsp.scan_results(format_1, table="latest").collect().equals(rebuilt)
    cells = selsp.query(
        "SELECT family, plant, plan FROM plans JOIN instances USING (instance)", format_1
    )
    assert set(cells["family"]) == {"line", "jobshop", "rolling"}
    for name, plant, plan in cells.iter_rows():
        family = getattr(selsp, name)
        assert family.Plant.model_validate_json(plant).products
        assert family.Plan.model_validate_json(plan).rows()


def test_a_store_of_format_1_takes_new_runs_and_keeps_the_old(format_1):
    before = selsp.scan_results(format_1).collect()
    run_kit(format_1)
    after = selsp.scan_results(format_1).collect()
    assert after.filter(study="demo").select(before.columns).equals(before)
    assert len(after) == len(before) + 6
    assert json.loads((format_1 / "selsp-store.json").read_text()) == {"format": 2}
    for table in ("history", "products", "replications"):  # One schema, for other tools.
        assert set(pl.read_parquet(format_1 / table / "*.parquet")["shortage_cost"]) == {0}


def test_a_store_of_format_1_is_compared_reported_and_pruned(format_1, cli):
    (old,) = selsp.query("SELECT run FROM runs", format_1)["run"]
    cells = selsp.query("SELECT key, cost, plan FROM history", format_1)
    cli("baseline", "demo", "--store", format_1)
    assert f"{len(cells)} cells in common, 0 changes" in cli("compare", "--store", format_1)[1]
    assert old in Path(cli("report", "demo", "--trend", "--store", format_1)[0].strip()).read_text()
    options = {"store": format_1, "engine": "inline", "report": False}
    new = selsp.run_study("demo", "size=smoke", "method=common_cycle", **options).results
    latest = selsp.scan_results(format_1, table="latest").collect()
    assert len(latest.join(new, on="key")) == len(new)
    assert not latest.select("instance", "method", "params").is_duplicated().any()
    cli("prune", "--study", "demo", "--yes", "--store", format_1)
    assert selsp.query("SELECT key, cost, plan FROM history", format_1).equals(cells)


def test_a_conversion_from_format_1_that_was_cut_short_opens_whole(format_1):
    tables = {table: selsp.scan_results(format_1, table=table).collect() for table in TABLES}
    store = Store(format_1)
    for name in store.files():
        store.folder.write(name, store.folder.scan(name))
        for table, rows in tables.items():
            assert selsp.scan_results(format_1, table=table).collect().equals(rows)
