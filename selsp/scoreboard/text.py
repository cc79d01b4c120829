"""The scoreboard as a summary and as a Markdown page."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import Any

import polars as pl

REPRODUCED, DIFFERS, UNCHECKED = VERDICTS = ("reproduced", "differs", "cannot be checked")

_INTRODUCTION = """\
`selsp scoreboard` writes this page from each study's latest run. It sets our figure beside each
published figure in `data/published/`. A number is *reproduced* if ours lies within the stated
tolerance, and a finding if it holds for our results too. A verdict is also counted as *partial* if
it rests on less than the whole study. Counts are of single figures, so a long table weighs more."""
_MOST_OPEN_ROWS = 16


def verdict_counts(scores: pl.DataFrame, by: str = "topic") -> pl.DataFrame:
    """Figures by verdict, and how many of the verdicts are partial."""
    is_partial = pl.col("partial").is_not_null() & (pl.col("verdict") != UNCHECKED)
    counts = ((pl.col("verdict") == verdict).sum().alias(verdict) for verdict in VERDICTS)
    return scores.group_by(by, maintain_order=True).agg(*counts, partial=is_partial.sum())


def scoreboard_page(scores: pl.DataFrame) -> str:
    """The page for a table from `score_published`."""
    counts = verdict_counts(scores, by="source")
    total = ("All", *counts.drop("source").sum().row(0))
    blocks = ["# Scoreboard", _INTRODUCTION, _table(counts.columns, [*counts.rows(), total], 4)]
    for (source,), paper in scores.group_by("source", maintain_order=True):
        blocks.append(f"## {_plain(source)}")
        for _, check in paper.group_by("topic", "check", maintain_order=True):
            blocks += _check_blocks(check)
    return "\n\n".join(blocks) + "\n"


def _check_blocks(check: pl.DataFrame) -> Iterator[str]:
    """A short table with a difference is open to view; the rest are folded."""
    first, counts = check.row(0, named=True), verdict_counts(check).row(0, named=True)
    tally = ", ".join(f"{verdict}: {counts[verdict]}" for verdict in VERDICTS if counts[verdict])
    title = escape(f"{first['table']}: {first['what']}", quote=False)
    state = " open" if counts[DIFFERS] and len(check) <= _MOST_OPEN_ROWS else ""
    yield f"<details{state}><summary><b>{title}</b> ({tally})</summary>"
    if notes := " ".join(_notes(check)):
        yield _plain(notes)
    if first["published"] is not None:
        header = ("figure", "verdict", "published", "ours", "difference")
        yield _table(header, map(_row, check.iter_rows(named=True)), 3)
    yield "</details>"


def _notes(check: pl.DataFrame) -> Iterator[str]:
    first = check.row(0, named=True)
    if check["ours"].count():
        for label, key in (("Study", "study"), ("Partial", "partial"), ("Tolerance", "tolerance")):
            if first[key]:
                yield f"{label}: {first[key]}."
    reasons = check.filter(pl.col("verdict") != REPRODUCED).select("verdict", "why")
    for verdict, why in reasons.unique(maintain_order=True).iter_rows():
        if verdict == UNCHECKED:
            yield f"Not checked: {why}"
        else:
            yield f"Why ours differs: {why}" if why else "The cause of the difference is not known."


def _row(score: dict[str, Any]) -> tuple[str, ...]:
    published, ours = score["published"], score["ours"]
    verdict = _Markdown(f"**{DIFFERS}**") if score["verdict"] == DIFFERS else score["verdict"]
    if score["is_finding"]:
        words = {1: "true", 0: "false", None: ""}
        return score["figure"], verdict, words[published], words.get(ours, str(ours)), ""
    if ours is None:
        return score["figure"], verdict, _digits(published, 8), "", ""
    difference = _difference(published, ours, score["tolerance"].endswith("%"))
    return score["figure"], verdict, _digits(published, 8), _digits(ours, 5), difference


def _difference(published: float, ours: float, is_relative: bool) -> str:
    if is_relative and published:
        return f"{round((ours - published) / abs(published), 4) + 0.0:+.2%}"
    difference = round(ours - published, 9)
    return ("+" if difference > 0 else "") + _digits(difference, 2)


def _digits(value: float, digits: int) -> str:
    return f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value + 0.0:,.{digits}g}"


def _table(header: Sequence[str], rows: Iterable[Sequence[Any]], numeric: int) -> str:
    """The last `numeric` columns are set to the right."""
    rule = ["---"] * (len(header) - numeric) + ["--:"] * numeric
    lines = [header, rule, *([_plain(cell) for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


class _Markdown(str):
    """Text whose markup is meant."""


def _plain(value: Any) -> str:
    if isinstance(value, _Markdown):
        return value
    return re.sub(r"[\\|<*\[$~]|\b_|_\b", r"\\\g<0>", " ".join(str(value).split()))
