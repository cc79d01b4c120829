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
    """Show how far each study's latest run got."""
    from selsp.store.status import run_status
    from selsp.store.store import Store

    opened = Store.existing(store)
    runs = opened.run_studies() if all_runs else opened.latest_runs().values()
    print_frame(opened.steadily(lambda: run_status(opened, list(runs))), format)
