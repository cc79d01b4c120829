"""Plans from JSON, from typed sheets, and back from the workbook that selsp writes."""

import openpyxl
import pytest

from selsp import jobshop, line, rolling
from selsp.core.score import ProductScore, Score
from selsp.tables.plans.reader import read_plan
from selsp.tables.plans.workbook_out import plan_workbook
from selsp.tables.plants.reader import read_plant

NAMES = ["=1+1", "007", "<script>", "https://a.example"]
LINE = line.Plant(
    products=[
        line.Product(name=name, production_rate=9, holding_cost=1, demand_rate=1) for name in NAMES
    ]
)
SCORE = Score(
    3.0, None, 2.0, 1.0, [ProductScore(name, 0.9, 0.95, "fill", 0.5, 7.0) for name in NAMES]
)
WHEEL = line.Plan(
    method="bounded_runs",
    cost=1 / 3,
    control=line.Control(name="bounded_runs", epsilon=0.2),
    runs=[line.Run(product=name, quantity=0.1 + 0.2, base_stock=1.125) for name in NAMES],
)
LOTS = rolling.Plan(
    method="tbo_ss",
    policy=rolling.Policy(name="tbo_ss"),
    lots=[rolling.Lot(product="Primer", period=2, quantity=1 / 3)],
)
CYCLE = jobshop.Plan(
    method="cpp",
    control="timetable",
    reviews=[
        jobshop.Review(product=name, review_period=5, base_stock=9) for name in ("Gear", "Shaft")
    ],
    slots=[jobshop.Slot(machine="Lathe", product=name, start=1 / 7) for name in ("Shaft", "Gear")],
)


@pytest.mark.parametrize(
    ("plan", "example"),
    [(WHEEL, None), (LOTS, "lotsizing"), (LOTS.replace(lots=[]), "lotsizing"), (CYCLE, "jobshop")],
)
def test_what_selsp_writes_reads_back_exactly(save, caplog, plan, example):
    plant = read_plant(f"example:{example}") if example else LINE
    assert read_plan(save(plan.model_dump_json().encode("utf-16"), "plan.json"), plant) == plan
    assert read_plan(save(plan_workbook(plan, SCORE), "plan.xlsx"), plant) == plan
    assert not caplog.text


def test_names_stay_text_in_the_workbook(save):
    workbook = openpyxl.load_workbook(save(plan_workbook(WHEEL, SCORE), "plan.xlsx"))
    for sheet in ("plan", "products"):
        cells = [(cell.value, cell.data_type, cell.hyperlink) for cell in workbook[sheet]["A"][1:]]
        assert cells == [(name, "s", None) for name in NAMES]


def test_a_change_to_the_workbook_counts_and_the_control_stays(save):
    workbook = openpyxl.load_workbook(path := save(plan_workbook(WHEEL, SCORE), "plan.xlsx"))
    headers = [cell.value for cell in workbook["plan"][1]]
    workbook["plan"].cell(3, headers.index("base_stock") + 1, 50)
    workbook.save(path)
    plan = read_plan(path, LINE)
    assert [run.base_stock for run in plan.runs] == [1.125, 50, 1.125, 1.125]
    assert (plan.method, plan.cost, plan.control) == ("typed", None, WHEEL.control)


def test_a_change_to_the_workbooks_settings_counts(save):
    workbook = openpyxl.load_workbook(path := save(plan_workbook(WHEEL, SCORE), "plan.xlsx"))
    assert [row[:2] for row in workbook["control"].values][2] == ("epsilon", 0.2)
    workbook["control"]["B3"] = 0.35
    workbook.save(path)
    assert read_plan(path, LINE).control == line.Control(name="bounded_runs", epsilon=0.35)


def test_typed_settings_and_times(save, book):
    text = "SKU;Idle\n007;1 h 30 min\n=1+1;0,5\n\nSetting;Value\nControl;Run clock\nSkip below;60%"
    plan = read_plan(save(text), LINE, hours_per_day=12)
    assert [run.idle for run in plan.runs] == [0.125, 0.5]
    assert plan.control == line.Control(name="run_clock", skip_below=0.6)
    path = book(Mine=[["product"], ["007"]], Control=[["setting", "value"], ["skip_below", 0]])
    assert read_plan(path, LINE).control == line.Control(skip_below=0)


@pytest.mark.parametrize("idle", ["idle (h)\n007,20", "idle\n007,20 h", "idle (week)\n007,0.5"])
def test_with_a_calendar_typed_hours_are_those_of_the_shifts(save, idle):
    shifts = [line.Shift(day=day, start=0, end=20) for day in ("Mon", "Tue")]
    plant = LINE.in_shifts(line.Calendar(shifts=shifts))
    assert read_plan(save(f"product,{idle}"), plant).runs[0].idle == pytest.approx(3.5)


def test_a_typed_wheel(save):
    text = "Today\nSeq;SKU;Order-up-to level;Idle (h)\n2;7;1.200,5;6\n1;<SCRIPT>;30;\n3;<script>;;"
    assert read_plan(save(text), LINE).runs == (
        line.Run(product="<script>", base_stock=30),
        line.Run(product="007", base_stock=1200.5, idle=0.25),
        line.Run(product="<script>", base_stock=30),
    )


def test_typed_lots(save):
    plan = read_plan(save("Week,Item,Qty\n2,primer,40"), read_plant("example:lotsizing"))
    assert plan.lots == (rolling.Lot(product="Primer", period=2, quantity=40),)


def test_typed_rules_for_a_shop(save):
    shop = read_plant("example:jobshop")
    rules = read_plan(save("product,review period,base stock\nGear,5,9\nShaft,5,9"), shop)
    assert (rules.control, rules.reviews) == ("fcfs", CYCLE.reviews)
    text = "machine,position,product,cycle,base stock\nLathe,2,Gear,5,9\nLathe,1,Shaft,5,9"
    cycle = read_plan(save(text), shop)
    assert (cycle.control, [slot.product for slot in cycle.slots]) == (
        "sequence",
        ["Shaft", "Gear"],
    )


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("plan.json", '{"runs": [', "this is not JSON"),
        ("plan.json", '{"lots": []}', "lists its 'runs'"),
        ("plan.json", '{"format": 3, "runs": []}', "upgrade selsp"),
        ("plan.json", '{"runs": [{"product": "007", "idle": -1}]}', "idle is -1"),
        ("plan.csv", "product,base_stock\n<scrip>,1", "row 2: Unknown product '<scrip>'"),
        ("plan.csv", "product,base_stock\n007,many", "row 2, column B (base_stock)"),
        ("plan.csv", "product,skip up to\n007,5", "skipped by the setting skip_below"),
        ("plan.csv", "setting,value\ncontrol,no_idle\nproduct\n007", "rows above its settings"),
        ("plan.csv", "product\n007\nsetting,value\nepsilom,0.2", "Did you mean 'epsilon'"),
        ("plan.csv", "product\n007\nsetting,value\ncontrol,overproduce", "needs an epsilon"),
        ("plan.csv", "product\n007\nsetting,value\nskip_below,1\nskip below,2", "an earlier row"),
        ("plan.csv", "product\n007\nsetting,value,product\nskip_below,1,007", "for all products"),
        ("plan.csv", "product\n007\nsetting,value\nrule,selsp.rules.dispatch", "setting straight"),
        ("plan.csv", "product\n007\nsetting,value\nrule,mine.rule", "--config-dir"),
    ],
)
def test_refusal(save, refusal, name, content, expected):
    assert expected in refusal(save(content, name), LINE, reader=read_plan)
