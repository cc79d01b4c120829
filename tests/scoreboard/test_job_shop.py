"""The job-shop paper's findings on results that are made to fit them, or not to."""

from itertools import product

import polars as pl
import pytest

from selsp.scoreboard import job_shop
from selsp.scoreboard.published import read_papers

MEASURES = ["cost", "cycle", "setup_cost", "wip_cost", "stock_cost", "throughput_scv"]
AS_PUBLISHED = [
    (0.92, 1.1, 0.9, 0.7, 0.95, 0.05),
    (0.95, 1.2, 0.8, 0.8, 1.1, 0.05),
    (0.98, 1.4, 0.7, 0.9, 1.3, 0.2),
    (1.30, 1.9, 0.5, 1.4, 1.8, 0.05),
    (5.00, 8.0, 0.1, 6.0, 7.0, 0.05),
]


def results(rows, method="cpp"):
    """Each row is one instance's figures, over CBC's."""
    same = {"seed": 0, "params": "{}", "status": "ok"}
    ours = [same | row | {"instance": str(n), "method": method} for n, row in enumerate(rows)]
    bases = [row | dict.fromkeys(MEASURES, 1.0) | {"method": "cbc"} for row in ours]
    return pl.DataFrame(ours + bases)


def shaped(method="cpp", **first):
    rows = [dict(zip(MEASURES, row, strict=True)) for row in AS_PUBLISHED]
    return results([rows[0] | first, *rows[1:]], method)


def failed(table):
    found = job_shop.pattern_findings(table) | job_shop.build_up_findings(table)
    return {label.rpartition(",")[0] for label, outcome in found.items() if outcome != 1}


def test_the_published_picture_passes_under_the_published_labels():
    assert not failed(shaped())
    both = pl.concat([shaped(), shaped("cpp_active").filter(method="cpp_active")])
    for check in read_papers()["job-shop"].checks:
        name = (check.function or "").rpartition(".")[2]
        if name.endswith("findings"):
            assert set(getattr(job_shop, name)(both)) == set(check.figures)


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        ({"cycle": 1.001}, "the cycle always exceeds the mean review period"),
        ({"cost": 0.9999}, "CPP is cheaper in most instances"),
        ({"throughput_scv": 1.2}, "throughput times always vary less"),
        ({"setup_cost": 1.1}, "setups always cost less"),
        ({"setup_cost": 0.2}, "setup cost falls with the cycle"),
        ({"wip_cost": 1.9}, "work in process rises with the cycle"),
        ({"stock_cost": 1.05}, "it is sometimes lower below a 30% longer cycle"),
    ],
)
def test_each_departure_fails_its_own_finding(change, finding):
    assert failed(shaped(**change)) == {finding}


def test_the_shares_by_hand():
    assert list(job_shop.cost_findings(shaped()).values())[:4] == pytest.approx([0.6, 0, 0.08, 4])
    assert list(job_shop.tail_findings(shaped()).values()) == pytest.approx([0.2, 0.8])


@pytest.mark.parametrize(("slope", "outcome"), [(0.2, 1), (-0.2, 0), (0.001, 0.5)])
def test_a_significant_effect_counts_only_in_the_papers_direction(slope, outcome):
    rows = [
        {"net_utilisation": load, "configuration": shop, "cost": 1 + slope * load + noise}
        for load, shop, noise in product((0, 1), (1, 2, 3), (-1e-5, 1e-5))
    ]
    effects = job_shop.significant_effects(results(rows).fill_null(1.0))
    assert effects == {"net_utilisation, non-delay": outcome, "configuration, non-delay": False}
