"""Keep a study's pages in its store up to date."""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from selsp.core.garbage import rarely_collecting
from selsp.core.secrets import without_secrets
from selsp.experiment.run import Run, Watcher
from selsp.report.study.files import ReportFiles
from selsp.report.trend.files import write_trend
from selsp.store.store import Store


def prepare_report() -> None:
    """Import what draws it. A fault waits for `refresh_report`, which knows what to say."""
    with suppress(Exception), rarely_collecting():
        import_module("selsp.report.study.report")


def refresh_report(run: Run) -> str | None:
    """The path of the report, which is drawn only if the stored one shows other cells."""
    study = run.settings.study

    def write() -> str:
        report = ReportFiles(run.store, study)
        if not report.is_current():
            run.watcher.running(["the report"])
            with rarely_collecting():
                report.write()
        return report.page

    return _attempt(write, f"selsp report {study}", run.watcher) if run.settings.report else None


def refresh_trend(store: Store, study: str, watcher: Watcher) -> str | None:
    """The path of the trend page."""
    return _attempt(lambda: write_trend(store, study), f"selsp report {study} --trend", watcher)


def _attempt(write: Callable[[], str], command: str, watcher: Watcher) -> str | None:
    try:
        return write()
    except Exception as error:  # The results are stored, and no fault here may cost them.
        watcher.say(
            f"The results are stored, but their report could not be written: "
            f"{type(error).__name__}: {without_secrets(str(error))}\n`{command}` tries again."
        )
        return None
