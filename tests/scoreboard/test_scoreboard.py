"""The scoreboard's data, verdicts, page and command."""

import pkgutil

import pytest
import yaml

from selsp import InputError
from selsp.experiment.config.catalogue import Catalogue
from selsp.scoreboard import published
from selsp.scoreboard.published import Tolerance, read_papers
from selsp.scoreboard.scores import score_published, scoreboard_page, scoreboard_studies
from selsp.scoreboard.text import figure_table
from selsp.scoreboard.verdicts import verdict_counts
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

    def write(*checks, file="paper", source="A | B (2000)"):
        content = {"source": source, "checks": list(checks)}
        (tmp_path / f"{file}.yaml").write_text(yaml.safe_dump(content, sort_keys=False))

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
    assert "| A \\| B (2000) | 2 | 0 | 1 | 0 | 1 |" in page
    assert (
        "- Table 1: Costs. **In part** (1 of 3). For far we get 97.9, not 100. Rounding. "
        "Not all is checked: Our results do not give this figure.\n"
        "- 2: Times. **Cannot be checked**. Other hardware.\n"
    ) in page
    assert "near" not in page


def test_the_page_names_the_furthest_miss_and_gives_a_shared_cause_once(store, publish):
    check = COSTS | {"figures": {"far": 100, "near": 80}}
    publish(check, check | {"table": "Table 2"})
    page = scoreboard_page(score_published(store_run(store, CELLS).store))
    assert page.endswith(
        "- Table 1: Costs. **Not reproduced**. For near we get 102, not 80. Rounding.\n"
        "- Table 2: Costs. **Not reproduced**. For near we get 102, not 80. "
        "The cause is as for Table 1.\n"
    )


def test_the_headline_counts_checks_by_paper_whatever_their_length(store, publish):
    groups = (["near"], ["near", "absent"], ["near", "far"], ["far", "absent"], ["absent"])
    publish(*(COSTS | {"figures": dict.fromkeys(labels, 100)} for labels in groups))
    publish(COSTS | {"figures": {"near": 101}}, file="more", source="A | B (2000), its appendix")
    publish(COSTS | {"figures": {"far": 50}}, file="rival", source="C (2001), a reply")
    scores = score_published(store_run(store, CELLS).store)
    assert verdict_counts(scores).rows() == [
        ("A | B (2000)", 6, 2, 2, 1, 1),
        ("C (2001)", 1, 0, 0, 1, 0),
        ("All", 7, 2, 2, 2, 1),
    ]
    assert "Of 7 checks against the papers, we reproduce 2 in full" in scoreboard_page(scores)


@pytest.mark.parametrize(
    ("rival", "outcome"), [(103, 1), (102.003, 0.5), (102, 0.5), (101.997, 0.5), (101, 0)]
)
def test_a_negligible_lead_is_neither_a_win_nor_a_loss(store, publish, rival, outcome):
    sql = f"SELECT instance AS figure, cost AS ours, {rival} AS rival FROM results"
    publish(*(COSTS | {"sql": sql, "figures": {"near": claim}} for claim in (True, False)))
    scores = score_published(store_run(store, CELLS).store)
    assert scores["ours"].to_list() == [outcome, outcome]
    assert (scores["verdict"] == "reproduced").to_list() == [outcome == 1, outcome == 0]
    assert (figure_table(scores)["ours"][0] == "a tie") == (outcome == 0.5)


def test_a_threshold_of_our_own_shows_the_figures_and_gives_no_verdict(store, publish):
    publish(COSTS | {"own_threshold": "We chose 2%.", "figures": {"near": 100, "far": 100}})
    scores = score_published(store_run(store, CELLS).store)
    assert {*scores["verdict"], *scores["check_verdict"]} == {"cannot be checked"}
    assert "We chose 2%." in scoreboard_page(scores)
    assert scores["ours"].to_list() == [102, 97.9]


def test_findings_hold_or_not_whatever_the_tolerance(store, publish):
    sql = "SELECT instance AS figure, cost > 100 AS ours FROM results"
    figures = {"near": True, "far": True}
    publish(COSTS | {"sql": sql, "figures": figures, "tolerance": {"absolute": 5}})
    scores = score_published(store_run(store, CELLS).store)
    assert scores["verdict"].to_list() == ["reproduced", "differs"]
    assert figure_table(scores).select("published", "ours").row(1) == ("true", "false")


def test_a_function_gets_its_study(store, publish):
    cells = [cell("i", m, c, family="jobshop") for m, c in (("cbc", 10.0), ("cpp", 9.0))]
    function = {"sql": None, "function": "selsp.scoreboard.job_shop.cost_findings"}
    publish(COSTS | function | {"figures": {"largest saving by CPP, non-delay": 0.1}})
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


def test_no_tolerance_lets_zero_or_the_opposite_sign_pass():
    wide = Tolerance(absolute=5)
    assert [wide.allows(4, ours) for ours in (-1, 0, 1, 3, 9)] == [False, False, False, True, False]
    assert [wide.allows(0, ours) for ours in (4, 6)] == [True, False]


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
    assert out.split()[-5:] == ["1", "0", "0", "0", "1"]
    assert "no run of the study" in (tmp_path / "page.md").read_text()
    small = ["instances=elsp_published", "names=[three_items]", "method=common_cycle"]
    out, _ = cli("scoreboard", "--store", store, "engine=inline", "report=false", *small)
    assert out.split()[-7:] == ["All", "1", "1", "0", "0", "0", "1"]
    assert "a partial run of elsp_published" in (store / "reports" / "scoreboard.md").read_text()


def test_the_page_links_to_a_table_of_every_figure(store, tmp_path, publish, cli):
    publish(COSTS)
    store_run(store, CELLS)
    page, figures = tmp_path / "page.md", tmp_path / "data" / "all figures.csv"
    cli("scoreboard", "--stored", "--store", store, "--out", page, "--figures", figures)
    assert "(data/all%20figures.csv)" in page.read_text()
    assert figures.read_text().splitlines()[1:3] == [
        "A | B (2000),Table 1,Costs,near,100.0,102.0,2%,reproduced",
        "A | B (2000),Table 1,Costs,far,100.0,97.9,2%,differs",
    ]


@pytest.mark.parametrize(
    "arguments",
    [["study=demo"], ["store=x"], ["--stored", "seed=1"], ["--out", "x", "--figures", "x"]],
)
def test_the_command_refuses_overrides_that_cannot_apply(store, cli, arguments):
    assert cli("scoreboard", "--store", store, *arguments, code=2)[1].startswith("Error:")
    assert not store.exists()
