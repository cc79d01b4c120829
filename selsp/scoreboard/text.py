"""The scoreboard as a Markdown page."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from selsp.scoreboard.markdown import digits, plain, table
from selsp.scoreboard.ties import FAILS, HOLDS, TIE, TIED
from selsp.scoreboard.verdicts import (
    CHECK,
    DIFFERS,
    IN_FULL,
    IN_PART,
    NOT_REPRODUCED,
    REPRODUCED,
    UNCHECKED,
    verdict_counts,
)

_RULES = f"""\
A *check* is a table or a group of findings in a paper. It is reproduced *in full* if every figure
in it is, and *in part* if some are.

- A number is reproduced if ours lies within the check's tolerance. No tolerance reaches further
  than half of the published number, so zero or the opposite sign never passes.
- A finding is reproduced if it holds for our results too, in the same direction. Two figures within
  {TIE:.1%} of each other are a tie, which counts neither as a win nor as a loss.
- A claim *cannot be checked* if its data are not published, or if testing it needs a threshold of
  our own.

`selsp scoreboard` writes this page from each study's latest run, and lists every figure that is not
reproduced. With `--format csv` it prints the reproduced figures too."""
_MOST_OPEN_ROWS = 12
_OUTCOMES = {HOLDS: "true", TIED: "a tie", FAILS: "false", None: ""}


def scoreboard_page(scores: pl.DataFrame) -> str:
    """The page for a table from `score_published`."""
    counts = verdict_counts(scores)
    summary = table(counts.columns, counts.rows(), counts.width - 1)
    blocks = ["# Scoreboard", _headline(counts.row(-1, named=True)), summary, _RULES]
    for paper in scores.partition_by("paper"):
        blocks += _paper_blocks(paper)
    return "\n\n".join(blocks) + "\n"


def _headline(total: dict[str, Any]) -> str:
    return (
        f"Of {total['checks']} checks against the papers, we reproduce {total[IN_FULL]} in full, "
        f"{total[IN_PART]} in part and {total[NOT_REPRODUCED]} not at all. "
        f"The other {total[UNCHECKED]} cannot be checked."
    )


def _paper_blocks(paper: pl.DataFrame) -> Iterator[str]:
    name, checks = paper["paper"][0], paper.partition_by(CHECK)
    yield f"## {plain(name)}"
    titles = (source.removeprefix(name).strip(", ") for source in paper["source"])
    yield from (f"{plain(title)}." for title in dict.fromkeys(titles) if title)
    header = ("where", "what", "verdict", "reproduced", "tolerance")
    yield table(header, map(_check_row, checks), 2)
    for check in checks:
        if check["check_verdict"][0] != IN_FULL or check["partial"][0]:
            yield from _shortfall_blocks(check)


def _check_row(check: pl.DataFrame) -> tuple[str, ...]:
    first = check.row(0, named=True)
    opening = first["table"], first["what"], first["check_verdict"]
    if first["check_verdict"] == UNCHECKED:
        return *opening, "", ""
    tally = f"{(check['verdict'] == REPRODUCED).sum()} of {len(check)}"
    return *opening, tally, first["tolerance"] or ""


def _shortfall_blocks(check: pl.DataFrame) -> Iterator[str]:
    """Why a check falls short, and the figures that do. A long table of them is folded."""
    title = plain(f"{check['table'][0]}: {check['what'][0]}")
    yield f"**{title}.** {plain(' '.join(_notes(check)))}"
    if not check["ours"].count():
        return
    missed = check.filter(pl.col("verdict") != REPRODUCED)
    columns = 3 if missed["is_finding"].all() else 4
    header = ("figure", "published", "ours", "difference")[:columns]
    rows = [_row(score)[:columns] for score in missed.iter_rows(named=True)]
    shown = table(header, rows, columns - 1)
    if len(rows) > _MOST_OPEN_ROWS:
        yield from (f"<details><summary>{len(rows)} figures</summary>", shown, "</details>")
    elif rows:
        yield shown


def _notes(check: pl.DataFrame) -> Iterator[str]:
    if check["ours"].count() and (lacks := check["partial"][0]):
        yield f"This rests on a partial run of {check['study'][0]}: {lacks}."
    reasons = check.filter(pl.col("verdict") != REPRODUCED).select("verdict", "why")
    for verdict, why in reasons.unique(maintain_order=True).iter_rows():
        if verdict == DIFFERS:
            yield why or "The cause of the difference is not known."
        else:
            yield why if check["check_verdict"][0] == UNCHECKED else f"Not all is checked: {why}"


def _row(score: dict[str, Any]) -> tuple[str, ...]:
    label, published, ours = score["figure"], score["published"], score["ours"]
    if score["is_finding"]:
        return label, _OUTCOMES[published], _OUTCOMES.get(ours, str(ours)), ""
    if ours is None:
        return label, digits(published, 8), "", ""
    difference = _difference(published, ours, score["tolerance"].endswith("%"))
    return label, digits(published, 8), digits(ours, 5), difference


def _difference(published: float, ours: float, is_relative: bool) -> str:
    if is_relative and published:
        return f"{round((ours - published) / abs(published), 4) + 0.0:+.2%}"
    difference = round(ours - published, 9)
    return ("+" if difference > 0 else "") + digits(difference, 2)
