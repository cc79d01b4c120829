"""The paper's analysis on results whose answers are known."""

from itertools import product

import numpy as np
import polars as pl
import pytest
from scipy.stats import f_oneway

from selsp.analysis import job_shop


def results_of(rows):
    """Rows are (method, instance, cost or None, other columns)."""
    return pl.DataFrame(
        {"method": method, "instance": name, "seed": 0, "params": "{}", "cost": cost, **more}
        | {"status": "ok" if cost else "infeasible"}
        for method, name, cost, more in rows
    )


RESULTS = results_of(
    [
        *(("cbc", name, 10.0, {"cycle": 4.0, "setup_cost": 0.0}) for name in "abcd"),
        ("cpp", "a", 9.5, {"cycle": 5.0, "setup_cost": 0.0}),
        ("cpp", "b", 9.2, {"cycle": 4.4, "setup_cost": 0.0}),
        ("cpp", "c", 30.0, {"cycle": 12.0, "setup_cost": 0.0}),
        ("cpp", "d", None, {"cycle": None, "setup_cost": None}),
    ]
)


def test_differences_are_relative_to_the_baseline():
    differences = job_shop.relative_differences(RESULTS)
    assert differences["d_cost"].to_list() == pytest.approx([-0.05, -0.08, 2.0, None])
    assert differences["d_cycle"].to_list() == pytest.approx([0.25, 0.1, 2.0, None])
    assert differences["d_setup_cost"].null_count() == 4


def test_the_summary_counts_wins_among_the_solved():
    (row,) = job_shop.summary(RESULTS).to_dicts()
    figures = [row[name] for name in ("instances", "infeasible", "cheaper", "best", "worst")]
    assert figures == pytest.approx([4, 0.25, 2 / 3, -0.08, 2.0])


def test_one_factor_gives_scipys_one_way_analysis():
    groups = [[1.0, 2.0, 4.0], [3.0, 5.0], [6.0, 7.0, 9.0, 8.0]]
    rows = [(level, value) for level, group in enumerate(groups) for value in group]
    differences = pl.DataFrame(rows, schema=["net_utilisation", "d_cost"], orient="row")
    (row,) = job_shop.analysis_of_variance(differences).to_dicts()
    assert (row["f"], row["p"]) == pytest.approx(tuple(f_oneway(*groups)))


def test_a_balanced_design_gives_the_textbook_sums_of_squares():
    """Effects of +-3 and +-1, an interaction of +-2, and errors of +-1, on 8 observations."""
    rows = [(a, b, 3 * a + b + 2 * a * b + e) for a, b, e in product([-1.0, 1.0], repeat=3)]
    names = ["net_utilisation", "mean_setup_cost", "d_cost"]
    table = job_shop.analysis_of_variance(pl.DataFrame(rows, schema=names, orient="row"))
    assert table["effect"][2] == "net_utilisation x mean_setup_cost"
    assert table["sum_of_squares"].to_list() == pytest.approx([72, 8, 32])
    assert table["f"].to_list() == pytest.approx([36, 4, 16])
    assert table["significant"].to_list() == [True, False, True]


def test_missing_cells_do_not_pass_one_factors_effect_to_another():
    rng = np.random.default_rng(0)
    cells = [(0, 0)] * 30 + [(1, 1)] * 30 + [(0, 1), (1, 0)] * 4
    rows = [(a, b, 5 * a + rng.normal()) for a, b in cells]
    names = ["mean_setup_time", "net_utilisation", "d_cost"]
    table = job_shop.analysis_of_variance(pl.DataFrame(rows, schema=names, orient="row"))
    assert table.filter("significant")["effect"].to_list() == ["mean_setup_time"]


def test_too_little_data_gives_an_empty_analysis():
    assert job_shop.analysis_of_variance(job_shop.relative_differences(RESULTS)).is_empty()
    assert job_shop.summary(RESULTS.filter(method="cbc")).is_empty()
