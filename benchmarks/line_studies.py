"""The line's planning and scoring, under the last release and under the present code.

All of `head_to_head` takes over an hour under the release. So a fixed sample of its plants stands
for it, each weighted by the number of plants that are like it. It takes about a quarter of an hour.
"""

import json
from collections.abc import Sequence
from statistics import fmean, geometric_mean, median
from typing import Any, NamedTuple

import selsp
from benchmarks.ratio import Ratio
from benchmarks.release import RELEASE, Version, both
from selsp.line import Plan, Plant

TWELVE_GROUPS = ("instances=random_1", "count=1")
FOUR_METHODS = "method=no_idle,run_clock,safety_stock,stochastic_annealing"
SAMPLE = {
    ("instances=bomberger_random", "names=[bom3]", "dispersions=[100]"): 8,
    TWELVE_GROUPS: 12,
    ("instances=random_2", "count=1"): 12,
}
"""The four company templates count with the random plants, which they resemble."""

_STUDY = """
import json, os, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
import selsp
run = selsp.run_study("head_to_head", *sys.argv[1:], store="store", engine="inline", report=False)
cells = selsp.query("SELECT method, plan FROM plans", "store")
assert len(cells) == run.computed
plant = selsp.query("SELECT plant FROM instances", "store").item()
print(json.dumps([run.results["seconds"].sum(), plant, cells.rows()]))
"""


class Cells(NamedTuple):
    """The methods on one plant. A cell's processor time leaves out compiling.

    The versions draw different demand, so the present code scores the plans of both.
    """

    seconds: float
    costs: dict[str, float]
    """By method, as the geometric mean of its variants."""
    service_gap: float
    """The most by which any product misses its target."""


def measure() -> list[Ratio]:
    return [twelve_groups(), *head_to_head([compared(plant) for plant in SAMPLE]), example()]


def compared(overrides: Sequence[str]) -> list[Cells]:
    """Under the release, and under the present code."""
    return [_cells(version, overrides) for version in both()]


def _study(version: Version, overrides: Sequence[str]) -> list[Any]:
    """The cells' seconds, the plant, and each cell's method and plan."""
    return json.loads(version.run("python", "-c", _STUDY, *overrides).output.splitlines()[-1])


def _cells(version: Version, overrides: Sequence[str]) -> Cells:
    seconds, text, plans = _study(version, overrides)
    plant = Plant.model_validate_json(text)
    scores = [(name, selsp.simulate(plant, Plan.model_validate_json(plan))) for name, plan in plans]
    costs = {m: geometric_mean(score.cost for own, score in scores if own == m) for m, _ in plans}
    return Cells(seconds, costs, min(score.service_gap for _, score in scores))


def twelve_groups() -> Ratio:
    """The median of five turns each."""
    overrides = [*TWELVE_GROUPS, FOUR_METHODS]
    turns = [[_study(version, overrides)[0] for version in both()] for _ in range(5)]
    before, after = map(median, zip(*turns, strict=True))
    name = f"four methods on 12 groups: time over {RELEASE}'s"
    return Ratio(name, after / before, f"{after:.1f} CPU s against {before:.1f}", at_most=1 / 3)


def head_to_head(plants: Sequence[Sequence[Cells]]) -> list[Ratio]:
    """From what `compared` gives for each plant of the sample."""
    sides, weights = list(zip(*plants, strict=True)), list(SAMPLE.values())
    minutes = [sum(weights) * fmean([c.seconds for c in side], weights) / 60 for side in sides]
    worst = [100 * min(cells.service_gap for cells in side) for side in sides]
    named = [(new.costs[m] / old.costs[m], m) for old, new in plants for m in old.costs]
    costs = [ratio for ratio, _ in named]
    return [
        Ratio(
            f"head_to_head, from {len(plants)} plants: time over {RELEASE}'s",
            minutes[1] / minutes[0],
            f"{minutes[1]:.0f} CPU minutes against {minutes[0]:.0f}",
            at_most=20 / 72,
        ),
        Ratio(
            f"the same: cost over {RELEASE}'s, for the method and plant where it is highest",
            max(costs),
            f"{max(named)[1]}; the median of {len(costs)} is {median(costs):.4f}, and the least "
            f"{min(costs):.4f}",
            at_most=1.005,
        ),
        Ratio(
            "the same: the worst product's service, in points over its target",
            worst[1],
            f"{worst[0]:.2f} under {RELEASE}",
            at_least=-1,
        ),
    ]


def example() -> Ratio:
    """The whole command. The quicker of two runs leaves out compiling."""
    before, after = (
        min(version.run("selsp", "plan", "example:line").cpu_seconds for _ in range(2))
        for version in both()
    )
    detail = f"{before:.1f} under {RELEASE}, which makes no steady wheel and tries no rule"
    return Ratio("selsp plan example:line: CPU seconds", after, detail, at_most=10)
