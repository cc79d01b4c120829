"""The plan's report for each family, as text and in a real browser."""

import numpy as np
import pytest

import selsp
from selsp import jobshop, line, rolling
from selsp.core.timeline import Activity, Series, Trace
from selsp.report.page import family_colours, number
from selsp.report.plan.policy import policy_of
from selsp.report.plan.report import PlanReport
from selsp.report.plan.result import Result
from selsp.report.plan.shapes import wheel_slices
from selsp.report.plan.stock import stock_figures
from selsp.report.plan.summary import headlines
from selsp.report.plan.trace import MOST_POINTS, MOST_RUNS, drawable
from selsp.tables.plans.hours import Hours

NAMES = ["<script>console.log(1)</script>", "=1+1", r"$\bad$ & _x", "りんご " + "long" * 30]


def line_case():
    rates = {"production_rate": 80, "holding_cost": 1, "demand_rate": 10, "setup_time": 0.25}
    plant = line.Plant(
        products=[
            line.Product(name=name, description=name, group=name[0], **rates) for name in NAMES
        ]
    )
    return plant, line.Plan(runs=[line.Run(product=name, quantity=20) for name in NAMES])


def shop_case():
    steps = [jobshop.Operation(machine=name, unit_time=0.01, setup_time=0.1) for name in NAMES[:2]]
    rates = {"holding_cost": 1, "demand_rate": 10, "demand_sd": 2, "operations": steps}
    plant = jobshop.Plant(products=[jobshop.Product(name=name, **rates) for name in NAMES])
    reviews = [jobshop.Review(product=name, review_period=2, base_stock=20) for name in NAMES]
    return plant, jobshop.Plan(reviews=reviews)


def lots_case():
    rates = {"forecast": [5, 5], "unit_time": 1, "holding_cost": 1, "setup_cost": 9}
    plant = rolling.Plant(
        products=[rolling.Product(name=name, **rates) for name in NAMES], capacity=[30, 30]
    )
    return plant, rolling.Plan(
        lots=[rolling.Lot(product=name, period=1, quantity=10) for name in NAMES]
    )


COMMON = ["Stock over time", "Achieved and target service", "Cost split"]
CASES = {
    "line": (line_case, ["The wheel", "Gantt chart", *COMMON], "The line is busy all the time"),
    "jobshop": (shop_case, ["Gantt chart", *COMMON], "Service is below its target"),
    "rolling": (
        lots_case,
        ["Capacity used by period", *COMMON],
        "10 units of time beyond capacity",
    ),
}


@pytest.fixture(scope="module", params=CASES)
def report(request):
    plant, plan = CASES[request.param][0]()
    score, trace = selsp.simulate(plant, plan), selsp.api.trace(plant, plan)
    page = PlanReport(NAMES[0], Result(plant, plan, score), trace, notes=[NAMES[0]])
    return page, page.html()


def test_names_stay_text_and_trouble_is_pointed_out(report):
    page, html = report
    assert "<script" not in html
    assert "&lt;script&gt;" in html
    assert html.index(CASES[page.result.plant.family][2]) < html.index('<dl class="cards">')


def result_of(plant, plan, **evaluation):
    return Result(plant, plan, selsp.simulate(plant, plan, **evaluation), Hours("day", 1, 16))


def test_the_wheel_is_the_cycle():
    result = result_of(*line_case())
    slices = wheel_slices(result.plan, result.usage, dict.fromkeys(NAMES, "red"))
    assert [part[::2] for part in slices[:2]] == [(0.25 / 2, 0), (20 / 80 / 2, 1)]
    assert sum(part.share for part in slices) == 1


def test_the_hours_of_a_week_add_up():
    plant, plan = line_case()
    runs = [run.replace(quantity=40, idle=0.25) for run in plan.runs]  # A cycle of 4 days.
    cards = {
        card.label: card.value for card in headlines(result_of(plant, plan.replace(runs=runs)))
    }
    hours = [cards[name] for name in ("Hours a week", "Load", "Changeover hours", "Idle hours")]
    assert hours == ["112", "50%", "28.0", "28.0"]


def test_a_wheel_that_skips_shows_its_real_cycle_and_stock():
    """The first product's second turn always finds too little missing, and saves its setup."""
    plant, _ = line_case()
    runs = [line.Run(product=name, base_stock=100) for name in (NAMES[0], *NAMES)]
    runs[1] = runs[1].replace(base_stock=50)
    plan = line.Plan(runs=runs, control=line.Control(skip_below=0))
    result = result_of(plant, plan, replications=2, cycles=50)
    cycle = policy_of(result).words[0]
    assert "days (32 h of work)" in cycle  # Its five rows add up to 40 h.
    assert "makes 4.0 of the 5" in cycle
    # A lot of 20 arrives half a day after it was fixed, when the stock was 100 - 20.
    expected = {"runs_a_week": 3.5, "cycle_stock": 10, "safety_stock": 75, "days_of_cover": 8.5}
    row = stock_figures(result)[0]
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=0.01)


def test_a_family_has_one_colour():
    palette, key = family_colours({"a": "Cola", "b": "Water", "c": "Cola", "d": None})
    assert palette["a"] == palette["c"] == key["Cola"] != palette["b"] != key["d"]
    assert len(set(family_colours({"a": "Cola", "b": "Cola"})[0].values())) == 2


def test_a_long_trace_is_cut_and_thinned_but_keeps_its_stockout():
    runs = [Activity("line", "A", "run", day, day + 1) for day in range(1000)]
    times = np.linspace(0, 1000, 100_001)
    drawn = drawable(
        Trace(runs, {"A": Series(times, np.where(np.arange(100_001) == 777, -5, times))})
    )
    times, stock = drawn.stock["A"]
    assert (len(drawn.activities), times[-1], stock[-1], stock.min()) == (*[MOST_RUNS] * 3, -5)
    assert len(times) <= MOST_POINTS


def test_numbers_read_well():
    values = [1234567.8, 12.3456, 0.012346, 3.0, 1e-7, None]
    assert [number(value) for value in values] == [
        "1,234,568",
        "12.35",
        "0.01235",
        "3",
        "1e-07",
        "\N{EN DASH}",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("width", [1200, 375])
def test_in_a_browser(report, open_page, tmp_path, width):
    shown, html = report
    (path := tmp_path / "report.html").write_text(html, encoding="utf-8")
    page = open_page(path, width)
    assert page.locator("script").count() == 0
    assert page.locator("h1").inner_text() == f"Plan for {NAMES[0]}"
    assert page.locator(".cards dd").first.inner_text() == number(shown.result.score.cost)
    assert set(NAMES) <= set(page.locator("td").all_inner_texts())
    charts = page.locator("figure").all()
    assert [chart.get_attribute("aria-label") for chart in charts] == CASES[
        shown.result.plant.family
    ][1]
    for chart in charts:
        drawing = chart.locator("svg:visible")
        frame = drawing.bounding_box()
        for text in drawing.locator("text").all():
            box = text.bounding_box()
            assert box["height"] >= 10, text.text_content()
            assert frame["x"] - 2 <= box["x"] <= frame["x"] + frame["width"] - box["width"] + 2
