"""`selsp baseline`"""

from typing import Annotated

import typer

from selsp.cli.options import DEFAULT_STORE, StoreOption, StudyArgument
from selsp.cli.output import messages
from selsp.core.errors import InputError


def command(
    study: StudyArgument,
    run: Annotated[
        str | None,
        typer.Argument(metavar="RUN", help="An id or its start; else the last finished run."),
    ] = None,
    store: StoreOption = DEFAULT_STORE,
    clear: Annotated[bool, typer.Option("--clear", help="Remove the pin.")] = False,
) -> None:
    """Pin the run that `compare STUDY` and refreshes measure against, until it is moved."""
    from selsp.report.trend.files import redraw_trend
    from selsp.store.baselines import pin, unpin
    from selsp.store.store import Store

    if clear and run is not None:
        raise InputError("Give a run to pin or --clear, not both.")
    opened = Store.existing(store)
    if clear:
        unpin(opened, study)
        messages.print(f"{study} has no baseline now, so each run is measured against the last.")
    else:
        pinned = opened.steadily(lambda: pin(opened, study, run))
        messages.print(f"The baseline of {study} is now the run {pinned}.")
        if failed := opened.record(pinned)["failed"]:
            messages.print(f"{failed:,} of its cells failed, and have no cost to measure against.")
    redraw_trend(opened, study)
