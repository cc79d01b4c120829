"""Our figures beside the published ones."""

import math
from collections.abc import Iterator, Mapping
from functools import cache, partial
from pkgutil import resolve_name
from typing import Any

import polars as pl

from selsp.analysis.coverage import Coverage
from selsp.core.errors import InfeasibleError, InputError
from selsp.scoreboard.published import Check, read_papers
from selsp.scoreboard.text import scoreboard_page
from selsp.scoreboard.ties import lower
from selsp.scoreboard.verdicts import DIFFERS, UNCHECKED, check_verdict, figure_verdict
from selsp.store.sql import run_sql, scan_table
from selsp.store.store import Store

__all__ = ["score_published", "scoreboard_page", "scoreboard_studies"]

SCORES = pl.Schema(
    dict.fromkeys(("topic", "source"), pl.String())
    | {"check": pl.Int64()}
    | dict.fromkeys(("table", "what", "study", "tolerance", "figure"), pl.String())
    | {"is_finding": pl.Boolean(), "published": pl.Float64(), "ours": pl.Float64()}
    | dict.fromkeys(("verdict", "why", "partial", "paper", "check_verdict"), pl.String())
)
"""A row a figure. A finding is 1, 0 or 0.5 for a tie. `partial` says what the study's run lacks."""


class _UncheckableError(Exception):
    """The message says why we have no figures."""


def scoreboard_studies() -> list[str]:
    """The studies that the checks read."""
    checks = (check for paper in read_papers().values() for check in paper.checks)
    return sorted({check.study for check in checks if check.study and not check.unchecked})


def score_published(store: Store) -> pl.DataFrame:
    """Score every published figure on each study's latest run. No study is run."""
    coverage = cache(partial(_coverage, store))
    rows = [
        {"topic": topic, "source": paper.source, "paper": paper.name, "check": number, **row}
        for topic, paper in read_papers().items()
        for number, check in enumerate(paper.checks)
        for row in _score(check, store, coverage(check.study))
    ]
    return pl.DataFrame(rows, schema=SCORES)


def _coverage(store: Store, study: str | None) -> Coverage | None:
    run = store.latest_runs().get(study or "")
    return None if run is None else store.steadily(lambda: Coverage.of(store, run))


def _score(check: Check, store: Store, coverage: Coverage | None) -> Iterator[dict[str, Any]]:
    try:
        ours, obstacle = _ours(check, store, coverage), "Our results do not give this figure."
    except _UncheckableError as error:
        ours, obstacle = {}, str(error)
    lacks = "; ".join(coverage.shortcomings) if coverage and not check.unchecked else ""
    figures: Mapping[str, float | None] = check.figures or {"all": None}
    found = {label: _finite(ours.get(label)) for label in figures}
    verdicts = [figure_verdict(check, label, found[label]) for label in figures]
    for (label, published), verdict in zip(figures.items(), verdicts, strict=True):
        unchecked = obstacle if found[label] is None else check.own_threshold
        yield check.model_dump(include={"table", "what", "study"}) | {
            "tolerance": check.tolerance and str(check.tolerance),
            "figure": label,
            "is_finding": isinstance(published, bool),
            "published": _finite(published),
            "ours": found[label],
            "verdict": verdict,
            "why": {DIFFERS: check.why, UNCHECKED: unchecked}.get(verdict) or None,
            "partial": lacks or None,
            "check_verdict": check_verdict(verdicts),
        }


def _ours(check: Check, store: Store, coverage: Coverage | None) -> Mapping[str, Any]:
    if check.unchecked:
        raise _UncheckableError(check.unchecked)
    if check.study and coverage is None:
        raise _UncheckableError(f"The store has no run of the study {check.study}.")
    if coverage and coverage.size == "smoke":
        raise _UncheckableError(f"The latest run of {check.study} has the smoke size.")
    try:
        return _query(check, store) if check.sql else _call(check, store)
    except (InputError, InfeasibleError, pl.exceptions.PolarsError) as error:
        raise _UncheckableError(f"The computation failed: {str(error).splitlines()[0]}") from None


def _query(check: Check, store: Store) -> Mapping[str, Any]:
    answer = run_sql(store, check.sql or "", check.study)
    numbers = pl.col("ours", "rival") if "rival" in answer.columns else pl.col("ours")
    answer = answer.select(pl.col("figure").cast(pl.String), numbers.cast(pl.Float64))
    for label in answer.filter(pl.col("figure").is_duplicated())["figure"]:
        raise InputError(f"the query gives {label!r} more than once.")
    if "rival" in answer.columns:
        return {label: lower(ours, rival) for label, ours, rival in answer.drop_nulls().iter_rows()}
    return dict(answer.iter_rows())


def _call(check: Check, store: Store) -> Mapping[str, Any]:
    function = resolve_name(check.function or "")
    if check.study is None:
        return dict(function())
    results = store.steadily(lambda: scan_table(store, "results", check.study).collect())
    return dict(function(results))


def _finite(value: Any) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
