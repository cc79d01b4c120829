import json
import shlex

import pytest

import selsp
from selsp.scoreboard import best_known
from selsp.store.store import Store


def run(store, *overrides, **keys):
    return selsp.run_study(*overrides, store=store, engine="inline", report=False, **keys).results


def test_each_row_is_the_cheapest_of_all_runs_and_its_command_finds_it(cli, store, tmp_path):
    run(store, "elsp_published", "only=bom1,bom4", "method=haessler,bomberger")
    run(store, "elsp_published", "only=bom1,three_items", "method=common_cycle")
    run(store, "elsp_published", "only=bom4", "method=doll_whybark", "seed=1")
    out, _ = cli("best", "--store", store, "--out", tmp_path / "best.md", "--format", "json")
    first, fourth = json.loads(out)
    assert (first["instance"], first["method"], fourth["method"]) == (
        "bom1",
        "bomberger",
        "haessler",
    )
    assert (fourth["cost"], fourth["rival_cost"]) == pytest.approx((7697.1, 7697.1), abs=0.06)
    page = (tmp_path / "best.md").read_text()
    assert f"| 4,130.8 | +1.3% | `{first['command']}` |" in page
    assert "Run `selsp run study=sclsp`" in page
    command = [*shlex.split(first["command"])[1:], "engine=inline", "report=false"]
    assert "0 cells computed, 1 reused" in cli(*command, "--store", store)[1]


@pytest.fixture
def own_methods(tmp_path):
    """Wheels with so many time units of stock, whatever service that gives."""
    (tmp_path / "method").mkdir()
    (tmp_path / "covering.py").write_text(
        "from selsp import line\n"
        "def plan(plant, cover: float):\n"
        "    levels = cover * plant.column('mean_demand')\n"
        "    runs = [line.Run(product=n, base_stock=s) for n, s in zip(plant.names, levels)]\n"
        "    return line.Plan(runs=runs)\n"
    )
    for name, cover in {"thin": 1, "thick": 5000}.items():
        (tmp_path / "method" / f"{name}.yaml").write_text(
            f"_target_: covering.plan\ncover: {cover}"
        )
    return tmp_path


def test_neither_a_plan_that_under_serves_nor_an_edited_plant_counts(store, own_methods):
    only = f"only={selsp.generate('skewed')[0].name}"
    results = run(store, "skewed_lines", only, "method=thin,thick", config_dir=own_methods)
    assert results.sort("cost")["method"].to_list() == ["thin", "thick"]
    cheaper = "instances.skewed.holding_cost=[1e-6,2e-6]"
    run(store, "skewed_lines", only, "method=thick", cheaper, config_dir=own_methods)
    (row,) = best_known.best_known(Store(store)).rows(named=True)
    assert (row["method"], row["cost"], row["rival"]) == ("thick", results["cost"].max(), None)
