"""`selsp schedule` on the example plant, judged by a checker that shares no code with it."""

import csv
import json
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import selsp
from reference.line.schedule_checker import Facts, faults, read_runs
from selsp.cli.main import build_app
from selsp.tables.examples import example_folder

START = datetime(2027, 3, 15)
with (example_folder("shifts") / "products.csv").open() as file:
    PRODUCTS = {row["product"]: row for row in csv.DictReader(file)}
with (example_folder("shifts") / "changeovers.csv").open() as file:
    MINUTES = {row["from/to (min)"]: row for row in csv.DictReader(file)}
FACTS = Facts(
    rates={name: float(row["production rate (per hour)"]) for name, row in PRODUCTS.items()},
    changeovers={
        (one, other): float(MINUTES[a["family"]][b["family"]]) * (one != other)
        for one, a in PRODUCTS.items()
        for other, b in PRODUCTS.items()
    },
    week={day: [(6, 22 if day < 4 else 16)] for day in range(5)},
    dates={date(2027, 3, 20): [(6, 14)], date(2027, 3, 26): [], date(2027, 3, 29): []},
    min_lots={name: float(row["min lot"]) for name, row in PRODUCTS.items()},
    multiples={name: float(row["lot multiple"]) for name, row in PRODUCTS.items()},
)
WHEEL = "product,base stock\n" + "".join(
    f"{name},{row['demand (per week)']}\n" for name, row in PRODUCTS.items()
)


@pytest.fixture(autouse=True)
def wheel(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("wheel.csv").write_text(WHEEL)


def schedule(*options, plant="example:shifts", plan="wheel.csv", after="K250", **files):
    for name, text in files.items():
        Path(f"{name}.csv").write_text(text)
        options = (*options, f"--{name}", f"{name}.csv")
    arguments = ["schedule", plant, plan, "--start", "2027-03-15", "--after", after, *options]
    result = CliRunner().invoke(build_app(), arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def runs():
    return read_runs(Path("selsp-schedule/schedule.csv"))


def sheet(name):
    header, *rows = openpyxl.load_workbook("selsp-schedule/schedule.xlsx")[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def risks(column):
    return {row["product"]: row[column] for row in sheet("risk")}


@pytest.mark.parametrize("plan", ["wheel.csv", "rule.json"])
def test_the_checker_passes_the_schedule(plan):
    if plan == "rule.json":
        rule = selsp.plan(selsp.read_plant("example:shifts"), "dispatch", effort=0.01)
        Path(plan).write_text(rule.model_dump_json())
    printed = json.loads(schedule("--days", "21", "--format", "json", plan=plan).stdout)
    assert faults(runs(), FACTS, START, "K250") == []
    assert {run["product"] for run in runs()} >= PRODUCTS.keys() - {
        "HONEY"
    }  # It has 16 days of stock.
    assert [row["end"] for row in printed] == [run["end"].isoformat() for run in runs()]
    assert [row["end"] for row in sheet("schedule")] == [run["end"] for run in runs()]
    chances = list(risks("chance of running out").values())
    assert chances == sorted(chances, reverse=True)
    for name, stock in risks("stock at the end").items():
        made = sum(
            r["quantity"]
            for r in runs()
            if r["product"] == name and r["end"] < START + timedelta(21)
        )
        assert stock == int(PRODUCTS[name]["stock"]) + made - 3 * int(
            PRODUCTS[name]["demand (per week)"]
        )


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"quantity": -120}, "has the wrong length"),
        ({"quantity": -1e4}, "is under its minimum"),
        ({"quantity": 0.01}, "is no whole multiple"),
        ({"setup_start": timedelta(minutes=1)}, "has the wrong changeover"),
        ({"setup_start": timedelta(days=-1)}, "overlaps"),
        ({"end": timedelta(hours=12)}, "is outside the shifts"),
    ],
)
def test_the_checker_finds_each_fault(change, fault):
    times = {"setup_start": 6, "start": 8, "end": 11}
    run = {"product": "M250", "quantity": 1_260} | {
        k: START + timedelta(hours=h) for k, h in times.items()
    }
    facts = Facts(FACTS.rates, FACTS.changeovers, FACTS.week, {}, FACTS.min_lots, {"M250": 60})
    assert faults([run], facts, START, "K250") == []
    changed = run | {key: run[key] + amount for key, amount in change.items()}
    assert f"run 1 {fault}" in faults([changed], facts, START, "K250")


