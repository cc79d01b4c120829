"""`selsp scoreboard`"""

from os.path import relpath
from pathlib import Path
from typing import Annotated

import typer

from selsp.cli.options import DEFAULT_STORE, OverridesArgument, StoreOption, with_store
from selsp.cli.output import Format, messages, print_frame
from selsp.cli.pages import require_file, write_page
from selsp.core.errors import InputError

_PAGE, _FIGURES = "reports/scoreboard.md", "scoreboard.csv"


def command(
    overrides: OverridesArgument = None,
    store: StoreOption = DEFAULT_STORE,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=f"The Markdown page; else {_PAGE} in the store."),
    ] = None,
    figures: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write every figure beside ours, as CSV."),
    ] = None,
    stored: Annotated[
        bool, typer.Option("--stored", help="Run no study: use the latest stored runs.")
    ] = False,
    format: Annotated[
        Format, typer.Option(help="A table counts checks; the others give every figure.")
    ] = "table",
) -> None:
    """Set our figures beside the published ones.

    It first runs the papers' studies in full, computing only the cells that the store lacks.
    Overrides such as `engine.workers=8` apply to each of them.
    """
    from selsp.scoreboard.scores import score_published, scoreboard_page
    from selsp.scoreboard.text import figure_table
    from selsp.scoreboard.verdicts import verdict_counts
    from selsp.store.store import Store
    from selsp.tables.sheets.csv_out import csv_text

    _check(overrides or [], stored, out, figures)
    failed = 0 if stored else _run_studies(with_store(overrides, store))
    opened = Store(store)
    scores = score_published(opened)
    link = Path(relpath(figures, out.parent)).as_posix() if figures and out else None
    place = write_page(scoreboard_page(scores, link), out, opened, _PAGE)
    if figures:
        write_page(csv_text(figure_table(scores)), figures, opened, _FIGURES)
    print_frame(verdict_counts(scores) if format == "table" else scores, format)
    messages.print(f"\nScoreboard: {place}")
    if failed:
        messages.print(f"{failed:,} cells failed. Each study's report gives the reasons.")
        raise typer.Exit(1)


def _check(overrides: list[str], stored: bool, out: Path | None, figures: Path | None) -> None:
    if stored and overrides:
        raise InputError(f"--stored runs no study, so leave out {overrides[0]}.")
    keys = {text.partition("=")[0].lstrip("+~") for text in overrides}
    if "store" in keys:
        raise InputError("Name the scoreboard's store with --store DIR.")
    if "study" in keys:
        raise InputError(
            "The scoreboard runs every study that it needs. For one alone, use "
            "`selsp run study=NAME` and then `selsp scoreboard --stored`."
        )
    require_file(out, _PAGE)
    require_file(figures, _FIGURES)
    if out and figures and out.resolve() == figures.resolve():
        raise InputError("--out and --figures name the same file. Give each its own.")


def _run_studies(overrides: list[str]) -> int:
    """The number of cells that failed."""
    from selsp.cli.progress import ProgressBar
    from selsp.experiment.config.compose import compose_settings
    from selsp.flows.study import complete_study
    from selsp.scoreboard.scores import scoreboard_studies

    studies = [compose_settings([f"study={name}", *overrides]) for name in scoreboard_studies()]
    failed = 0
    for settings in studies:
        messages.print(f"Running {settings.study}.")
        with ProgressBar() as bar:
            record = complete_study(settings, bar).record
        messages.print(f"{record['computed']:,} cells computed, {record['reused']:,} reused.")
        failed += record["failed"]
    return failed
