"""Run a study from its settings to its report."""

from dataclasses import dataclass, replace

import polars as pl

from selsp.core.errors import InputError
from selsp.experiment.config.settings import Settings
from selsp.experiment.engines.inline import compute_inline
from selsp.experiment.engines.offline import stay_offline
from selsp.experiment.run import Run, Watcher
from selsp.experiment.shards import ShardRun
from selsp.experiment.summary import summarise
from selsp.flows.on_ray import computing_on_ray, run_flow
from selsp.flows.reporting import refresh_report
from selsp.store import tables
from selsp.store.writer import RunWriter


@dataclass(frozen=True)
class StudyResult:
    """What a run did, as ``run_study`` returns it.

    Args:
        run: The run's id in the store.
        computed: The number of cells that it computed.
        reused: The number that it found in the store.
        failed: The number that failed. The next run tries them again.
        results: Its rows of the table ``results``. A shard has only its own share.
        report: The path or URI of the report's page, or None if none was written.

    Example:
        >>> run = selsp.run_study(
        ...     "elsp_published", "method=haessler", engine="inline", report=False
        ... )
        >>> run.summary["method"].to_list()
        ['haessler']
    """

    run: str
    computed: int
    reused: int
    failed: int
    results: pl.DataFrame
    report: str | None

    @property
    def summary(self) -> pl.DataFrame:
        """A row a method, with means over all its variants. It is no ranking, as service varies."""
        return summarise(self.results.lazy())


def run_study(settings: Settings, watcher: Watcher, trigger: str = "run") -> StudyResult:
    """Compute the cells that the store lacks. With none, neither Ray nor Prefect starts."""
    if settings.shard is not None:
        return _run_shard(ShardRun(settings, watcher, trigger))
    run = Run(settings, watcher, trigger)
    with run.writing() as writer:
        if settings.engine.name == "ray" and len(run.todo):
            page = run_flow(run, writer)
        else:
            if len(run.todo):
                run.compute(writer, compute_inline)
            run.finish(writer)
            page = refresh_report(run)
    return _result(run, writer, page)


def _run_shard(run: ShardRun) -> StudyResult:
    """Without Prefect: whatever schedules the shards keeps the record of them."""
    engine = run.settings.engine
    with run.writing() as writer:
        if engine.name == "ray" and len(run.todo):
            stay_offline(local_ray=engine.address is None)
            for _ in computing_on_ray(run, writer):
                pass
        elif len(run.todo):
            run.compute(writer, compute_inline)
        run.finish(writer)
    result = _result(run, writer, None)
    return replace(result, report=refresh_report(run)) if run.gather() else result


def _result(run: Run, writer: RunWriter, page: str | None) -> StudyResult:
    record = writer.record
    results = run.store.steadily(lambda: tables.results(run.store, record["run"]))
    if len(results) < record["cells"]:
        raise InputError(
            f"The store has lost {record['cells'] - len(results):,} of the run's cells. Run the "
            "same command again to compute them."
        )
    counts = {name: record[name] for name in ("run", "computed", "reused", "failed")}
    return StudyResult(**counts, results=results, report=page)
