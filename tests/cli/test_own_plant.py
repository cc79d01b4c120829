"""The commands for a user's own files, from the files to what is printed and written."""

import json
import math
import subprocess
import sys

import openpyxl
import pytest
from typer.testing import CliRunner

from selsp.cli.main import build_app
from selsp.core.errors import InputError
from selsp.tables.plants.reader import read_plant

# Without idle time the cycle is 1 / (1 - 0.5) = 2 days, and each lot is 20.
PRODUCTS = """product,production_rate,holding_cost,demand_rate,setup_time,setup_cost
=1+1,40,1,10,0.5,30
<script>,40,2,10,0.5,50
"""
SALES = "date,product,quantity\n" + "".join(
    f"2024-01-{day:02},{name},{10 + swing * (-1) ** day}\n"
    for day in range(1, 31)
    for name, swing in (("=1+1", 2), ("<script>", 4))
)
QUICK = ("--method", "no_idle", "--param", "tuning=paper")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "products.csv").write_text(PRODUCTS)
    (tmp_path / "sales.csv").write_text(SALES)
    (tmp_path / "wheel.csv").write_text("product\n=1+1\n<script>\n")


def selsp(*arguments):
    result = CliRunner().invoke(build_app(), arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def rows(*arguments):
    return json.loads(selsp(*arguments, "--format", "json").stdout)


def summary(workbook):
    return dict(openpyxl.load_workbook(workbook)["summary"].values)


def test_a_typed_wheel_costs_what_a_hand_calculation_gives():
    (whole,) = rows("simulate", "products.csv", "wheel.csv")
    assert (whole["setup_cost"], whole["holding_cost"]) == pytest.approx((80 / 2, 3 * 20 / 2))
    (as_made,) = rows("simulate", "products.csv", "wheel.csv", "--set", "availability=as_made")
    assert as_made["holding_cost"] == pytest.approx(3 * 20 / 2 * (1 - 10 / 40))


def test_plans_are_compared_with_the_first(tmp_path):
    (tmp_path / "slower.csv").write_text("product,idle (h)\n=1+1,24\n<script>,0\n")
    first, slower = rows("simulate", "products.csv", "wheel.csv", "slower.csv")
    assert (first["difference"], slower["difference"]) == pytest.approx((0, 80 / 4 + 60 - 70))
    table = selsp("simulate", "products.csv", "wheel.csv", "slower.csv").stdout
    head, _, *lines = (line.split() for line in table.splitlines())
    assert head[:3] == ["plan", "cost", "difference"]
    assert [line[:3] for line in lines] == [["wheel.csv", "70", "0"], ["slower.csv", "80", "10"]]


def test_simulate_reproduces_a_plan_fitted_to_history(tmp_path):
    planned = selsp("plan", "products.csv", "--history", "sales.csv", "--out", "out", *QUICK)
    assert "Cost per day" in planned.stdout
    assert "Planning with no_idle" in planned.stderr
    assert "read 30 days" in (tmp_path / "out/report.html").read_text()
    again = ("simulate", "products.csv", "out/plan.json", "out/plan.xlsx", "--history", "sales.csv")
    from_json, from_workbook = rows(*again, "--sample")
    assert from_json["cost"] == from_workbook["cost"]
    assert from_json["cost"] == pytest.approx(summary("out/plan.xlsx")["cost"], rel=1e-14)
    assert from_json["cost_ci"] > 0


def test_what_if_sets_each_scenario_against_today(tmp_path):
    """With no setup time, a common cycle costs 2 sqrt(80 x 15 x the demand's factor)."""
    (tmp_path / "products.csv").write_text(PRODUCTS.replace("0.5,", "0,"))
    asked = ("--set", "demand_factor=1.21,3", "--method", "common_cycle", "--out", "out")
    done = selsp("plan", "products.csv", *asked)
    table = {line[:12].strip(): line[12:].split() for line in done.stdout.splitlines()[-3:]}
    assert (table["today"][0], table["demand x3"][-2:]) == ("69.28", ["no", "plan"])
    assert table["demand x1.21"][:2] == ["76.21", "+10.0%"]
    assert "No plan for demand x3: utilisation is 1.5" in done.stderr
    assert "+10.0%" in (tmp_path / "out/report.html").read_text()
    (more,) = rows("simulate", "products.csv", "out/plan.json", "--set", "demand_factor=1.21")
    (today,) = rows("simulate", "products.csv", "out/what-if/today.xlsx")
    assert (more["cost"], today["cost"]) == pytest.approx((2.2 * 1200**0.5, 2 * 1200**0.5))


def test_a_steady_wheel_stands_beside_the_cheapest_plan(tmp_path):
    lumpy = "product,production_rate,holding_cost,order_rate,order_size,setup_time,fill rate\n"
    (tmp_path / "lumpy.csv").write_text(f"{lumpy}A,40,1,1,12,0.5,90%\nB,40,2,0.4,25,0.5,90%\n")
    short = ("--evaluation", "replications=4", "--evaluation", "cycles=200")
    done = selsp("plan", "lumpy.csv", "--param", "effort=0.02", "--out", "out", *short)
    cheapest, steady = rows("simulate", "lumpy.csv", "out/plan.xlsx", "out/steady.xlsx", *short)
    assert steady["interval_cv"] < 0.11 < cheapest["interval_cv"]
    price = f"more per day, or {steady['cost'] / cheapest['cost'] - 1:.1%}"
    assert price in done.stdout
    assert price in (tmp_path / "out/report.html").read_text()
    assert "  racing the published methods, 1 of " in done.stderr
    assert "  simulating, 1 of 4" in done.stderr


def test_history_is_replayed_as_it_was(tmp_path):
    (tmp_path / "ample.csv").write_text("product,base stock\n=1+1,500\n<script>,0\n")
    replay = ("simulate", "products.csv", "ample.csv", "--history", "sales.csv", "--by-product")
    ample, bare = rows(*replay)
    assert (ample["fill_rate"], bare["fill_rate"]) == (1, 0)
    assert rows(*replay, "--seed", "1") == [ample, bare]


def test_fit_prints_columns_that_products_takes(tmp_path):
    fitted = rows("fit", "sales.csv", "--per", "week")[0]
    assert (fitted["demand_rate"], fitted["order_rate"]) == pytest.approx((70, 7))
    header, *lines = selsp("fit", "sales.csv", "--format", "csv").stdout.splitlines()
    assert lines[0].startswith("'=1+1,10.0,")
    pasted = [f"{header},production_rate,holding_cost", *(f"{line},40,1" for line in lines)]
    (tmp_path / "pasted.csv").write_text("\n".join(pasted))
    product = read_plant("pasted.csv").products[0]
    assert (product.name, product.demand_sd) == ("=1+1", pytest.approx(2 * math.sqrt(30 / 29)))


@pytest.mark.parametrize(
    ("kind", "method", "key"),
    [("jobshop", ("--method", "cbc"), "reviews"), ("lotsizing", (), "lots")],
)
def test_from_an_example_to_a_plan_that_simulate_reproduces(tmp_path, kind, method, key):
    selsp("template", "plant.xlsx", "--kind", kind, "--example")
    selsp("plan", "plant.xlsx", "--out", "out", *method)
    assert json.loads((tmp_path / "out/plan.json").read_text())[key]
    (again,) = rows("simulate", "plant.xlsx", "out/plan.json")
    assert again["cost"] == pytest.approx(summary("out/plan.xlsx")["cost"], rel=1e-14)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("plan products.csv --set storage", "KEY=VALUE"),
        ("plan products.csv --set storage=-1", "storage is '-1'"),
        ("plan products.csv --param seed=1", "option of its own"),
        ("plan products.csv --evaluation replicatons=5", "Did you mean 'replications'"),
        ("plan products.csv --method cbc", "this one is line"),
        ("plan products.csv --out sales.csv", "not a writable folder"),
        ("plan example:lotsizing --history sales.csv", "leave out the history"),
        ("plan products.csv --set demand_factor=3", "With demand x3: .*utilisation is 1.5"),
        ("plan products.csv --set demand_factor=15%", "demand_factor is '15%'"),
        ("simulate products.csv wheel.csv --set setup_factor=1,2", "one scenario at a time"),
        ("simulate products.csv wheel.csv --history sales.csv --set demand_factor=2", "--sample"),
        ("simulate products.csv wheel.csv --sample", "needs --history"),
        ("fit sales.csv --quantity quantty", "Did you mean 'quantity'"),
        ("fit sales.csv --set decimals=comma", "Did you mean 'decimal'"),
    ],
)
def test_bad_options_are_the_users_input(arguments, expected):
    with pytest.raises(InputError, match=expected):
        selsp(*arguments.split())


