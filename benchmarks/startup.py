"""How long `selsp run` keeps a user waiting, beside the last release. It needs two idle cores."""

import tempfile

from benchmarks.ratio import Ratio
from benchmarks.release import Version, both

SMALL = ("study=demo", "method=common_cycle,haessler")
"""Four cells that take a hundredth of a second each."""
RUNS = (
    ("the demo's first run, with compiling", (), 45),
    ("the demo, compiled", (), 15),
    ("a small study, compiled", SMALL, 8),
)
_COMPILE_BYTECODE = """
import compileall, selsp, selsp.flows
for package in (selsp, selsp.flows):
    compileall.compile_dir(package.__path__[0], quiet=1)
"""


def measure() -> list[Ratio]:
    before, after = map(_seconds, both())
    return [
        Ratio(f"{name}, s", now, f"{now / then:.2f} of the release's {then:.1f} s", at_most=target)
        for (name, _, target), then, now in zip(RUNS, before, after, strict=True)
    ]


def _seconds(version: Version) -> list[float]:
    """Each run is on Ray, with a new store and a report. The first fills an empty cache."""
    version.run("python", "-c", _COMPILE_BYTECODE)  # As an installer does.
    with tempfile.TemporaryDirectory() as cache:
        env = {"SELSP_CACHE_DIR": cache}
        return [
            version.run("selsp", "run", *study, "engine.workers=2", env=env).seconds
            for _, study, _ in RUNS
        ]
