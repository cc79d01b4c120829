"""Keep a study's report in its store up to date."""

from selsp.experiment.run import Run
from selsp.report.study.files import ReportFiles


def refresh_report(run: Run) -> str | None:
    """The path of the report, which is drawn only if the stored one shows other cells."""
    if not run.settings.report:
        return None
    study = run.settings.study
    try:
        report = ReportFiles(run.store, study)
        if not report.is_current():
            report.write()
    except Exception as error:  # The results are stored, and no fault here may cost them.
        run.watcher.say(
            f"The results are stored, but their report could not be written: "
            f"{type(error).__name__}: {error}\n`selsp report {study}` tries again."
        )
        return None
    return report.page
