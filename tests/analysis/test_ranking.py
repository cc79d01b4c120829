"""The report's statistics, against SciPy and by hand."""

import numpy as np
import polars as pl
import pytest
from scipy import stats

from selsp.analysis.effects import factor_effects, parameter_effects
from selsp.analysis.profiles import profile_table
from selsp.analysis.standings import Standings
from selsp.analysis.stored_run import contests
from selsp.report.study.sections.ranking import verdict
from tests.made_up import cell, store_run

NO_PLAN = "no plan"


@pytest.fixture
def judge(store):
    def standings_of(cells):
        run = store_run(store, cells)
        (contest,) = contests(run.cells)
        return Standings(run, contest, "", "")

    return standings_of


def grid(**costs):
    return [cell(f"i{i}", name, c) for name, row in costs.items() for i, c in enumerate(row)]


def by_variant(table):
    return {row["variant"]: row for row in table.iter_rows(named=True)}


def test_instances_are_paired_on_the_logarithm_of_cost(judge):
    rng = np.random.default_rng(1)
    cheap = rng.lognormal(5, 2, 12)
    dear = cheap * rng.lognormal(0.05, 0.03, 12)
    table = judge(grid(dear=dear, cheap=cheap)).ranking.table
    interval = stats.ttest_rel(np.log(dear), np.log(cheap)).confidence_interval()
    assert table.select("rank", "variant").rows() == [(1, "cheap"), (2, "dear")]
    expected = [stats.gmean(dear / cheap) - 1, *np.expm1(interval)]
    assert table.select("over_leader", "low", "high").row(1) == pytest.approx(expected, abs=1e-8)


def test_one_large_instance_does_not_decide(judge):
    assert judge(grid(a=[1, 1, 1000], b=[2, 2, 900])).ranking.leader == "a"


def test_one_instance_is_paired_on_its_replications(judge):
    cheap, dear = [10.0, 30.0, 20.0, 40.0], [11.0, 31.5, 20.5, 41.0]
    standings = judge(grid(dear=[dear], cheap=[cheap], exact=[27.0], once=[[26.5]]))
    rows = by_variant(standings.ranking.table)
    for name, costs in (("dear", dear), ("exact", [27.0] * 4)):
        interval = np.array(stats.ttest_rel(costs, cheap).confidence_interval()) / 25
        assert [rows[name]["low"], rows[name]["high"]] == pytest.approx(interval)
    assert (rows["once"]["over_leader"], rows["once"]["low"]) == (0.06, None)
    assert verdict(standings).startswith("cheap is cheapest; dear costs 4.0% more (95%")


def test_a_lead_within_sampling_error_is_called_so(judge):
    assert "not beyond sampling error" in verdict(judge(grid(a=[10, 10, 10], b=[9, 10, 12])))


def test_losing_on_every_instance_is_no_tie(judge):
    standings = judge(grid(a=[10, 10], b=[11, 15]))
    row = standings.ranking.table.row(1, named=True)
    assert (row["dearer"], row["low"] < 0) == (2, True)
    assert verdict(standings).startswith("a is cheapest; b costs 28.5% more")


def test_exact_costs_have_no_interval_and_can_tie(judge):
    standings = judge(grid(a=[5.0], b=[5.0 + 1e-13], c=[6.0]))
    table = standings.ranking.table.select("rank", "over_leader", "low")
    assert table.rows() == [(1, 0, None), (1, 0, None), (3, 0.2, None)]
    assert verdict(standings) == "a and b tie for the lowest cost."


def test_skipping_a_dear_instance_gains_nothing(judge):
    ranking = judge(grid(skips=[11, 11, 11, NO_PLAN], solves=[10, 10, 10, 500])).ranking
    assert ranking.common == ["i0", "i1", "i2"]
    table = ranking.table.select("variant", "solved", "cost", "over_leader")
    assert table.rows() == [("solves", 4, 10, 0), ("skips", 3, 11, 0.1)]


def test_a_method_that_solves_few_has_no_rank_and_costs_the_others_nothing(judge):
    costs = {"picky": [5, NO_PLAN, NO_PLAN], "a": [10, 20, 30], "b": [11, 22, 33]}
    ranking = judge(grid(**costs, never=[NO_PLAN] * 3)).ranking
    assert len(ranking.common) == 3
    assert ranking.table.select("variant", "rank", "over_leader").rows() == [
        *[("a", 1, 0), ("b", 2, 0.1)],
        *[("picky", None, -0.5), ("never", None, None)],
    ]


