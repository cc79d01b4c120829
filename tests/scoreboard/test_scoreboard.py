"""The scoreboard's data, verdicts, page and command."""

import pkgutil

import pytest
import yaml

from selsp import InputError
from selsp.experiment.config.catalogue import Catalogue
from selsp.scoreboard import published
from selsp.scoreboard.published import Tolerance, read_papers
from selsp.scoreboard.scores import score_published, scoreboard_page, scoreboard_studies
from selsp.store.store import Store
from tests.made_up import cell, store_run

COSTS = {
    "table": "Table 1",
    "what": "Costs",
    "study": "mine",
    "sql": "SELECT instance AS figure, cost AS ours FROM results",
    "tolerance": {"relative": 0.02},
    "figures": {"near": 100, "far": 100, "absent": 100},
    "why": "Rounding.",
}
CELLS = [cell("near", "m", 102.0), cell("far", "m", 97.9)]


@pytest.fixture
def publish(tmp_path, monkeypatch):
    """Put these checks in the place of data/published."""
    monkeypatch.setattr(published, "PUBLISHED", tmp_path)

    def write(*checks):
        content = {"source": "A | B (2000)", "checks": list(checks)}
        (tmp_path / "paper.yaml").write_text(yaml.safe_dump(content, sort_keys=False))

    return write


def test_the_shipped_checks_name_studies_and_functions_that_exist():
    functions = {check.function for paper in read_papers().values() for check in paper.checks}
    assert all(callable(pkgutil.resolve_name(name)) for name in functions - {None})
    assert set() < set(scoreboard_studies()) <= set(Catalogue().files("study"))


def test_the_three_verdicts(store, publish):
    publish(COSTS, {"table": 2, "what": "Times", "unchecked": "Other hardware."})
    store_run(store, [cell("near", "m", 5.0)], study="other")
    scores = score_published(store_run(store, CELLS).store)
    assert scores.select("figure", "ours", "verdict", "why", "partial").rows() == [
        ("near", 102, "reproduced", None, None),
        ("far", 97.9, "differs", "Rounding.", None),
        ("absent", None, "cannot be checked", "Our results do not give this figure.", None),
        ("all", None, "cannot be checked", "Other hardware.", None),
    ]
    page = scoreboard_page(scores)
    assert "| A \\| B (2000) | 1 | 1 | 2 | 0 |" in page
    assert "| far | **differs** | 100 | 97.9 | -2.10% |" in page
    assert "Tolerance: 2%. Why ours differs: Rounding." in page


def test_findings_hold_or_not_whatever_the_tolerance(store, publish):
    sql = "SELECT instance AS figure, cost > 100 AS ours FROM results"
    figures = {"near": True, "far": True}
    publish(COSTS | {"sql": sql, "figures": figures, "tolerance": {"absolute": 5}})
    scores = score_published(store_run(store, CELLS).store)
    assert scores["verdict"].to_list() == ["reproduced", "differs"]
    assert "| far | **differs** | true | false |" in scoreboard_page(scores)


def test_a_function_gets_its_study(store, publish):
    cells = [cell("i", m, c, family="jobshop") for m, c in (("cbc", 10.0), ("cpp", 9.0))]
    function = {"sql": None, "function": "selsp.scoreboard.job_shop.cost_findings"}
    publish(COSTS | function | {"figures": {"largest saving by CPP": 0.1}})
    assert score_published(store_run(store, cells).store)["ours"].item() == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("options", "verdict", "column", "words"),
    [
        ({"study": "other"}, "cannot be checked", "why", "no run of the study mine"),
        ({"size": "smoke"}, "cannot be checked", "why", "smoke size"),
        ({"finished": 1}, "reproduced", "partial", "1 of 2 cells finished"),
        ({"overrides": "store=x count=2 seed=1"}, "reproduced", "partial", "run with count=2"),
    ],
)
def test_less_than_the_whole_study_is_marked(store, publish, options, verdict, column, words):
    publish(COSTS)
    first = score_published(store_run(store, CELLS, **options).store).row(0, named=True)
    assert first["verdict"] == verdict
    assert words in first[column]


@pytest.mark.parametrize(
    ("sql", "words"),
    [
        ("SELECT 'a' AS figure, costs AS ours FROM results", "Unknown column 'costs'"),
        ("SELECT method AS figure, cost AS ours FROM results", "gives 'm' more than once"),
    ],
)
def test_a_faulty_query_passes_nothing(store, publish, sql, words):
    publish(COSTS | {"sql": sql})
    scores = score_published(store_run(store, CELLS).store)
    assert set(scores["verdict"]) == {"cannot be checked"}
    assert words in scores["why"][0]


def test_a_tolerance_includes_its_edge_and_no_more():
    tolerance = Tolerance(absolute=0.003)
    assert [tolerance.allows(0.95, ours) for ours in (0.947, 0.953, 0.95301)] == [True, True, False]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"tolerance": None}, "needs a tolerance"),
        ({"tolerance": {"relative": 1, "absolute": 1}}, "either relative or absolute"),
        ({"unchecked": "too"}, "exactly one of"),
        ({"study": None}, "needs the study"),
        ({"figures": {}}, "lists no figures"),
        ({"sql": None, "function": "os.getcwd"}, "function"),
        ({"tolerence": 1}, "tolerence"),
    ],
)
def test_faulty_data_is_refused(store, publish, change, words):
    publish(COSTS | change)
    with pytest.raises(InputError, match=f"(?s)paper.yaml.*{words}"):
        score_published(Store(store))


def test_the_command_runs_the_studies_unless_told_not_to(store, tmp_path, publish, cli):
    sql = "SELECT instance AS figure, cost AS ours FROM results"
    publish(COSTS | {"study": "elsp_published", "sql": sql, "figures": {"three_items": 124.41}})
    out, _ = cli("scoreboard", "--stored", "--store", store, "--out", tmp_path / "page.md")
    assert out.split()[-5:] == ["paper", "0", "0", "1", "0"]
    assert "no run of the study" in (tmp_path / "page.md").read_text()
    small = ["instances=elsp_published", "names=[three_items]", "method=common_cycle"]
    out, _ = cli("scoreboard", "--store", store, "engine=inline", "report=false", *small)
    assert out.split()[-5:] == ["paper", "1", "0", "0", "1"]
    assert "| three_items | reproduced |" in (store / "reports" / "scoreboard.md").read_text()


@pytest.mark.parametrize("arguments", [["study=demo"], ["store=x"], ["--stored", "seed=1"]])
def test_the_command_refuses_overrides_that_cannot_apply(store, cli, arguments):
    assert cli("scoreboard", "--store", store, *arguments, code=2)[1].startswith("Error:")
    assert not store.exists()
