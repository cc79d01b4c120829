"""`selsp status`"""

from typing import Annotated, Literal

import typer

from selsp.cli.options import DEFAULT_STORE, StoreOption
from selsp.cli.output import print_frame


def command(
    store: StoreOption = DEFAULT_STORE,
    all_runs: Annotated[bool, typer.Option("--all", help="Earlier runs too.")] = False,
    format: Annotated[Literal["table", "csv", "json"], typer.Option(help="Of the list.")] = "table",
) -> None:
    """Show how far each study's latest run got, and which shards of a job array are missing."""
    from selsp.store.status import study_status
    from selsp.store.store import Store

    opened = Store.existing(store)
    print_frame(opened.steadily(lambda: study_status(opened, all_runs)), format)
