"""How often `selsp compare` raises a false alarm, and how often it finds a rise of 0.5%."""

import tempfile
from pathlib import Path

import polars as pl

import selsp
from benchmarks.ratio import Ratio
from selsp.analysis.changes import find_changes
from selsp.analysis.matching import paired_cells
from selsp.store.store import Store

KIT = Path(__file__).parent.parent / "tests" / "kit"
TRIALS, PLANTS, ALPHA = 400, 10, 0.05
_LIMIT = ALPHA + 2.33 * (ALPHA * (1 - ALPHA) / TRIALS) ** 0.5
"""A true rate of `ALPHA` is measured below this 99 times in 100."""


def measure() -> list[Ratio]:
    fixed = _runs(2 * TRIALS)
    varied = _runs(2 * TRIALS, "jitter=0.1")
    relabelled = [run.with_columns(seed=0) for run in fixed]
    dearer = _runs(TRIALS, "cover=10.04")
    rise = pl.concat(dearer)["cost"].mean() / pl.concat(fixed[:TRIALS])["cost"].mean() - 1
    found = sum(
        _changes(*pair).filter(what="cost")["regression"].any()
        for pair in zip(fixed, dearer, strict=False)
    )
    return [
        _false_alarms("other demand under one seed", relabelled),
        _false_alarms("a new seed", fixed),
        _false_alarms("a new seed that changes the plans", varied),
        Ratio("share of rises found", found / TRIALS, f"costs rose by {rise:.2%}", at_least=0.99),
    ]


def _runs(seeds: int, *overrides: str) -> list[pl.DataFrame]:
    """The simulated cells of each seed."""
    texts = [f"seed=range(0,{seeds})", f"count={PLANTS}", *overrides]
    with tempfile.TemporaryDirectory() as store:
        options = {"store": store, "config_dir": KIT, "engine": "inline", "report": False}
        run = selsp.run_study("noisy", *texts, **options).run
        cells = paired_cells(Store(store), run, run).select(pl.exclude("^.*_after$"))
    return cells.partition_by("seed")


def _changes(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    pairs = before.hstack(after.select(pl.all().name.suffix("_after")))
    return find_changes(pairs, ALPHA).filter(pl.col("p_value").is_not_null())


def _false_alarms(case: str, runs: list[pl.DataFrame]) -> Ratio:
    alarms = sum(len(_changes(*pair)) > 0 for pair in zip(runs[::2], runs[1::2], strict=True))
    detail = f"{alarms} of {TRIALS} comparisons of {PLANTS} plants, at alpha {ALPHA}"
    return Ratio(f"false alarms with {case}", alarms / TRIALS, detail, at_most=_LIMIT)
