"""Write a study's trend page."""

from selsp.report.trend.figures import run_figures
from selsp.store.baselines import pinned_run
from selsp.store.folder import Folder
from selsp.store.store import Store

_PAGE = "trend.html"


def write_trend(store: Store, study: str, folder: Folder | None = None) -> str:
    """Write the page into `folder`, or else beside the study's report, and give its path."""
    from selsp.report.trend.page import trend_page  # matplotlib is slow to import.

    store.require_study(study)
    figures = store.steadily(lambda: run_figures(store, study, save=folder is None))
    page = trend_page(study, figures, pinned_run(store, study))
    folder, name = (folder, _PAGE) if folder else (store.folder, _stored_page(study))
    folder.write_bytes(name, page.encode())
    return folder.locate(name)


def redraw_trend(store: Store, study: str) -> None:
    """Bring the page up to date, if the study has one."""
    if store.folder.exists(_stored_page(study)):
        write_trend(store, study)


def _stored_page(study: str) -> str:
    return f"reports/{study}/{_PAGE}"
