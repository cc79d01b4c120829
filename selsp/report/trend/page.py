"""The trend page: a table by method, three charts for each method, and the list of runs."""

import json
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import polars as pl

from selsp.report.page import chart, number, percent, render
from selsp.report.study.exhibits import DASH, signed
from selsp.report.trend.charts import draw_method

MOST_DRAWN = 20
MOST_RUNS = 400

_RUN = ("run", "started", "trigger", "git_commit", "config_commit", "versions")
_COMMITS = ("git_commit", "config_commit")


def trend_page(study: str, figures: pl.DataFrame, baseline: str | None) -> str:
    """`figures` are those of `run_figures`."""
    runs = figures.select(_RUN).unique("run", maintain_order=True).with_row_index("number", 1)
    count = len(runs)
    is_new_commit = pl.any_horizontal(pl.col(c).ne_missing(pl.col(c).shift()) for c in _COMMITS)
    runs = runs.with_columns(
        is_new_commit=is_new_commit & (pl.col("number") > 1),
        is_baseline=pl.col("run").eq_missing(pl.lit(baseline, pl.String)),
    ).filter((pl.col("number") > count - MOST_RUNS) | pl.col("is_baseline"))
    marks = runs.select("run", "number", "is_baseline")
    methods = _by_method(figures.join(marks, on="run", maintain_order="left"))
    commits = runs.filter("is_new_commit")["number"].to_list()
    solved = [(name, rows) for name, rows in methods.items() if rows["ok"].sum()]
    charts = [
        (name, chart(partial(draw_method, rows, commits, count), f"The trend of {name}"))
        for name, rows in solved[:MOST_DRAWN]
    ]
    return render(
        "trend.html",
        title=f"Trend of {study}",
        baseline=baseline,
        cards=_cards(runs, count),
        methods=[_method_row(name, rows) for name, rows in methods.items()],
        charts=charts,
        runs=list(_run_rows(runs))[::-1],
        count=count,
        most_drawn=MOST_DRAWN,
    )


def _by_method(figures: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """Those of the latest run first. A method of several families has figures for each."""
    figures = figures.sort(
        pl.col("number").max().over("method"), descending=True, maintain_order=True
    )
    method, family = pl.col("method"), pl.col("family")
    name = pl.when(family.n_unique().over("method") > 1).then(method + " on " + family)
    groups = figures.with_columns(name=name.otherwise(method)).partition_by("name", as_dict=True)
    return {str(name): rows for (name,), rows in groups.items()}


def _cards(runs: pl.DataFrame, count: int) -> list[tuple[str, str, str]]:
    def card(label: str, rows: pl.DataFrame) -> tuple[str, str, str]:
        if rows.is_empty():
            return label, "none", ""
        return label, f"run {rows['number'][-1]}", f"{rows['started'][-1]:%Y-%m-%d %H:%M} UTC"

    return [
        ("Finished runs", number(count), ""),
        card("Latest", runs),
        card("Baseline", runs.filter("is_baseline")),
    ]


def _method_row(name: str, rows: pl.DataFrame) -> dict[str, Any]:
    """The method's last run, against the baseline or else its first run on the same instances."""
    last = rows.row(-1, named=True)
    comparable = rows.filter(field=last["field"]).drop_nulls("cost")
    pinned = comparable.filter("is_baseline")
    first = (pinned if len(pinned) else comparable).head(1).to_dicts()
    base = first[0] if first and first[0]["run"] != last["run"] else None
    return {
        "method": name,
        "run": last["number"],
        "solved": f"{last['ok']:,} of {last['cells']:,}",
        "cost": last["cost"],
        "service": percent(last["service"], 2),
        "seconds": number(last["seconds"], 2),
        "against": f"run {base['number']}" + " (baseline)" * base["is_baseline"] if base else DASH,
        "cost_change": _relative(last, base, "cost", 2),
        "service_change": signed(last["service"] - base["service"] if base else None, 2, " points"),
        "time_change": _relative(last, base, "seconds", 0),
    }


def _relative(last: dict[str, Any], base: dict[str, Any] | None, name: str, decimals: int) -> str:
    return signed(last[name] / base[name] - 1 if base and base[name] else None, decimals)


def _run_rows(runs: pl.DataFrame) -> Iterator[dict[str, Any]]:
    rows = runs.to_dicts()
    for earlier, run in pairwise([*rows[:1], *rows]):
        old, new = json.loads(earlier["versions"]), json.loads(run["versions"])
        notes = [f"{name} {version}" for name, version in new.items() if old.get(name) != version]
        yield {
            "run": run["number"],
            "id": run["run"],
            "started_by": "refresh" if run["trigger"] == "refresh" else "hand",
            "selsp_commit": _short(run["git_commit"]),
            "config_commit": _short(run["config_commit"]),
            "notes": ", ".join(["baseline"] * run["is_baseline"] + notes),
        }


def _short(commit: str | None) -> str:
    return DASH if commit is None else commit[:10] + " (edited)" * commit.endswith("-dirty")
