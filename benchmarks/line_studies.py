"""The line's planning and scoring, under the last release and under the present code."""

from statistics import median

from benchmarks.ratio import Ratio
from benchmarks.release import RELEASE, Version, both

TWELVE_GROUPS = ("instances=random_1", "count=1")
FOUR_METHODS = "method=no_idle,run_clock,safety_stock,stochastic_annealing"

_STUDY = """
import os, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
import selsp
run = selsp.run_study("head_to_head", *sys.argv[1:], store="store", engine="inline", report=False)
assert run.results["cost"].count() == run.computed == 4
print(run.results["seconds"].sum())
"""


def measure() -> list[Ratio]:
    return [twelve_groups(), example()]


def _seconds(version: Version) -> float:
    """The cells' processor time, which leaves out compiling."""
    printed = version.run("python", "-c", _STUDY, *TWELVE_GROUPS, FOUR_METHODS).output
    return float(printed.splitlines()[-1])


def twelve_groups() -> Ratio:
    """The median of five turns each."""
    turns = [[_seconds(version) for version in both()] for _ in range(5)]
    before, after = map(median, zip(*turns, strict=True))
    name = f"four methods on 12 groups: time over {RELEASE}'s"
    return Ratio(name, after / before, f"{after:.1f} CPU s against {before:.1f}", at_most=1 / 3)


def example() -> Ratio:
    """The whole command. The quicker of two runs leaves out compiling."""
    before, after = (
        min(version.run("selsp", "plan", "example:line").cpu_seconds for _ in range(2))
        for version in both()
    )
    detail = f"{before:.1f} under {RELEASE}, which makes no steady wheel and tries no rule"
    return Ratio("selsp plan example:line: CPU seconds", after, detail, at_most=10)
