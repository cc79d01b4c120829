"""`selsp report`"""

from typing import Annotated, Literal

import typer

from selsp.cli.options import DEFAULT_STORE, StoreOption, StudyArgument
from selsp.core.errors import InputError


def command(
    study: StudyArgument,
    store: StoreOption = DEFAULT_STORE,
    out: Annotated[
        str | None,
        typer.Option(metavar="DIR", help="Where to write; else reports/STUDY in the store."),
    ] = None,
    table: Annotated[
        Literal["results", "latest"],
        typer.Option(help="The cells of the latest run, or every cell that the study has listed."),
    ] = "results",
    trend: Annotated[
        bool, typer.Option("--trend", help="Write the page of its methods over all runs instead.")
    ] = False,
    wide: Annotated[
        bool, typer.Option("--wide", help="Make the PDF figures as wide as a page, not a column.")
    ] = False,
) -> None:
    """Write the report of a study's latest run, and print its path.

    It is one HTML page, with each figure also as PDF and each table as CSV and LaTeX.
    """
    from selsp.report.study.files import ReportFiles
    from selsp.report.trend.files import write_trend
    from selsp.store.folder import Folder
    from selsp.store.store import Store

    opened, folder = Store.existing(store), None if out is None else Folder(out)
    try:
        if trend:
            page = write_trend(opened, study, folder)
        else:
            report = ReportFiles(opened, study, folder, table)
            report.write(wide)
            page = report.page
    except InputError as error:
        if folder is None or f"the store {folder.location}:" not in str(error):
            raise
        cause = getattr(error.__cause__, "strerror", None) or error.__cause__
        raise InputError(f"Cannot write {folder.location}: {cause}. Name another --out.") from None
    print(page)