def test_a_study_gives_each_scenario_its_own_row(tmp_path):
    (tmp_path / "products.csv").write_text(PRODUCTS.replace("0.5,", "0,"))
    files = ("paths=products.csv", "demand_factor=[1.21,1]", "setup_factor=1")
    options = ("study=own_plant", "method=common_cycle", "engine=inline", "store=store")
    out = selsp("run", *options, *(f"instances.files.{key}" for key in files)).stdout
    today, more = (line.split() for line in out.splitlines()[-2:])
    assert today == ["today", "69.28", "-", "23.1", *today[4:]]
    assert more[2:7] == ["76.21", "+10.0%", "25.4", "+10.0%", "60%"]
    page = (tmp_path / "store/reports/own_plant/report.html").read_text()
    assert "costs 69.28. That changes by +10.0% with demand x1.21." in page


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["line", "jobshop", "lotsizing"])
def test_the_default_method_meets_its_targets_and_starts_no_cluster(kind):
    command = [sys.executable, "-X", "importtime", "-c", "from selsp.cli.main import main; main()"]
    done = subprocess.run(
        [*command, "plan", f"example:{kind}"], capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "polars" in imported
    assert not imported & {"ray", "prefect"}
    assert summary("selsp-plan/plan.xlsx")["service_gap"] > -0.01
