import polars as pl

from selsp.scoreboard.quasi_fixed import findings
from selsp.scoreboard.ties import FAILS, HOLDS, TIED

AS_PUBLISHED = {
    ("no_idle", None): (100, 0.10),
    ("cycle_clock", None): (104, 0.09),
    ("run_clock", None): (103, 0.08),
    ("bounded_runs", 0.1): (110, 0.05),
    ("bounded_cycle", 0.1): (112, 0.06),
    ("overproduce", 0.1): (105, 0.05),
    ("bounded_runs", 0.2): (102, 0.07),
    ("bounded_cycle", 0.2): (102, 0.075),
    ("overproduce", 0.2): (101, 0.07),
    ("bounded_runs", 0.4): (100.2, 0.10),
    ("bounded_cycle", 0.4): (99.8, 0.10),
    ("overproduce", 0.4): (100, 0.10),
}
THREE_LEADS = "g: the curve of 3 lies under those of 1 and 2"


def outcomes(changes):
    rows = [(*variant, *figures) for variant, figures in (AS_PUBLISHED | changes).items()]
    results = pl.DataFrame(rows, ["method", "epsilon", "cost_at_target", "cycle_cv"], orient="row")
    same = {"generator": "g", "instance": "i", "status": "ok", "seed": 0}
    return findings(results.with_columns(**{name: pl.lit(value) for name, value in same.items()}))


def changed(changes):
    before = outcomes({})
    return {name: found for name, found in outcomes(changes).items() if found != before[name]}


def test_the_published_picture_holds():
    assert {name for name, found in outcomes({}).items() if found != HOLDS} == {
        "g: the curve of 2 lies under that of 1",
        "g: at epsilon 0.1, 1 to 3 are cheaper and steadier than 4 and 5",
        "g: at epsilon 0.4, 1 to 3 are cheaper and steadier than 4 and 5",
    }


def test_curves_are_compared_at_equal_variation_not_at_equal_epsilon():
    # At 0.05, where strategy 1 begins, this curve has come down to 106.
    assert not changed({("overproduce", 0.1): (116, 0.01)})


def test_curves_that_cross_or_never_part_tie():
    assert changed({("overproduce", 0.1): (111, 0.05)}) == {THREE_LEADS: TIED}
    near = {("overproduce", 0.1): (109.9, 0.05), ("overproduce", 0.2): (101.9, 0.07)}
    assert changed(near) == {THREE_LEADS: TIED}


def test_each_departure_fails_its_own_finding():
    above = {("overproduce", 0.1): (113, 0.05), ("overproduce", 0.2): (102, 0.07)}
    assert changed(above) == {THREE_LEADS: FAILS}
    assert changed({("overproduce", 0.2): (98, 0.07)}) == {"g: strategy 6 is cheapest": TIED}
    assert changed({("run_clock", None): (103, 0.11)}) == {
        "g: 4 and 5 are dearer and steadier than 6": FAILS,
        "g: 5 is cheaper and steadier than 4": FAILS,
    }
