"""Refresh one study and compare it with its last refresh."""

import re
from typing import NamedTuple

import polars as pl
import yaml

from selsp.experiment.config.settings import Settings
from selsp.experiment.run import Watcher
from selsp.flows.study import StudyResult, run_study
from selsp.store.store import Store

_TRIGGER = "refresh"
_ROWS_SHOWN = 100


class Refreshed(NamedTuple):
    """A study's refresh. `changes` is None the first time."""

    study: str
    result: StudyResult
    changes: pl.DataFrame | None

    @property
    def regressions(self) -> int:
        return 0 if self.changes is None else int(self.changes["regression"].sum())

    def headline(self) -> str:
        result = self.result
        counts = f"{result.computed:,} computed, {result.reused:,} reused, {result.failed:,} failed"
        if self.changes is None:
            return f"{self.study}: {counts}. This is its first refresh."
        return f"{self.study}: {counts}; {len(self.changes)} changes, {self.regressions} worse."

    def markdown(self) -> str:
        parts = [f"## {_plain(self.study)}", _plain(self.headline()), _table(self.result.summary)]
        if self.changes is not None and len(self.changes):
            parts += ["### Changes since the last refresh", _table(self.changes)]
        parts.append(_plain(f"Run {self.result.run}. Report: {self.result.report or 'none'}"))
        return "\n\n".join(parts)


def named_studies(settings: Settings) -> list[str]:
    """The studies that the user asked to refresh. None means the scoreboard's."""
    is_named = any(text.startswith("study=") for text in settings.overrides)
    return list(settings.refresh.studies) or ([settings.study] if is_named else [])


def refresh_study(settings: Settings, watcher: Watcher) -> Refreshed:
    from selsp.analysis.changes import find_changes, paired_cells

    store = Store(settings.store)
    earlier = store.runs().filter(study=settings.study, trigger=_TRIGGER, state="finished")
    last = earlier.row(-1, named=True) if len(earlier) else None
    if settings.refresh.compute == "all":
        settings = settings.replace(recompute=True)
    elif settings.refresh.compute == "new_seed" and last:
        seed = yaml.safe_load(last["config"])["seed"] + 1
        settings = settings.replace(seed=seed, overrides=(*settings.overrides, f"seed={seed}"))
    result = run_study(settings, watcher, _TRIGGER)
    if last is None:
        return Refreshed(settings.study, result, None)
    pairs = store.steadily(lambda: paired_cells(store, last["run"], result.run))
    return Refreshed(settings.study, result, find_changes(pairs))


def _table(frame: pl.DataFrame) -> str:
    rows = [frame.columns, *frame.head(_ROWS_SHOWN).iter_rows()]
    lines = ["| " + " | ".join(map(_plain, row)) + " |" for row in rows]
    return "\n".join([lines[0], "|" + " --- |" * frame.width, *lines[1:]])


def _plain(value: object) -> str:
    """Text that Markdown shows as it is."""
    text = "" if value is None else f"{value:.5g}" if isinstance(value, float) else str(value)
    return re.sub(r"([\\`*_\[\]<>|&!~])", r"\\\1", " ".join(text.split()))
