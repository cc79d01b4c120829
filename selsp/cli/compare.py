"""`selsp compare`"""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from selsp.cli.options import DEFAULT_STORE, StoreOption
from selsp.cli.output import messages, print_frame
from selsp.core.errors import InputError, unknown_name

if TYPE_CHECKING:
    from selsp.store.store import Store


def command(
    before: Annotated[
        str | None, typer.Argument(metavar="RUN", help="The earlier run.", show_default=False)
    ] = None,
    after: Annotated[
        str | None, typer.Argument(metavar="RUN", help="The later run.", show_default=False)
    ] = None,
    store: StoreOption = DEFAULT_STORE,
    alpha: Annotated[float, typer.Option(help="The chance of any false alarm.")] = 0.05,
    slower: Annotated[float, typer.Option(help="The factor in time that counts.")] = 2.0,
    format: Annotated[Literal["table", "csv", "json"], typer.Option(help="Of the list.")] = "table",
) -> None:
    """List the cells whose cost, service, outcome or time moved. Exits 1 on a regression.

    A run is an id from `selsp status --all`, or its start. With one run, the later is its study's
    latest. With a study's name or nothing, the last two runs are compared.
    """
    from selsp.analysis.changes import find_changes, paired_cells
    from selsp.store.store import Store

    opened = Store.existing(store)
    first, second = _choose(opened, before, after)
    pairs = opened.steadily(lambda: paired_cells(opened, first, second))
    if pairs.is_empty():
        raise InputError(f"Runs {first} and {second} have no finished cell in common.")
    changes = find_changes(pairs, alpha, slower)
    if len(changes) or format != "table":
        print_frame(changes, format)
    regressions = changes["regression"].sum()
    messages.print(
        f"{first} to {second}: {len(pairs):,} cells in common, {len(changes):,} changes, "
        f"{regressions:,} for the worse."
    )
    raise typer.Exit(1 if regressions else 0)


def _choose(store: "Store", before: str | None, after: str | None) -> tuple[str, str]:
    studies = store.run_studies()
    if after is None and (before is None or before in studies.values()):
        study = before or studies[max(studies)]
        runs = [run for run in studies if studies[run] == study]
        if len(runs) < 2:
            raise InputError(f"The store has one run of {study}, and a comparison needs two.")
        return runs[-2], runs[-1]
    first = _find(store, str(before))
    return first, store.latest_run(studies[first]) if after is None else _find(store, after)


def _find(store: "Store", start: str) -> str:
    runs = [run for run in store.run_studies() if run.startswith(start)]
    if not runs:
        raise unknown_name("run", start, store.run_studies())
    if len(runs) > 1:
        raise InputError(f"{len(runs)} runs start with {start!r}. `selsp status --all` lists them.")
    return runs[0]
