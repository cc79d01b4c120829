"""Refresh one study, and compare it with its baseline or else with its last refresh."""

import re
from typing import NamedTuple

import polars as pl
import yaml

from selsp.analysis.changes import Comparison
from selsp.experiment.config.settings import Settings
from selsp.experiment.run import REFRESH, Watcher
from selsp.flows.reporting import refresh_trend
from selsp.flows.study import StudyResult, run_study
from selsp.store.baselines import baseline_of
from selsp.store.damage import heal_from_now
from selsp.store.store import Store

_ROWS_SHOWN = 100


class Refreshed(NamedTuple):
    """A study's refresh. The first has no `comparison`, unless a baseline is pinned."""

    study: str
    result: StudyResult
    comparison: Comparison | None
    is_pinned: bool
    trend: str | None
    """The path or URI of the trend page."""

    @property
    def changes(self) -> pl.DataFrame | None:
        return self.comparison.changes if self.comparison else None

    @property
    def regressions(self) -> int:
        return self.comparison.regressions if self.comparison else 0

    @property
    def has_passed(self) -> bool:
        """A refresh with nothing to compare has shown nothing, so it does not pass."""
        is_unchecked = self.comparison is not None and not self.comparison.common
        return not (self.regressions or self.result.failed or is_unchecked)

    def headline(self) -> str:
        result, found = self.result, self.comparison
        counts = f"{result.computed:,} computed, {result.reused:,} reused, {result.failed:,} failed"
        if found is None:
            return f"{self.study}: {counts}. This is its first refresh."
        reference = f"the {'baseline' if self.is_pinned else 'last refresh'}, {found.before}"
        if not found.common:
            return f"{self.study}: {counts}. No cell can be compared with {reference}."
        changes = f"{len(found.changes):,} changes, {found.regressions:,} worse"
        return f"{self.study}: {counts}; {changes}. Measured against {reference}."

    def markdown(self) -> str:
        parts = [f"## {_plain(self.study)}", _plain(self.headline()), _table(self.result.summary)]
        if self.changes is not None and len(self.changes):
            parts += ["### Changes", _table(self.changes)]
        pages = f"Report: {self.result.report or 'none'}. Trend: {self.trend or 'none'}"
        return "\n\n".join([*parts, _plain(f"Run {self.result.run}. {pages}")])


def named_studies(settings: Settings) -> list[str]:
    """The studies that the user asked to refresh. None means the scoreboard's."""
    is_named = any(text.startswith("study=") for text in settings.overrides)
    return list(settings.refresh.studies) or ([settings.study] if is_named else [])


def refresh_study(settings: Settings, watcher: Watcher) -> Refreshed:
    store, study = Store(settings.store), settings.study
    heal_from_now(store, watcher.say)
    last = store.steadily(lambda: store.last_finished(study, trigger=REFRESH))
    if settings.refresh.compute == "all":
        settings = settings.replace(recompute=True)
    elif settings.refresh.compute == "new_seed" and last:
        settings = _with_new_seeds(settings, store.record(last, study)["config"])
    result = run_study(settings, watcher, REFRESH)
    baseline = baseline_of(store, study)
    reference, comparison = baseline or last, None
    if reference is not None:
        comparison = store.steadily(lambda: Comparison.of(store, reference, result.run))
    trend = refresh_trend(store, study, watcher) if settings.report else None
    return Refreshed(study, result, comparison, baseline is not None, trend)


def _with_new_seeds(settings: Settings, last_config: str) -> Settings:
    """As many seeds as the study has, going on from the last refresh's highest."""
    first = max(settings.replace(seed=yaml.safe_load(last_config)["seed"]).seeds) + 1
    seeds = range(first, first + len(settings.seeds))
    overrides = (*settings.overrides, f"seed={','.join(map(str, seeds))}")
    return settings.replace(seed=first if len(seeds) == 1 else tuple(seeds), overrides=overrides)


def _table(frame: pl.DataFrame) -> str:
    rows = [frame.columns, *frame.head(_ROWS_SHOWN).iter_rows()]
    lines = ["| " + " | ".join(map(_plain, row)) + " |" for row in rows]
    return "\n".join([lines[0], "|" + " --- |" * frame.width, *lines[1:]])


def _plain(value: object) -> str:
    """Text that Markdown shows as it is."""
    text = "" if value is None else f"{value:.5g}" if isinstance(value, float) else str(value)
    return re.sub(r"([\\`*_\[\]<>|&!~])", r"\\\1", " ".join(text.split()))
