"""The driver's memory at a million trivial cells on Ray, beside the last release."""

from pathlib import Path

from benchmarks.ratio import Ratio
from benchmarks.release import both

STUDY = ("study=trivial", "lot=range(1,1001)", "engine.workers=2", "report=false")


def measure() -> list[Ratio]:
    configs = Path(__file__).parent / "trivial"
    before, after = (each.run("selsp", "run", *STUDY, "--config-dir", configs) for each in both())
    detail = f"the release takes {before.peak_gigabytes:.2f} GB"
    return [Ratio("driver's peak at 1,000,000 cells, GB", after.peak_gigabytes, detail, at_most=1)]
