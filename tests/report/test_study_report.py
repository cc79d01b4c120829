"""The report of a study, as files and in a browser."""

import re
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from matplotlib.figure import Figure

import selsp
from selsp.report.study.exhibits import Picture, Table
from selsp.report.study.files import ReportFiles
from selsp.report.study.report import StudyReport
from selsp.report.study.sections.wheel import trade_off
from selsp.store.store import Store
from tests.made_up import cell, store_run
from tests.report.studies import HOSTILE, blocks_of, hostile_names, three_families, write
from tests.support import KIT, kit_command, run_kit


@pytest.fixture(scope="module")
def whole_page(tmp_path_factory):
    return write(tmp_path_factory.mktemp("store"), three_families())


@pytest.fixture(scope="module")
def hostile_page(tmp_path_factory):
    return write(tmp_path_factory.mktemp("store"), hostile_names())


def test_every_section_and_published_picture_is_there(whole_page):
    assert re.findall('<section id="(.*)">', whole_page.read_text()) == [
        *("ranking", "service", "cycle", "cbc", "intervals"),
        *("profiles", "effects", "figures", "times", "unsolved", "repeat"),
    ]
    figures = {file.stem: file.read_bytes() for file in whole_page.parent.glob("figures/*")}
    assert all(content.startswith(b"%PDF") for content in figures.values())
    assert figures.keys() >= {
        *("cycle-variation-line", "cbc-histogram-jobshop", "cbc-scatter-jobshop"),
        *("fill-rate-rolling", "box-plots-rolling", "profiles-line", "ranking-rolling"),
    }


def test_the_page_links_to_each_file_and_to_nothing_else(whole_page):
    links = set(re.findall('<a href="([^#].*?)"', whole_page.read_text()))
    assert links == {f"{f.parent.name}/{f.name}" for f in whole_page.parent.glob("*/*")}


def test_a_method_that_under_serves_is_marked(whole_page):
    ranking = pl.read_csv(whole_page.parent / "tables" / "ranking-rolling.csv")
    rows = ranking.select("variant", "rank", "under_serves").rows()
    assert rows == [("stabilized", 1, False), ("order_based", None, True)]
    assert "stabilized is the only method with a rank" in whole_page.read_text()


def test_a_curve_joins_the_values_of_epsilon(store):
    cells = [
        cell(f"i{n}", "m", 10 * n + slack, params={"epsilon": e, "slack": slack}, figures=cv)
        for n in (1, 2)
        for slack in (0, 1)
        for e, cv in ((0.1, {"cycle_cv": n / 4}), (0.15, {"cycle_cv": 1.0}))
    ]
    run = store_run(store, cells)
    assert run.figure_means(run.cells)["mean"].to_list() == [0.375, 0.375, 1, 1]
    points = trade_off(run.cells)
    assert points.select("curve", "epsilon", "cost", "cycle_cv").rows() == [
        *[("m slack=0", 0.1, 15, 0.375), ("m slack=0", 0.15, 15, 1)],
        *[("m slack=1", 0.1, 16, 0.375), ("m slack=1", 0.15, 16, 1)],
    ]


def test_control_limits_that_differ_by_method_name_their_owner(store, whole_page):
    cells = [
        cell(
            "i",
            method,
            [cost, cost + 1],
            params={"control_margin": margin},
            family="rolling",
            service=[[0.96, 0.97]],
        )
        for method, cost, margin in (("narrow", 20, 0.005), ("wide", 10, 0.02))
    ]
    picture = blocks_of(StudyReport(store_run(store, cells)), Picture)["fill-rate"]
    assert picture.caption.endswith("The control limits are those of wide.")
    assert picture.draw.keywords["lines"]["control limits"] == pytest.approx([0.93, 0.97])
    assert "limits are those of" not in whole_page.read_text()


def test_a_lone_method_has_all_effects_on_one_scale(store):
    cells = [
        cell(f"i{a}{b}", "m", 100 + 50 * a + b / 10, factors={"strong": a, "weak": b})
        for a in (0, 1)
        for b in (0, 1)
    ]
    figure = Figure(figsize=(10, 3), layout="constrained")
    blocks_of(StudyReport(store_run(store, cells)), Picture)["factors"].draw(figure)
    strong, weak = (axes.get_ylim() for axes in figure.axes)
    assert weak == strong
    assert weak[0] < 100.05 < 150.05 < weak[1]


def test_users_text_stays_text(hostile_page):
    assert "<script" not in hostile_page.read_text()
    tables = hostile_page.parent / "tables"
    assert pl.read_csv(tables / "ranking.csv")["variant"][0] == "'=1+1"
    latex = (tables / "ranking.tex").read_text()
    assert r"\_50\% \& \$\textbackslash{}input\{x\}\$" in latex
    assert r"\textless{}script\textgreater{}" in latex
    assert "\n{[}a{]}" in (tables / "times.tex").read_text()


