"""Run a study from its settings to its report."""

from dataclasses import dataclass

import polars as pl

from selsp.core.errors import InputError
from selsp.experiment.config.settings import Settings
from selsp.experiment.engines.inline import compute_inline
from selsp.experiment.run import Run, Watcher
from selsp.experiment.summary import summarise
from selsp.flows.reporting import refresh_report
from selsp.store import tables


@dataclass(frozen=True)
class StudyResult:
    """What a run did. `results` has its rows of the table of that name."""

    run: str
    computed: int
    reused: int
    failed: int
    results: pl.DataFrame
    report: str | None
    """The path or URI of the report's page."""

    @property
    def summary(self) -> pl.DataFrame:
        """A row a method."""
        return summarise(self.results.lazy())


def run_study(settings: Settings, watcher: Watcher, trigger: str = "run") -> StudyResult:
    """Compute the cells that the store lacks. With none, neither Ray nor Prefect starts."""
    run = Run(settings, watcher, trigger)
    with run.writing() as writer:
        if settings.engine.name == "ray" and len(run.todo):
            from selsp.flows.on_ray import run_flow

            page = run_flow(run, writer)
        else:
            if len(run.todo):
                run.compute(writer, compute_inline)
            writer.close("finished")
            page = refresh_report(run)
    record = writer.record
    results = run.store.steadily(lambda: tables.results(run.store, record["run"]))
    if len(results) < record["cells"]:
        raise InputError(
            f"The store has lost {record['cells'] - len(results):,} of the run's cells. Run the "
            "same command again to compute them."
        )
    counts = {name: record[name] for name in ("run", "computed", "reused", "failed")}
    return StudyResult(**counts, results=results, report=page)
