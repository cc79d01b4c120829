import polars as pl

from selsp.scoreboard.quasi_fixed import findings

AS_PUBLISHED = {
    ("no_idle", None): (100, 0.10),
    ("cycle_clock", None): (104, 0.09),
    ("run_clock", None): (103, 0.08),
    ("bounded_runs", 0.1): (110, 0.05),
    ("bounded_cycle", 0.1): (112, 0.06),
    ("overproduce", 0.1): (105, 0.05),
    ("bounded_runs", 0.4): (100.2, 0.10),
    ("bounded_cycle", 0.4): (99.8, 0.10),
    ("overproduce", 0.4): (100, 0.10),
}


def failed(cells):
    rows = [(*variant, *figures) for variant, figures in cells.items()]
    results = pl.DataFrame(rows, ["method", "epsilon", "cost", "cycle_cv"], orient="row")
    same = {"generator": "g", "instance": "i", "status": "ok", "idle_time": 0, "repeated_groups": 0}
    same |= {"service": 0.95, "service_target": 0.95}
    found = findings(results.with_columns(**{name: pl.lit(value) for name, value in same.items()}))
    assert len(found) == 6
    return {finding for finding, holds in found.items() if not holds}


def test_the_published_picture_passes():
    assert not failed(AS_PUBLISHED)


def test_each_departure_fails_its_own_finding():
    assert failed(AS_PUBLISHED | {("overproduce", 0.1): (113, 0.05)}) == {
        "g: 3 is cheaper than 1 and 2"
    }
    assert failed(AS_PUBLISHED | {("overproduce", 0.1): (98, 0.05)}) == {
        "g: strategy 6 is cheapest",
        "g: a tight epsilon is dearer and steadier",
    }
    assert failed(AS_PUBLISHED | {("run_clock", None): (103, 0.11)}) == {
        "g: 4 and 5 are dearer and steadier than 6",
        "g: 5 is cheaper and steadier than 4",
    }