@pytest.mark.parametrize(
    ("cells", "finished", "words"),
    [
        ([cell("i", "a", 5.0)], None, "a meets its service target, at a mean cost of 5."),
        ([cell("i", "a", [5.0]), cell("i", "b", [6.0])], None, "b costs 20.0% more."),
        ([cell(i, "a", "Trace\nBoom", status="failed") for i in "ij"], None, "2 cells failed"),
        ([cell("i", "a", 0.0), cell("j", "a", 0.0)], None, "Plans cost nothing."),
        ([cell("i", "a", 5.0), cell("j", "a", 5.0)], 1, "only 1 of its 2 cells"),
        ([cell("i", "a", 5.0)], 0, "only 0 of its 1 cells"),
        ([cell(f"i{n}", "a", n, factors={"n": n}) for n in (1, 2)], None, "Mean cost, by the"),
        ([cell(i, "cbc", 1, family="jobshop") for i in "ij"], None, "cbc meets"),
        ([cell("i", "a", "no", family="rolling")], None, "No method has a plan."),
    ],
)
def test_thin_studies_get_a_page(store, cells, finished, words):
    assert words in write(store, cells, finished=finished).read_text()


def test_a_wide_grid_is_cut_on_the_page_and_whole_in_csv(store):
    cells = [cell("i", "grid", 1 + n, params={"x": n}) for n in range(500)]
    report = StudyReport(store_run(store, [*cells, cell("i", "worst", 1000)]))
    table = blocks_of(report, Table)["ranking"]
    assert (len(table.data), len(table.rows), table.rows[-1]["method"]) == (501, 25, "worst")
    assert "20 of 501 variants" in blocks_of(report, Picture)["ranking"].caption


def test_a_new_report_removes_only_the_files_of_the_old(store):
    page = write(store, [cell("i", "a", "no plan")])
    own = page.parent / "tables" / "mine.csv"
    own.write_text("kept")
    assert (page.parent / "tables" / "unsolved.csv").exists()
    write(store, [cell("i", "a", 1.0)])
    assert own.exists()
    assert not (page.parent / "tables" / "unsolved.csv").exists()


def test_the_report_of_an_unfinished_run_is_never_current(store):
    for finished in (None, 1):
        write(store, [cell("i", "a", 1.0), cell("j", "a", 1.0)], finished=finished)
        assert ReportFiles(Store(store), "mine").is_current() == (finished is None)


def run_with_report(store, *overrides):
    small = ("count=1", "lot=10", *overrides)
    return selsp.run_study("kit", *small, store=store, config_dir=KIT, engine="inline")


def test_a_run_draws_its_report_only_when_its_cells_change(store):
    page = Path(run_with_report(store).report)
    page.write_text("untouched")
    script = (
        "import sys, selsp; "
        f"run = selsp.run_study('kit', 'count=1', 'lot=10', store={str(store)!r}, "
        f"config_dir={str(KIT)!r}, engine='inline'); "
        "print(run.report, 'matplotlib' in sys.modules, 'scipy' in sys.modules)"
    )
    said = subprocess.check_output([sys.executable, "-P", "-c", script], text=True)
    assert (said.strip(), page.read_text()) == (f"{page} False False", "untouched")
    assert run_with_report(store, "recompute=true").run in page.read_text()


def test_a_report_that_cannot_be_written_does_not_fail_the_run(store, cli):
    store.mkdir()
    (store / "reports").write_text("in the way")
    _, err = cli(*kit_command(store, "engine=inline", "count=1", "lot=10", "report=true"))
    assert "The results are stored, but their report could not be written" in err
    assert selsp.query("SELECT status FROM results", store).item() == "ok"


def test_the_command(store, tmp_path, cli):
    run_kit(store, "count=1", "lot=10")
    out, _ = cli("report", "kit", "--store", store, "--out", tmp_path / "out")
    assert out == f"{tmp_path}/out/report.html\n"
    assert "selsp run study=kit count=1" in Path(out.strip()).read_text()
    assert "Did you mean 'kit'?" in cli("report", "kid", "--store", store, code=2)[1]
    _, err = cli("report", "kit", "--store", store, "--out", out.strip(), code=2)
    assert "Name another --out" in err


@pytest.mark.slow
@pytest.mark.parametrize("width", [1200, 375])
def test_in_a_browser(whole_page, hostile_page, open_page, width):
    page = open_page(whole_page, width)
    assert page.locator("svg:visible").count() == len(list(whole_page.parent.glob("figures/*")))
    assert "under-serves" in page.locator("#ranking-rolling-table tr.bad").inner_text()
    names = open_page(hostile_page, width).locator("#ranking-table td:nth-child(2)")
    assert names.all_inner_texts()[:3] == list(HOSTILE[:3])
