"""Run a study from its settings to its report."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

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
from selsp.store.store import Store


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


class Ending(NamedTuple):
    """A run that has ended. Its results may be millions of rows, so they stay in the store."""

    store: Store
    record: dict[str, Any]
    report: str | None

    def read(self, query: Callable[[pl.LazyFrame], pl.DataFrame]) -> pl.DataFrame:
        """Put a query to the run's cells."""
        return self.store.steadily(lambda: query(self.store.cells(self.record["run"])))

    def result(self) -> StudyResult:
        results = self.store.steadily(lambda: tables.results(self.store, self.record["run"]))
        counts = {name: self.record[name] for name in ("run", "computed", "reused", "failed")}
        return StudyResult(**counts, results=results, report=self.report)


def run_study(settings: Settings, watcher: Watcher, trigger: str = "run") -> StudyResult:
    """`complete_study`, with the results in memory."""
    return complete_study(settings, watcher, trigger).result()


def complete_study(settings: Settings, watcher: Watcher, trigger: str = "run") -> Ending:
    """Compute the cells that the store lacks. With none, neither Ray nor Prefect starts."""
    if settings.shard is not None:
        return _run_shard(ShardRun(settings, watcher, trigger))
    run = Run(settings, watcher, trigger)
    if settings.engine.name == "ray" and len(run.todo):
        writer, page = run_flow(run)
    else:
        with run.writing() as writer:
            if len(run.todo):
                run.compute(writer, compute_inline)
            run.finish(writer)
            page = refresh_report(run)
    return _whole(Ending(run.store, writer.record, page))


def _run_shard(run: ShardRun) -> Ending:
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
    ending = _whole(Ending(run.store, writer.record, None))
    return ending._replace(report=refresh_report(run)) if run.gather() else ending


def _whole(ending: Ending) -> Ending:
    store, record, _ = ending
    if (lost := record["cells"] - store.steadily(lambda: store.cell_count(record["run"]))) > 0:
        raise InputError(
            f"The store has lost {lost:,} of the run's cells. Run the same command again to "
            "compute them."
        )
    return ending