def test_an_instance_that_costs_nothing_is_left_out(judge):
    ranking = judge(grid(a=[0, 10, 20], b=[1, 11, 22])).ranking
    assert (ranking.costless, ranking.table["over_leader"].to_list()) == (1, [0, 0.1])


def test_no_method_wins_by_under_serving(judge):
    standings = judge(
        [
            cell("i", "mean", [8, 8, 8], service=[[0.940, 0.941, 0.942]]),
            cell("i", "skewed", [9, 9, 9], service=[[0.90, 0.91, 0.90], [1, 1, 1]]),
            cell("i", "noisy", [10, 10, 10], service=[[0.90, 0.93, 0.96]]),
            cell("i", "near", [11, 11, 11], service=[[0.948, 0.948, 0.948]]),
        ]
    )
    assert standings.under_serving == {"mean", "skewed"}
    assert standings.ranking.table.select("variant", "rank").rows() == [
        *[("noisy", 1), ("near", 2)],
        *[("mean", None), ("skewed", None)],
    ]
    assert standings.ratios["ratio"].to_list() == pytest.approx([0.8, 0.9, 1, 1.1])


def test_nothing_is_ranked_if_all_under_serve(judge):
    standings = judge([cell("i", "a", [1, 1], service=[[0.5, 0.5]])])
    assert verdict(standings) == (
        "No method meets its service target, so none is ranked. "
        "a costs least, and serves 50.0% against a target of 95.0%."
    )


def test_the_interval_of_service_pools_instances_as_welch_does(judge):
    first, second = np.array([0.94, 0.95, 0.97]), np.array([0.90, 0.99, 0.95, 0.93])
    cells = [cell(f"i{len(s)}", "a", [1] * len(s), service=[list(s)]) for s in (first, second)]
    low, high = stats.ttest_ind(first / 2, -second / 2, equal_var=False).confidence_interval()
    row = judge(cells).service.row(0, named=True)
    assert (row["service"], row["service_ci"]) == pytest.approx(
        [(low + high) / 2, (high - low) / 2]
    )


def test_a_profile_counts_unsolved_instances(judge):
    table = profile_table(judge(grid(a=[100, 100, 103, 150], b=[100, NO_PLAN, 100, 100])).ratios)
    assert table.rows() == [("a", 0.5, 0.5, 0.75, 0.75, 0.5), ("b", 0.75, 0.75, 0.75, 0.75, 0)]


def test_factor_effects_by_hand(judge):
    cells = [
        cell(f"i{n}", method, cost, factors={"load": n / 10, "kind": "xy"[n % 2], "same": 1})
        for n in range(8)
        for method, cost in (("a", 10), ("b", 10 * (1.1, 1.6)[n % 2]))
    ]
    effects = factor_effects(judge(cells).ratios).filter(variant="b")
    quartiles = ["0 to 0.1", "0.2 to 0.3", "0.4 to 0.5", "0.6 to 0.7"]
    assert effects["level"].to_list() == ["x", "y", *quartiles]
    assert effects["over_best"].to_list() == pytest.approx([0.1, 0.6, *[1.76**0.5 - 1] * 4])


def test_parameter_effects_use_only_instances_solved_at_every_setting(judge):
    cells = [cell("i", "m", x * y, params={"x": x, "y": y}) for x in (1, 2) for y in (1, 9)]
    cells += [
        cell("j", "m", NO_PLAN if x == 1 else 5, params={"x": x, "y": y})
        for x in (1, 2)
        for y in (1, 9)
    ]
    effects = parameter_effects(judge(cells).ratios).with_columns(pl.col("over_best").round(9))
    assert effects.select("factor", "level", "over_best", "instances").rows() == [
        *[("x", "1", 2, 1), ("x", "2", 5, 1)],
        *[("y", "1", round(2**0.5 - 1, 9), 1), ("y", "9", round(9 * 2**0.5 - 1, 9), 1)],
    ]


def test_methods_meet_only_on_the_same_instances_of_one_family(store):
    cells = [
        cell("i", "a", 1, params={"x": 1, "fixed": 0}),
        cell("j", "a", 1, params={"x": 1, "fixed": 0}, generator="more"),
        cell("k", "a", 1, params={"x": 2, "fixed": 0}, generator="other"),
        cell("l", "a", 1, params={"x": 1, "fixed": 0}, family="jobshop"),
    ]
    found = contests(store_run(store, cells).cells)
    assert [(c.family, c.generators, set(c.cells["variant"])) for c in found] == [
        ("line", ("plants", "more"), {"a x=1"}),
        ("line", ("other",), {"a x=2"}),
        ("jobshop", ("plants",), {"a x=1"}),
    ]
