"""The Prefect flow of a study: a few coarse tasks on the driver, with the cells on Ray.

A Prefect task costs some 300 times a Ray task, so Prefect never sees a single cell.
"""

from collections.abc import Generator
from contextlib import closing

from selsp.core.garbage import rarely_collecting
from selsp.experiment.engines.interrupts import interrupt_on_sigterm, same_sigterm_handler
from selsp.experiment.engines.offline import stay_offline
from selsp.experiment.run import Run
from selsp.flows.reporting import prepare_report, refresh_report
from selsp.flows.server import Server, own_server, prefect_session
from selsp.store.writer import RunWriter


def run_flow(run: Run) -> tuple[RunWriter, str | None]:
    """Compute, store and report. Returns the run's writer, and where the report is.

    A Prefect server of our own takes seconds to start, so it goes first. The workers begin without
    it, and the task `compute` takes over from wherever they are.
    """
    stay_offline(local_ray=run.settings.engine.address is None)
    with own_server() as server, run.writing() as writer:
        return writer, _run_flow(run, writer, server)


def _run_flow(run: Run, writer: RunWriter, server: Server | None) -> str | None:
    settings, steps = run.settings, _steps(run, writer)
    with same_sigterm_handler(), closing(steps), prefect_session(server, settings.verbose, steps):
        from prefect import flow, task

        # The tasks are closures because Prefect would copy and walk arguments this large.
        @task(persist_result=False)
        def compute() -> None:
            interrupt_on_sigterm()
            for _ in steps:
                pass

        @task(persist_result=False)
        def store() -> None:
            run.finish(writer)

        @task(persist_result=False)
        def report() -> str | None:
            return refresh_report(run)

        @flow(name="selsp-study", flow_run_name="{study} {run_id}", persist_result=False)
        def study_flow(study: str, run_id: str, cells: int) -> str | None:
            compute()
            store()
            return report()

        return study_flow(settings.study, writer.record["run"], len(run.todo))


def _steps(run: Run, writer: RunWriter) -> Generator[None, None, None]:
    """The report's libraries load while the workers start. At the end, all else would wait."""
    with closing(computing_on_ray(run, writer)) as steps:
        yield next(steps)
        if run.settings.report:
            prepare_report()
        yield from steps


def computing_on_ray(run: Run, writer: RunWriter) -> Generator[None, None, None]:
    """Start Ray, compute the run's cells and stop Ray, in short steps. The first sends out work."""
    with rarely_collecting():
        from selsp.experiment.engines.ray_engine import compute_on_ray
        from selsp.experiment.engines.ray_session import ray_session

    with ray_session(run.settings.engine, run.settings.verbose):
        yield from run.computing(writer, compute_on_ray)
