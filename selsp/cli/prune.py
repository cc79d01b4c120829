"""`selsp prune`"""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from selsp.cli.options import DEFAULT_STORE, StoreOption
from selsp.cli.output import messages, print_frame
from selsp.core.errors import InputError

if TYPE_CHECKING:
    from selsp.store.prune import Pruning


def command(
    store: StoreOption = DEFAULT_STORE,
    keep: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Drop all but each study's last N runs.")
    ] = None,
    study: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Drop this study; with --keep, only its old runs."),
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask.")] = False,
) -> None:
    """Drop old runs or a study, and the stored cells that no remaining run lists.

    It shows what would go and asks first. Baselines and runs in progress stay.
    """
    from selsp.report.trend.files import redraw_trend
    from selsp.store.prune import Pruning, is_half_pruned
    from selsp.store.store import Store

    opened = Store(store)
    if not is_half_pruned(opened):
        opened = Store.existing(store)
    pruning = opened.steadily(lambda: Pruning.of(opened, study, keep))
    _show(pruning)
    if pruning.is_empty:
        messages.print("Nothing to drop. `--keep N` drops old runs, and `--study NAME` a study.")
        return
    if not yes and not _confirmed():
        raise InputError("Nothing is dropped. Add --yes to drop this without being asked.")
    pruning.apply(opened)
    for name in set(pruning.runs.values()):
        redraw_trend(opened, name)
    messages.print("Dropped.")


def _show(pruning: "Pruning") -> None:
    import polars as pl

    if pruning.runs:
        print_frame(pl.DataFrame({"study": [*pruning.runs.values()], "run": [*pruning.runs]}))
    for run, reason in pruning.spared.items():
        messages.print(f"The run {run} stays: it {reason}.")
    if not pruning.is_empty:
        messages.print(
            f"To drop: {len(pruning.runs):,} runs and {pruning.cells:,} stored results. "
            f"{pruning.leaving_latest:,} cells will leave the table `latest`."
        )


def _confirmed() -> bool:
    messages.print("Drop them? [y/N] ", end="")
    answer = sys.stdin.readline()
    if not sys.stdin.isatty():
        messages.print()
    return answer.strip().lower() in ("y", "yes")
