"""Two workers against one on a real study. It needs two idle cores."""

import tempfile

from benchmarks.ratio import Ratio
from benchmarks.session import Stopwatch, started
from selsp.experiment.config.compose import compose_settings
from selsp.flows.study import run_study

STUDY = ["study=job_shop", "configurations=1", "method=cpp,cbc", "recompute=true", "report=false"]


def measure() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as store, started(workers=2):
        _, one, two = (_seconds(store, workers) for workers in (2, 1, 2))  # The first warms up.
    detail = f"{one:.1f} s against {two:.1f} s for {' '.join(STUDY[:3])}"
    return [Ratio("speed of two workers against one", one / two, detail, at_least=1.8)]


def _seconds(store: str, workers: int) -> float:
    watch = Stopwatch()
    result = run_study(
        compose_settings([*STUDY, f"store={store}", f"engine.workers={workers}"]), watch
    )
    assert not result.failed
    return watch.seconds
