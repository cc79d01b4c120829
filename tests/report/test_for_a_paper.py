"""A report's figures and tables, as an author would put them into a paper."""

import re
import subprocess
from itertools import pairwise
from pathlib import Path

import matplotlib as mpl
import polars as pl
import pytest
from matplotlib.figure import Figure

import selsp
from selsp.report.page import PAPER, STYLE
from selsp.report.study.exhibits import Picture, Table
from selsp.report.study.report import StudyReport
from tests.made_up import cell, store_run
from tests.report.studies import HOSTILE, blocks_of, hostile_names, three_families, write
from tests.support import KIT, PATIENCE


def drawn(picture, width=PAPER.narrow):
    with mpl.rc_context(STYLE | {"font.size": PAPER.font}):
        figure = Figure(figsize=(width, 3), layout="constrained")
        picture.draw(figure)
        figure.draw_without_rendering()
    return figure


def millimetres(pdf):
    return round(float(re.search(rb"/MediaBox \[ ?0 0 ([\d.]+)", pdf.read_bytes())[1]) / 72 * 25.4)


def test_a_figure_is_as_wide_as_a_column_or_a_page(store, cli):
    pdf = write(store, [cell("i", "a", 1.0), cell("i", "b", 2.0)]).parent / "figures/ranking.pdf"
    assert millimetres(pdf) == 86
    cli("report", "mine", "--store", store, "--wide")
    assert millimetres(pdf) == 180


def test_display_names_go_to_readers_and_config_names_to_programs(store):
    cells = [cell("i", "a_b", 1 + x, params={"x": x}) for x in (1, 2)] + [cell("i", "plain", 9)]
    tables = write(store, cells, names={"a_b": "Our rule"}).parent / "tables"
    assert "1 & Our rule (x=1) & " in (tables / "ranking.tex").read_text()
    assert "Our rule & a\\_b & 2" in (tables / "methods.tex").read_text()
    variants = pl.read_csv(tables / "ranking.csv")["variant"]
    assert variants.to_list() == ["a_b x=1", "a_b x=2", "plain"]


@pytest.mark.parametrize("names", [{"a": "Same", "b": "Same"}, {"a": "b"}])
def test_display_names_never_merge_two_methods(store, names):
    page = write(store, [cell("i", "a", 1.0), cell("i", "b", 2.0)], names=names)
    assert "a is cheapest; b costs 100.0% more" in page.read_text()


def test_a_new_display_name_redraws_the_report_and_computes_nothing(store):
    options = {"store": store, "config_dir": KIT, "engine": "inline"}
    selsp.run_study("kit", "count=1", "lot=10", **options)
    again = selsp.run_study("kit", "count=1", "lot=10", "+method.fixed_lot._label_=Lots", **options)
    assert again.computed == 0
    assert "Lots meets its service target" in Path(again.report).read_text()


def test_an_interval_that_is_cut_short_ends_in_an_arrow(store):
    costs = {"steady": (10, 10), "close": (10.2, 10.3), "wild": (9, 13)}
    cells = [cell(f"i{n}", m, pair[n]) for m, pair in costs.items() for n in (0, 1)]
    figure = drawn(blocks_of(StudyReport(store_run(store, cells)), Picture)["ranking"])
    arrows = [line for line in figure.axes[0].lines if line.get_marker() in ("<", ">")]
    assert [(line.get_marker(), line.get_ydata()[0]) for line in arrows] == [("<", 2), (">", 2)]
    low, high = figure.axes[0].get_xlim()
    assert low < arrows[0].get_xdata()[0] < arrows[1].get_xdata()[0] < high
    assert [text.get_text() for text in figure.legends[0].texts] == ["interval goes on"]


@pytest.mark.parametrize("width", [PAPER.narrow, PAPER.wide])
def test_no_tick_labels_touch(store, width):
    """Long names leave little room, and costs from a third to 400 times need many ticks."""
    costs = {"a method with quite a long name": 3e6, "b": 3.1e6, "c": 9e6, "d": 1.2e9}
    cells = [cell(f"i{n}", m, cost * (1 + n / 50)) for m, cost in costs.items() for n in range(3)]
    cells += [cell(f"i{n}", "short", [1e6, 1.1e6], service=[[0.6, 0.61]]) for n in range(3)]
    pictures = blocks_of(StudyReport(store_run(store, cells)), Picture)
    assert pictures.keys() == {"ranking", "profiles"}
    for axes in (axes for picture in pictures.values() for axes in drawn(picture, width).axes):
        boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert len(boxes) > 1
        assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_a_method_that_under_serves_is_left_out_of_the_profiles(store):
    cells = [cell(i, m, [cost] * 2) for i in "ij" for m, cost in (("a", 10), ("b", 11))]
    cells += [cell(i, "short", [5, 5], service=[[0.62, 0.62]]) for i in "ij"]
    report = StudyReport(store_run(store, cells))
    picture, table = (blocks_of(report, kind)["profiles"] for kind in (Picture, Table))
    assert [text.get_text() for text in drawn(picture).legends[0].texts] == ["a", "b"]
    assert [(row["method"], row["best"]) for row in table.rows] == [("a", "100%"), ("b", "0%")]
    assert picture.caption.endswith("Left out for under-serving: 1 variant.")


@pytest.mark.slow
def test_every_table_and_figure_compiles(tmp_path):
    """pdfLaTeX has no Chinese letters, so that name is left out. XeLaTeX would take it."""
    awkward = [each for each in hostile_names() if HOSTILE[3] not in each.values()]
    awkward = [each | {"factors": "{}"} for each in awkward]
    awkward.append(cell("Café ~^|", "a*", "no plan: 5 < 6 ± 1 \N{MULTIPLICATION SIGN} 2, ε ≤ 0.1"))
    pages = write(tmp_path / "a", three_families()), write(tmp_path / "b", awkward)
    tables = [file for page in pages for file in page.parent.glob("tables/*.tex")]
    figures = [file for page in pages for file in page.parent.glob("figures/*.pdf")]
    body = [rf"\input{{{file.relative_to(tmp_path)}}}\clearpage" for file in tables]
    body += [rf"\includegraphics{{{file.relative_to(tmp_path)}}}\clearpage" for file in figures]
    head = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "paper.tex").write_text("\n".join([head, *body, r"\end{document}"]))
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    done = subprocess.run(
        command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE
    )
    assert done.returncode == 0, done.stdout[-2000:]
    assert int(re.search(rb"paper.pdf \((\d+) pages", done.stdout)[1]) >= len(body) > 30
