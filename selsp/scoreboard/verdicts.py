"""What counts as reproduced: the verdict on a figure, and on a check."""

import polars as pl

from selsp.scoreboard.published import Check

REPRODUCED, DIFFERS, UNCHECKED = "reproduced", "differs", "cannot be checked"
IN_FULL, IN_PART, NOT_REPRODUCED = "in full", "in part", "not reproduced"
CHECK_VERDICTS = (IN_FULL, IN_PART, NOT_REPRODUCED, UNCHECKED)
CHECK = ("topic", "check")
"""The columns that identify a check."""


def figure_verdict(check: Check, label: str, ours: float | None) -> str:
    published = check.figures.get(label)
    if published is None or ours is None or check.own_threshold:
        return UNCHECKED
    if isinstance(published, bool) or check.tolerance is None:
        return REPRODUCED if ours == published else DIFFERS
    return REPRODUCED if check.tolerance.allows(published, ours) else DIFFERS


def check_verdict(verdicts: list[str]) -> str:
    """From the verdicts on all its figures."""
    if REPRODUCED in verdicts:
        return IN_FULL if set(verdicts) == {REPRODUCED} else IN_PART
    return NOT_REPRODUCED if DIFFERS in verdicts else UNCHECKED


def verdict_counts(scores: pl.DataFrame) -> pl.DataFrame:
    """Checks by paper and verdict, with a last row for all papers.

    A last column counts the verdicts that rest on a partial run, if there are any.
    """
    verdict = pl.col("check_verdict")
    counts = {name: (verdict == name).sum() for name in CHECK_VERDICTS}
    is_partial = pl.col("partial").is_not_null() & (verdict != UNCHECKED)
    checks = scores.unique(CHECK, keep="first", maintain_order=True)
    if checks.select(is_partial.any()).item():
        counts["on a partial run"] = is_partial.sum()
    papers = checks.group_by("paper", maintain_order=True).agg(checks=pl.len(), **counts)
    return pl.concat([papers, checks.select(paper=pl.lit("All"), checks=pl.len(), **counts)])
