"""`selsp run`"""

from contextlib import nullcontext
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from selsp.cli.options import ConfigDirOption, OverridesArgument, StoreOverrideOption, with_store
from selsp.cli.output import messages, print_frame
from selsp.core.garbage import rarely_collecting

if TYPE_CHECKING:
    import polars as pl

    from selsp.experiment.config.settings import Settings
    from selsp.flows.study import Ending

_FAILURES_SHOWN = 5


def command(
    overrides: OverridesArgument = None,
    store: StoreOverrideOption = None,
    config_dir: ConfigDirOption = None,
    cfg: Annotated[bool, typer.Option("--cfg", help="Print the config and stop.")] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Count the cells to compute and stop.")
    ] = False,
    format: Annotated[
        Literal["table", "csv", "json"],
        typer.Option(help="A ranking to read, or a row a method for programs."),
    ] = "table",
    multirun: Annotated[
        bool, typer.Option("--multirun", "-m", help="Accepted, as in Hydra. Lists always sweep.")
    ] = False,
) -> None:
    """Run a study, computing only the cells that the store lacks.

    Common keys: `study=NAME`, `size=smoke`, `store=DIR`, `seed=1,2,3`, `engine=inline`,
    `engine.workers=N`, `engine.address=HOST:PORT`, `method=a,b`, `method.NAME.KEY=1,2`,
    `shard=K/N`.
    """
    with rarely_collecting():
        from selsp.experiment.config.compose import compose_settings

        settings = compose_settings(with_store(overrides, store), config_dir)
    if cfg:
        print(settings.to_yaml(), end="")
    elif dry_run:
        _count(settings, format)
    else:
        # A driver mostly imports. Cells that run in this process may leave large garbage.
        with rarely_collecting() if settings.engine.name == "ray" else nullcontext():
            _show(settings, _run(settings), format)


def _count(settings: "Settings", format: str) -> None:
    import polars as pl

    from selsp.cli.progress import ProgressBar
    from selsp.experiment.shards import run_class

    run = run_class(settings)(settings, ProgressBar(), dry=True)
    run.check()
    counts = run.cells.group_by("family", "method", maintain_order=True).agg(
        instances=pl.col("instance").n_unique(),
        cells=pl.len(),
        to_compute=pl.col("computed_by").null_count(),
    )
    print_frame(counts, format)
    messages.print(f"{_title(settings)}: {len(run.cells):,} cells, {len(run.todo):,} to compute.")


def _title(settings: "Settings") -> str:
    return settings.study + (f", shard {settings.shard}" if settings.shard else "")


def _run(settings: "Settings") -> "Ending":
    from selsp.cli.progress import ProgressBar
    from selsp.flows.study import complete_study

    try:
        with ProgressBar() as bar:
            return complete_study(settings, bar)
    except KeyboardInterrupt as interrupt:
        notes = getattr(interrupt, "__notes__", ["To go on, run the same command again."])
        messages.print("Interrupted.", *notes)
        raise typer.Exit(130) from None


def _show(settings: "Settings", ending: "Ending", format: str) -> None:
    from selsp.experiment.summary import summarise

    record = ending.record
    if format != "table":
        print_frame(ending.read(summarise), format)
    elif not settings.shard:  # A share of the cells would give a false ranking.
        from selsp.cli.summary import print_summary

        print_summary(settings.store, record["run"])
    messages.print(
        f"\n{_title(settings)}: {record['computed']:,} cells computed, {record['reused']:,} reused "
        f"(run {record['run']})."
    )
    if ending.report:
        messages.print(f"Report: {ending.report}")
    if record["failed"]:
        for method, instance, reason in ending.read(_first_failures).iter_rows():
            messages.print(f"{method} failed on {instance}: {reason.strip().splitlines()[-1]}")
        messages.print(
            f"{record['failed']:,} failed, and the next run tries them again. For the tracebacks: "
            "selsp query \"SELECT reason FROM results WHERE status = 'failed'\""
        )
        raise typer.Exit(1)


def _first_failures(cells: "pl.LazyFrame") -> "pl.DataFrame":
    failures = cells.filter(status="failed").select("method", "instance", "reason")
    return failures.head(_FAILURES_SHOWN).collect()
