"""The report's ranking, and its check of service."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import polars as pl

from selsp.analysis.ranking import LEAST_COMMON, Ranking
from selsp.analysis.service_check import MEAN_MARGIN, MOST_SHORT, PRODUCT_MARGIN
from selsp.analysis.standings import Standings
from selsp.report.page import number, percent
from selsp.report.study.charts import draw_ranking
from selsp.report.study.exhibits import DASH, Block, Picture, Table, Text, counted, signed, span
from selsp.report.study.ranking_rows import decimals_for, is_close, ranking_rows, ranking_table

RANKING_RULE = (
    "Each method is paired with the leader, the cheapest that meets its service target, on the "
    "instances that all ranked methods solved. A method gets no rank if it under-serves, or if it "
    f"would leave fewer than {LEAST_COMMON:.0%} of the solved instances common to all. "
    "Each 95% interval stands alone: none is widened for the number of comparisons."
)
SERVICE_RULE = (
    "A target of 95% allows a shortage of 5 points. A method under-serves if, beyond sampling "
    f"error, its mean shortage is more than {MEAN_MARGIN:.0%} over what is allowed "
    f"({5 * MEAN_MARGIN:g} points at that target), or if over {MOST_SHORT:.0%} of its products are "
    f"short, by more than {PRODUCT_MARGIN:.0%} ({5 * PRODUCT_MARGIN:g} point)."
)

_MOST_DRAWN = 20
_MOST_OPEN_ROWS = 12


def verdict(standings: Standings) -> str:
    """The ranking in a sentence or three."""
    if standings.ranking is None:
        return "No method has a plan." if standings.solved.is_empty() else "Plans cost nothing."
    table, missed = standings.ranking.table, len(standings.under_serving)
    ranked = table.drop_nulls("rank")
    if ranked.is_empty():
        return _all_short(standings, standings.ranking.leader)
    note = f" {counted(missed, 'other')} under-serve{'s' * (missed == 1)}." if missed else ""
    leader = standings.ranking.leader
    if len(ranked) == 1:
        has_target = len(table) == 1 and standings.solved["service_target"].count()
        role = "meets its service target" if has_target else "is the only method with a rank"
        return f"{leader} {role}, at a mean cost of {number(ranked['cost'][0])}.{note}"
    others = ranked.filter(pl.col("variant") != leader).join(
        standings.variants, "variant", maintain_order="left"
    )
    is_kin = pl.col("method") == standings.variants.filter(variant=leader)["method"][0]
    return _lead(leader, others.sort(is_kin, maintain_order=True).row(0, named=True)) + note


def ranking_blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    ranking = standings.ranking
    if ranking is None:
        yield Text("paragraph", f"{verdict(standings)} There is nothing to rank.")
        return
    table = ranking_table(standings, ranking)
    if drawn and table["over_leader"].count() > 1:
        yield _picture(standings, ranking)
    shown = standings.shown(table)
    yield Table(
        f"ranking{standings.suffix}",
        _basis(standings, ranking) + omissions(standings, shown),
        table,
        ranking_rows(shown),
        shown["under_serves"].to_list(),
    )


def service_blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    shown = standings.shown(standings.service)
    if shown.is_empty():
        return
    if _is_exact(standings) and standings.solved["service"].eq(1).all():
        yield Text("paragraph", "Demand is certain, and every plan meets it in full.")
        return
    if not shown["service_target"].count():
        yield Text("paragraph", "These plants have shortage costs in place of service targets.")
        return
    caption = "Achieved against target service. Means over products and instances; gaps in points."
    gap = pl.col("service") - pl.col("service_target")
    rows = [
        {
            "method": row["variant"],
            "verdict": "under-serves" if row["under_serves"] else "meets",
            "achieved": percent(row["service"], 2),
            "target": percent(row["service_target"], 2),
            "gap": signed(row["gap"], 2, ""),
            "95% interval": f"±{100 * row['service_ci']:.2f}" if row["service_ci"] else DASH,
            "worst product's gap": signed(row["worst_gap"], 2, ""),
            "short products": f"{row['short_products']:,} of {row['products']:,}",
        }
        for row in shown.with_columns(gap=gap).iter_rows(named=True)
    ]
    marked = shown["under_serves"].to_list()
    caption += omissions(standings, shown, len(standings.service))
    is_folded = len(rows) > _MOST_OPEN_ROWS
    yield Table(f"service{standings.suffix}", caption, standings.service, rows, marked, is_folded)


def omissions(standings: Standings, shown: pl.DataFrame, total: int | None = None) -> str:
    """A sentence for a caption, if a table leaves variants out."""
    total = len(standings.variants) if total is None else total
    if len(shown) == total:
        return ""
    return f" The best {len(shown)} of {total:,} variants, with the best of each method."


def _all_short(standings: Standings, cheapest: str) -> str:
    row = standings.service.filter(variant=cheapest).row(0, named=True)
    return (
        f"No method meets its service target, so none is ranked. {cheapest} costs least, and "
        f"serves {percent(row['service'])} against a target of {percent(row['service_target'])}."
    )


def _lead(leader: str, second: dict[str, Any]) -> str:
    """`second` is the best variant of another method, if there is one."""
    name, gap = second["variant"], second["over_leader"]
    if gap == 0:
        return f"{leader} and {name} tie for the lowest cost."
    more = f"{name} costs {percent(gap, decimals_for(gap))} more"
    if second["low"] is None:
        return f"{leader} is cheapest; {more}."
    interval = f"95% interval {span(second['low'], second['high'], decimals_for(gap))}"
    doubt = ", but not beyond sampling error" * is_close(second)
    return f"{leader} is cheapest{doubt}; {more} ({interval})."


def _is_exact(standings: Standings) -> bool:
    return bool(standings.solved["cost_ci"].eq_missing(0).all())


def _picture(standings: Standings, ranking: Ranking) -> Picture:
    service = standings.service.select("variant", "service", "service_target", "service_ci")
    shown = standings.shown(ranking.table.join(service, "variant"), _MOST_DRAWN)
    shown = shown.drop_nulls("over_leader")
    with_service = bool(standings.under_serving) or not _is_exact(standings)
    with_service &= not shown["service_target"].has_nulls()
    caption = f"Cost against {ranking.leader}" + ", and service against its target" * with_service
    caption += ", with 95% intervals." if shown["low"].count() else "."
    return Picture(
        f"ranking{standings.suffix}",
        caption + omissions(standings, shown, ranking.table["over_leader"].count()),
        partial(draw_ranking, table=shown, with_service=with_service),
    )


def _basis(standings: Standings, ranking: Ranking) -> str:
    text = f"Cost {standings.cost_unit}"
    if len(ranking.common) > 1:
        text += f" on {len(ranking.common):,} of {standings.instance_count:,} instances."
        if len(ranking.table) > 1:
            text += " Differences are geometric means of ratios, so each instance weighs the same."
        if (ranking.table["pairs"] < len(ranking.common)).any():
            text += " A method without a rank counts on those of them that it solved."
    elif replications := ranking.table["pairs"].max():
        text += f" on {ranking.common[0]}, paired on {replications!s} replications."
    else:
        text += f" on {ranking.common[0]}, {'exactly' if _is_exact(standings) else 'in one run'}."
    if ranking.costless:
        text += f" Left out for a cost of zero: {counted(ranking.costless, 'instance')}."
    return text
