"""Keep a study's report in its store up to date."""

from selsp.experiment.run import Run


def refresh_report(run: Run) -> str | None:
    return None
