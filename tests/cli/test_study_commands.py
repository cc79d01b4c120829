import io
import json
import re

import polars as pl
import pytest
import yaml

from selsp.cli.main import build_app
from selsp.cli.summary import print_summary
from tests.made_up import cell, store_run
from tests.support import KIT, finish, kit_command, run_kit, start


def test_run_prints_a_summary_by_method(cli, store):
    out, err = cli(*kit_command(store, "engine=inline"), "--format", "json")
    (row,) = json.loads(out)
    assert (row["method"], row["ok"], row["cost"]) == ("fixed_lot", 6, pytest.approx(11.25))
    assert row["over_best"] == pytest.approx((2.5 / 10 + 5 / 12.5) / 6)
    assert "6 cells computed, 0 reused" in err


def test_the_terminal_ranks_each_variant_as_the_report_does(store, capsys):
    cells = [cell(i, "grid", [10 + x] * 2, params={"x": x}) for i in "ij" for x in (1, 0)]
    cells += [cell(i, "short", [5, 5], service=[[0.62, 0.62]]) for i in "ij"]
    cells += [cell(i, "stuck", "It has no plan.") for i in "ij"]
    print_summary(store, store_run(store, cells).run)
    _, _, *rows = (" ".join(line.split()) for line in capsys.readouterr().out.splitlines())
    assert rows == [
        "1 grid x=0 0.0% - 10 2 of 2 95.0% 95.0% 2.00",
        "2 grid x=1 +10.0% +10.0 to +10.0% 11 2 of 2 95.0% 95.0% 2.00",
        "- short -50.0% -50.0 to -50.0% 5 2 of 2 62.0% 95.0% 2.00 under-serves",
        "- stuck - - - 0 of 2 - - 0.50 no plan",
    ]


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("run --study job_shop", "Write study=job_shop"),
        ("run size=smoke --engine.workers=4", "Write engine.workers=4"),
        ("serve --seed", "Write seed=VALUE"),
        ("run --studdy job_shop", "No such option"),
        ("run study=mine", "add --config-dir 'my work/conf'"),
        ("run study=nowhere_near", "name its folder with --config-dir"),
    ],
)
def test_a_common_slip_gets_a_hint(cli, tmp_path, monkeypatch, typed, hint):
    (tmp_path / "my work/conf/study").mkdir(parents=True)
    (tmp_path / "my work/conf/study/mine.yaml").touch()
    monkeypatch.chdir(tmp_path)
    assert hint in cli(*typed.split(), code=2)[1]


def test_a_failed_cell_exits_1_and_wrong_input_exits_2(cli, store):
    _, err = cli(*kit_command(store, "engine=inline", "trouble=raise"), code=1)
    assert "fixed_lot failed on p1: ZeroDivisionError" in err
    out, err = cli(*kit_command(store, "sead=1"), code=2)
    assert (out, err) == ("", "Error: Unknown key 'sead'. Did you mean 'seed'?\n")


def test_cfg_and_dry_run_compute_nothing(cli, store):
    run_kit(store)
    files = sorted(store.rglob("*"))
    config = yaml.safe_load(cli(*kit_command(store, "lot=10,20,30"), "--cfg")[0])
    assert config["method"]["fixed_lot"]["lot"] == [10, 20, 30]
    assert "9 cells, 3 to compute" in cli(*kit_command(store, "lot=10,20,30"), "--dry-run")[1]
    assert sorted(store.rglob("*")) == files


def test_run_takes_the_store_as_the_other_commands_do(cli, store):
    assert yaml.safe_load(cli("run", "--store", store, "--cfg")[0])["store"] == str(store)


@pytest.mark.parametrize(("format", "shown"), [("json", "Café"), ("table", r"Caf\xe9")])
def test_an_ascii_locale_prints_any_name(store, format, shown):
    run_kit(store)
    query = "query", "SELECT 'Café' AS name FROM results", "--store", store, "--format", format
    assert shown in finish(start(*query, PYTHONIOENCODING="ascii"))[0]