@pytest.mark.parametrize("file", ["schedule.csv", "schedule.xlsx"])
def test_a_schedule_can_be_given_back_as_fixed_runs(file):
    schedule("--out", "first")
    schedule("--fixed", f"first/{file}", "--days", "14")
    before, now = read_runs(Path("first/schedule.csv")), runs()
    assert faults(now, FACTS, START, "K250") == []
    assert len(now) > len(before)
    for old, new in zip(before, now, strict=False):
        assert (old["product"], old["quantity"]) == (new["product"], new["quantity"])
        assert abs(old["start"] - new["start"]) < timedelta(seconds=5)


def test_open_orders_replace_mean_demand():
    orders = (
        "SKU,Order date,Due date,Qty\nhoney,2027-03-01,2027-03-19,2000\n"
        "HONEY,2027-03-01,2027-03-02,100\nX,2027-03-01,2027-03-16,5"
    )
    result = schedule(orders=orders)
    assert (risks("demand")["HONEY"], risks("demand")["BBQ"]) == (2_100, 1_500)
    assert risks("chance of running out")["HONEY"] == 0
    assert "left out 'X'" in result.stderr
    assert faults(runs(), FACTS, START, "K250") == []


@pytest.mark.parametrize(
    "forecast",
    [
        "week,product,forecast\n2027-W11,BBQ,4000\n2027-W12,BBQ,500\n",
        "product,2027-03-15,2027-03-22,2027-03-29\nBBQ,4000,500,900\nMILD,1900,1900,1900\n",
        "month,BBQ,MILD\n2027-03,10350,8740\n2027-04,0,9000\n",
    ],
)
def test_a_forecast_replaces_mean_demand(forecast):
    schedule("--days", "14", forecast=forecast)
    assert [risks("demand")[name] for name in ("BBQ", "MILD")] == [4_500, 3_800]


def test_a_stock_file_replaces_the_column():
    rows = "".join(f"{name},99999\n" for name in PRODUCTS if name != "BBQ")
    result = schedule(stock=f"item,on hand\n{rows}BBQ,-30\nBBQ,10\n")
    assert {run["product"] for run in runs()} == {"BBQ"}
    assert (sheet("risk")[0]["stock now"], sheet("risk")[0]["chance of running out"]) == (-20, 1)
    assert "'BBQ' runs out on Mon 15 Mar 00:00" in result.stderr


def test_a_plant_without_a_calendar_works_its_hours_every_day_and_names_stay_text():
    Path("plant.csv").write_text(
        "product,rate (per hour),holding cost,demand (per day),setup (min),stock,description\n"
        "=1+1,10,1,30,60,0,<script>alert(1)</script>\n<b>,10,1,30,60,500,=A1\n"
    )
    Path("wheel.csv").write_text("product,base stock\n=1+1,200.5\n<b>,200\n")
    result = schedule("--set", "hours_per_day=16", plant="plant.csv", after="<b>")
    times = [datetime(2027, 3, *moment) for moment in ((15, 6), (15, 7), (16, 11, 6))]
    assert list(runs()[0].values()) == ["'=1+1", 201, *times]
    assert "from 06:00 to 22:00" in result.stderr
    page = Path("selsp-schedule/schedule.html").read_text()
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert openpyxl.load_workbook("selsp-schedule/schedule.xlsx")["schedule"]["A2"].data_type == "s"


@pytest.mark.parametrize(
    ("options", "files", "words"),
    [
        (("--days", "0"), {}, "1 to 366 days"),
        (("--days", "9999999999"), {}, "1 to 366 days"),
        (("--start", "soon"), {}, "'soon' is not a date"),
        (("--start", "01/02/2027"), {}, "can be read in two ways"),
        (("--after", "K25"), {}, "Did you mean 'K250'"),
        ((), {"stock": "product,stock\nK250,5"}, "has no stock of 'K500'"),
        (
            (),
            {"orders": "product,due,quantity\nK250,2027-03-16,-5"},
            "row 2: the quantity is negative",
        ),
        ((), {"orders": "product,due,quantity\nX,2027-03-16,5"}, "none of its products"),
        ((), {"orders": "a", "forecast": "b"}, "not both"),
        ((), {"fixed": "product,quantity,start\nK250,1800,Monday"}, "'Monday' is not a date"),
        ((), {"fixed": "product,quantity\nK2500,1800"}, "Unknown product"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(options, files, words):
    with pytest.raises(selsp.InputError, match=words):
        schedule(*options, **files)
    assert not Path("selsp-schedule").exists()
