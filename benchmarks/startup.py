"""How long `selsp run` keeps a user waiting, beside the last release. It needs two idle cores."""

import tempfile
from collections.abc import Sequence
from statistics import median

from benchmarks.ratio import Ratio
from benchmarks.release import Version, both

SMALL = ("study=demo", "method=common_cycle,haessler")
"""Four cells that take a hundredth of a second each."""
RUNS = (
    ("the demo's first run, with compiling", (), 1, 45),
    ("the demo, compiled", (), 3, 15),
    ("a small study, compiled", SMALL, 3, 8),
)
"""Each has a name, its overrides, the number of timings that give its median, and its target."""
_COMPILE_BYTECODE = """
import compileall, selsp, selsp.flows
for package in (selsp, selsp.flows):
    compileall.compile_dir(package.__path__[0], quiet=1)
"""


def measure() -> list[Ratio]:
    """The versions take turns, so that a slow minute of the machine hits both."""
    ratios, versions = [], both()
    for version in versions:
        version.run("python", "-c", _COMPILE_BYTECODE)  # As an installer does.
    with tempfile.TemporaryDirectory() as caches:
        for name, study, count, target in RUNS:
            turns = [[_seconds(each, study, caches) for each in versions] for _ in range(count)]
            then, now = map(median, zip(*turns, strict=True))
            detail = f"{now / then:.2f} of the release's {then:.1f} s"
            ratios.append(Ratio(f"{name}, s", now, detail, at_most=target))
    return ratios


def _seconds(version: Version, study: Sequence[str], caches: str) -> float:
    """A run on Ray, with a new store and a report. A version's first fills its empty cache."""
    env = {"SELSP_CACHE_DIR": f"{caches}/{version.name}"}
    return version.run("selsp", "run", *study, "engine.workers=2", env=env).seconds
