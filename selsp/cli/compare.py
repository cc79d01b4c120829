"""`selsp compare`"""

from typing import TYPE_CHECKING, Annotated

import typer

from selsp.cli.options import DEFAULT_STORE, FormatOption, StoreOption
from selsp.cli.output import messages, print_frame
from selsp.core.errors import InputError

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
    format: FormatOption = "table",
) -> None:
    """List the cells that were added or removed, or whose cost, service, outcome or time moved.

    Exits 1 on a regression. With a study's name or nothing, its latest run is measured against its
    baseline, or else against the finished run before it. A run is an id from `selsp status --all`,
    or its start. With one run, the later is its study's latest.
    """
    from selsp.analysis.changes import Comparison
    from selsp.store.store import Store

    opened = Store.existing(store)
    first, second = opened.steadily(lambda: _choose(opened, before, after))
    found = opened.steadily(lambda: Comparison.of(opened, first, second, alpha, slower))
    if len(found.changes) or format != "table":
        print_frame(found.changes, format)
    if not found.common:
        raise InputError(
            f"Runs {first} and {second} have no finished cell in common. "
            "`selsp status --all` shows what each has, and `selsp baseline STUDY RUN` moves a pin."
        )
    messages.print(
        f"{first} to {second}: {found.common:,} cells in common, {len(found.changes):,} changes, "
        f"{found.regressions:,} for the worse."
    )
    raise typer.Exit(1 if found.regressions else 0)


def _choose(store: "Store", before: str | None, after: str | None) -> tuple[str, str]:
    studies = store.run_studies()
    work = studies | {run: study for study, run in store.awaited_studies().items()}
    if after is None and work and (before is None or before in work.values()):
        return _of_study(store, before or work[max(work)])
    first = store.find_run(str(before))
    return first, store.latest_run(studies[first]) if after is None else store.find_run(after)


def _of_study(store: "Store", study: str) -> tuple[str, str]:
    from selsp.store.baselines import baseline_of

    latest = store.latest_run(study)
    earlier = [run for run in store.runs_of(study) if run < latest]
    if baseline := baseline_of(store, study):
        messages.print(f"The baseline of {study} is {baseline}.")
        return baseline, latest
    if not earlier:
        raise InputError(f"The store has one run of {study}, and a comparison needs two.")
    return store.last_finished(study, before=latest) or earlier[-1], latest
