"""The scoreboard as a Markdown page."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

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

- A number is reproduced if ours lies within the check's tolerance. No tolerance exceeds half of
  the published number, so zero or the opposite sign never passes.
- A finding is reproduced if it holds for our results too. Two figures within {TIE:.1%} of each
  other are a tie, which is neither a win nor a loss.
- A claim *cannot be checked* if its data are not published, or if testing it needs a threshold of
  our own."""
_OUTCOMES = {HOLDS: "true", TIED: "a tie", FAILS: "false"}
_FIGURES = ("paper", "table", "what", "figure", "published", "ours", "tolerance", "verdict")


def scoreboard_page(scores: pl.DataFrame, figures: str | None = None) -> str:
    """The page for a table from `score_published`. It links to the file `figures`, if given."""
    counts = verdict_counts(scores)
    summary = table(counts.columns, counts.rows(), counts.width - 1)
    lister = f"[The table of figures]({quote(figures)})" if figures else "With `--format csv` it"
    source = f"`selsp scoreboard` writes this page. {lister} sets every figure beside ours."
    blocks = ["# Scoreboard", _headline(counts.row(-1, named=True)), summary, _RULES, source]
    for paper in scores.partition_by("paper"):
        blocks += _paper_blocks(paper)
    return "\n\n".join(blocks) + "\n"


def figure_table(scores: pl.DataFrame) -> pl.DataFrame:
    """A row a figure, without the reasons that the page gives. A finding is in words."""

    def written(name: str) -> pl.Expr:
        words = pl.col(name).replace_strict(_OUTCOMES, default=None)
        return pl.when("is_finding").then(words).otherwise(pl.col(name).round_sig_figs(7))

    return scores.with_columns(published=written("published"), ours=written("ours")).select(
        _FIGURES
    )


def _headline(total: dict[str, Any]) -> str:
    return (
        f"Of {total['checks']} checks against the papers, we reproduce {total[IN_FULL]} in full, "
        f"{total[IN_PART]} in part and {total[NOT_REPRODUCED]} not at all. "
        f"The other {total[UNCHECKED]} cannot be checked."
    )


def _paper_blocks(paper: pl.DataFrame) -> Iterator[str]:
    name = paper["paper"][0]
    yield f"## {plain(name)}"
    titles = (source.removeprefix(name).strip(", ") for source in paper["source"])
    yield from (f"{plain(title)}." for title in dict.fromkeys(titles) if title)
    lacking = paper.filter(pl.col("ours").is_not_null()).select("study", "partial").drop_nulls()
    for study, lacks in lacking.unique(maintain_order=True).iter_rows():
        yield plain(f"Some checks rest on a partial run of {study}: {lacks}.")
    explained: dict[str, str] = {}
    yield "\n".join(_check_line(check, explained) for check in paper.partition_by(CHECK))


def _check_line(check: pl.DataFrame, explained: dict[str, str]) -> str:
    """`explained` maps each reason already given to the table that it was given for."""
    first, missed = check.row(0, named=True), check.filter(pl.col("verdict") != REPRODUCED)
    verdict = first["check_verdict"]
    tally = f" ({len(check) - len(missed)} of {len(check)})" if verdict == IN_PART else ""
    notes = " ".join(_reasons(missed))
    if notes in explained:
        same = explained[notes] == first["table"]
        notes = "The cause is the same." if same else f"The cause is as for {explained[notes]}."
    elif notes:
        explained[notes] = first["table"]
    opening = plain(f"{first['table']}: {first['what']}.")
    shortfall = plain(f"{_furthest(missed)} {notes}")
    return f"- {opening} **{verdict.capitalize()}**{tally}. {shortfall}".rstrip()


def _reasons(missed: pl.DataFrame) -> Iterator[str]:
    reasons = missed.select("verdict", "check_verdict", "why").unique(maintain_order=True)
    for verdict, check_verdict, why in reasons.iter_rows():
        if verdict == DIFFERS:
            yield why or "The cause of the difference is not known."
        else:
            yield why if check_verdict == UNCHECKED else f"Not all is checked: {why}"


def _furthest(missed: pl.DataFrame) -> str:
    """The number that misses by the largest factor, if any number misses."""
    numbers = missed.filter(~pl.col("is_finding"), verdict=DIFFERS)
    if numbers.is_empty():
        return ""
    ours, published = pl.col("ours"), pl.col("published")
    share = (ours - published).abs() / pl.max_horizontal(ours.abs(), published.abs())
    row = numbers.sort(share, ours.abs(), descending=True).row(0, named=True)
    return (
        f"For {row['figure']} we get {digits(row['ours'], 5)}, not {digits(row['published'], 6)}."
    )
