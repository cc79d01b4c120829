"""`selsp report`"""

from typing import Annotated

import typer

from selsp.cli.options import DEFAULT_STORE, StoreOption
from selsp.core.errors import InputError


def command(
    study: Annotated[str, typer.Argument(metavar="STUDY", help="A study that the store holds.")],
    store: StoreOption = DEFAULT_STORE,
    out: Annotated[
        str | None,
        typer.Option(metavar="DIR", help="Where to write; else reports/STUDY in the store."),
    ] = None,
) -> None:
    """Write the report of a study's latest run, and print its path.

    It is one HTML page, with each figure also as PDF and each table as CSV and LaTeX.
    """
    from selsp.report.study.files import ReportFiles
    from selsp.store.folder import Folder
    from selsp.store.store import Store

    folder = None if out is None else Folder(out)
    report = ReportFiles(Store.existing(store), study, folder)
    try:
        report.write()
    except InputError as error:
        if folder is None or f"the store {folder.location}:" not in str(error):
            raise
        cause = getattr(error.__cause__, "strerror", None) or error.__cause__
        raise InputError(f"Cannot write {folder.location}: {cause}. Name another --out.") from None
    print(report.page)
