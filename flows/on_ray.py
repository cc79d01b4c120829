"""The Prefect flow of a study: a few coarse tasks on the driver, with the cells on Ray.

A Prefect task costs some 300 times a Ray task, so Prefect never sees a single cell.
"""

from selsp.experiment.engines.offline import stay_offline
from selsp.experiment.run import Run
from selsp.flows.reporting import refresh_report
from selsp.store.writer import RunWriter


def run_flow(run: Run, writer: RunWriter) -> str | None:
    """Compute, store and report. Returns where the report is."""
    settings = run.settings
    stay_offline(local_ray=settings.engine.address is None)
    from selsp.flows.server import prefect_session

    with prefect_session(settings.verbose):
        from prefect import flow, task

        # The tasks are closures because Prefect would copy and walk arguments this large.
        @task(persist_result=False)
        def compute() -> None:
            from selsp.experiment.engines.ray_engine import compute_on_ray
            from selsp.experiment.engines.ray_session import ray_session

            with ray_session(settings.engine, settings.verbose):
                run.compute(writer, compute_on_ray)

        @task(persist_result=False)
        def store() -> None:
            writer.close("finished")

        @task(persist_result=False)
        def report() -> str | None:
            return refresh_report(run)

        @flow(name="selsp-study", flow_run_name="{study} {run_id}", persist_result=False)
        def study_flow(study: str, run_id: str, cells: int) -> str | None:
            compute()
            store()
            return report()

        return study_flow(settings.study, writer.record["run"], len(run.todo))
