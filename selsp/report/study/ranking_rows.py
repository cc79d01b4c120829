"""A ranking as a table, which the report and the terminal both show. It imports no matplotlib."""

from typing import Any

import polars as pl

from selsp.analysis.ranking import Ranking
from selsp.analysis.standings import Standings
from selsp.report.page import number
from selsp.report.study.exhibits import DASH, signed, span

_SHORTAGES = ("shortage_cost", "mean_backlog", "units_lost")


def ranking_table(standings: Standings, ranking: Ranking) -> pl.DataFrame:
    """A row a variant, best first, with all that `ranking_rows` may show."""
    table = ranking.table.join(_over_bound(standings, ranking), "variant", "left")
    table = table.join(_shortages(standings, ranking), "variant", "left")
    return standings.variants.select("variant").join(table, "variant", maintain_order="left")


def decimals_for(gap: float) -> int:
    """The decimals of a percentage that show this difference in cost."""
    return 1 if gap >= 0.01 else 2


def _over_bound(standings: Standings, ranking: Ranking) -> pl.DataFrame:
    """Only for exact costs: the bounds leave out safety stock."""
    common = standings.solved.filter(pl.col("instance").is_in(ranking.common))
    common = common.select("variant", "cost", "cost_ci", "bound")
    is_exact = pl.col("cost_ci").eq_missing(0).all().over("variant")
    bounded = common.filter(is_exact, pl.col("bound") > 0)
    return bounded.group_by("variant").agg(over_bound=(pl.col("cost") / pl.col("bound") - 1).mean())


def _shortages(standings: Standings, ranking: Ranking) -> pl.DataFrame:
    """The means of what shortages cost and amount to, where they cost anything or lose sales."""
    common = standings.solved.filter(pl.col("instance").is_in(ranking.common))
    names = [name for name in _SHORTAGES if common.schema.get(name) == pl.Float64]
    names = [name for name in names if common[name].sum() > 0]
    kept = [] if names == ["mean_backlog"] else names
    return common.select("variant", *kept).group_by("variant").mean()


def ranking_rows(shown: pl.DataFrame) -> list[dict[str, str]]:
    """The rows written out, without the columns that say nothing."""
    decimals = decimals_for(min((abs(gap) for gap in shown["over_leader"] if gap), default=1))
    rows = [
        {
            "rank": number(row["rank"]),
            "method": row["variant"],
            "over leader": signed(row["over_leader"], decimals),
            "95% interval": span(row["low"], row["high"], decimals) if _varies(row) else DASH,
            "dearer on": f"{row['dearer']:,} of {row['pairs']:,}" if row["dearer"] else DASH,
            "mean cost": number(row["cost"], 5),
            **{name.replace("_", " "): number(row.get(name)) for name in _SHORTAGES},
            "over bound": signed(row["over_bound"], decimals),
            "solved": f"{row['solved']:,} of {row['instances']:,}" * (row["instances"] > 1),
            "note": _note(row),
        }
        for row in shown.iter_rows(named=True)
    ]
    used = [key for key in rows[0] if any(row[key] not in ("", DASH) for row in rows)]
    if len(rows) == 1:
        used = [key for key in used if key not in ("rank", "over leader")]
    return [{key: row[key] for key in used} for row in rows]


def _varies(row: dict[str, Any]) -> bool:
    return bool(row["low"] or row["high"])


def _note(row: dict[str, Any]) -> str:
    if row["under_serves"]:
        return "under-serves"
    if row["rank"] is None:
        return "solved too few" if row["solved"] else "no plan"
    return "within error" * is_close(row)


def is_close(row: dict[str, Any]) -> bool:
    """Losing on every instance is no tie, even if a few instances give a wide interval."""
    return _varies(row) and row["low"] <= 0 and row["dearer"] != row["pairs"]