def test_a_finished_study_loads_neither_ray_nor_prefect(store):
    run_kit(store)
    _, err = finish(start(*kit_command(store, "engine=ray"), PYTHONPROFILEIMPORTTIME=1))
    loaded = {line.rpartition("|")[2].strip() for line in err.splitlines()}
    assert "polars" in loaded
    assert not loaded & {"ray", "prefect", "numba", "scipy.stats", "matplotlib"}


def test_query_in_each_format(cli, store):
    run_kit(store)
    sql = "SELECT parity, count(*) AS cells FROM results GROUP BY parity ORDER BY parity"
    query = ["query", sql, "--store", store, "--format"]
    assert json.loads(cli(*query, "json")[0]) == [
        {"parity": "e", "cells": 4},
        {"parity": "o", "cells": 2},
    ]
    assert cli(*query, "csv")[0].split() == ["parity,cells", "e,4", "o,2"]
    assert cli(*query, "table")[0].split()[-4:] == ["e", "4", "o", "2"]
    process = start(*query, "parquet")
    answer = pl.read_parquet(io.BytesIO(process.stdout.buffer.read()))
    finish(process)
    assert answer.rows() == [("e", 4), ("o", 2)]


def test_a_table_shows_markup_as_text(cli, store):
    run_kit(store)
    assert (
        "[bold]x[/] :smile:"
        in cli("query", "SELECT '[bold]x[/] :smile:' AS t FROM runs", "--store", store)[0]
    )


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("SELECT cots FROM results", "Did you mean 'cost'"),
        ("SELECT * FROM result", "Did you mean 'results'"),
        ("SELEKT 1", "The query failed"),
    ],
)
def test_a_wrong_query_is_explained(cli, store, sql, message):
    run_kit(store)
    assert message in cli("query", sql, "--store", store, code=2)[1]


def test_a_missing_store_is_explained_and_not_made(cli, store):
    assert "There are no results" in cli("status", "--store", store, code=2)[1]
    assert not store.exists()


def test_status_counts_outcomes(cli, store):
    run_kit(store)
    run_kit(store, "trouble=raise,infeasible")
    (row,) = json.loads(cli("status", "--store", store, "--format", "json")[0])
    counts = [row[name] for name in ("state", "cells", "ok", "infeasible", "failed", "pending")]
    assert counts == ["finished", 12, 10, 1, 1, 0]


def test_compare_exits_1_only_on_a_regression(cli, store):
    cheap, dear = (run_kit(store, f"setup_cost={cost}").run for cost in (50, 60))
    out, _ = cli("compare", cheap, dear, "--store", store, "--format", "json", code=1)
    assert [row["what"] for row in json.loads(out)] == ["cost"] * 6
    assert json.loads(out)[0]["change"] == pytest.approx(1 / 7.5)
    assert "6 changes, 0 for the worse" in cli("compare", dear, cheap, "--store", store)[1]
    assert cli("compare", "--store", store, code=1)[1].startswith(f"{cheap} to {dear}")
    assert "0 changes" in cli("compare", dear, "--store", store)[1]


def test_list_shows_built_in_and_own_configs(cli):
    rows = json.loads(cli("list", "--config-dir", KIT, "--format", "json")[0])
    listed = {(row["kind"], row["name"]): row for row in rows}
    assert listed["method", "fixed_lot"]["description"] == "A lot of the given size."
    assert listed["method", "cbc"]["family"] == "jobshop"
    assert ("study", "demo") in listed


@pytest.mark.parametrize("name", [command.name for command in build_app().registered_commands])
def test_every_command_has_help(cli, name):
    text = cli(name, "--help")[0]
    assert f"selsp {name}" in text
    assert re.findall(r"<\w.*>", text + cli("--help")[0]) == []
