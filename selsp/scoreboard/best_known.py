"""The cheapest stored result on each instance of the benchmarks in data/best_known.yaml."""

import re
import shlex
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

import polars as pl
import yaml
from pydantic import Field

from selsp.analysis.service_check import service_by_variant, service_evidence
from selsp.core.model import Model, Name, Positive
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.grid import expand
from selsp.scoreboard.markdown import digits, table
from selsp.store.sql import scan_table
from selsp.store.store import Store

_OPENING = """\
# Best known results

`selsp best` writes this page from a store. A row gives the cheapest plan that any run of the study
has stored for an instance, with its 95% interval and the CPU seconds that planning took. Only cells
with the study's own plant, seed and evaluation count, and none that serves less than its targets
ask. Beside it stands the best cost in the literature or, where there is none, that of the next
method in the store. The last column is the command that computes the row again.

To add a method, [write it](guides/own-method.md) in a folder `DIR`, run the benchmark's study with
it, and write this page again:

    selsp run study=sclsp method=my_method --config-dir DIR
    selsp best --out best-known.md

Your method then stands wherever it is the cheapest. Its commands need `--config-dir DIR`."""

_SAME_CELL = ["instance", "fingerprint", "seed", "evaluation"]
ROWS = pl.Schema(
    dict.fromkeys(("study", "instance", "method", "params"), pl.String())
    | dict.fromkeys(("cost", "cost_ci", "plan_seconds", "rival_cost"), pl.Float64())
    | dict.fromkeys(("rival", "command"), pl.String())
)


class Benchmark(Model):
    """Some instances of a study, and the unit in which their costs are usually given."""

    title: Name
    study: Name
    about: Name
    instances: str = ".*"
    """A pattern for their names."""
    scale: Positive = 1.0
    per_product_and_period: bool = False
    source: str = ""
    published: dict[str, float] = Field(default_factory=dict)


def benchmarks() -> list[Benchmark]:
    text = (files("selsp.data") / "best_known.yaml").read_text(encoding="utf-8")
    return [Benchmark(**fields) for fields in yaml.safe_load(text)]


def best_known(store: Store) -> pl.DataFrame:
    """A row for each instance that has a result. No study is run."""
    studied = [each for each in benchmarks() if store.runs_of(each.study)]
    rows = [row for each in studied for row in store.steadily(lambda: list(_rows(store, each)))]  # noqa: B023
    return pl.DataFrame(rows, schema=ROWS)


def _rows(store: Store, benchmark: Benchmark) -> Iterator[dict[str, Any]]:
    grid = expand(compose_settings([f"study={benchmark.study}"]))
    stored = scan_table(store, "latest", benchmark.study).filter(status="ok").collect()
    cells = _serving(store, stored.join(grid.labels, on=_SAME_CELL, how="semi")).sort("cost")
    for name, plant in zip(grid.instances["instance"], grid.plants, strict=True):
        own = cells.filter(instance=name).unique("method", keep="first", maintain_order=True)
        if own.is_empty() or not re.fullmatch(benchmark.instances, name):
            continue
        scale = benchmark.scale / (plant.forecast.size if benchmark.per_product_and_period else 1)  # type: ignore[attr-defined]
        best, *others = own.with_columns(pl.col("cost", "cost_ci") * scale).rows(named=True)
        # Of methods that found one plan, as `auto` and its choice do, the quickest is named.
        alike = [best, *(other for other in others if other["cost"] == best["cost"])]
        best, others = min(alike, key=lambda it: it["plan_seconds"]), others[len(alike) - 1 :]
        rival = next(((it["method"], it["cost"]) for it in others), (None, None))
        if name in benchmark.published:
            rival = benchmark.source, benchmark.published[name]
        keys = f"study={benchmark.study}", f"only={name}", f"method={best['method']}"
        extra = {
            "rival": rival[0],
            "rival_cost": rival[1],
            "command": f"selsp run {shlex.join(keys)}",
        }
        yield {column: (best | extra)[column] for column in ROWS}


def _serving(store: Store, cells: pl.DataFrame) -> pl.DataFrame:
    """Each cell is judged as a study's report judges a whole variant."""
    aimed = cells.filter(pl.col("service_gap") < 0)
    if aimed.is_empty():
        return cells
    outcomes = scan_table(store, "history").join(aimed.lazy(), on="key", how="semi")
    evidence = service_evidence(outcomes.sort("run").unique("key", keep="last"))
    verdicts = service_by_variant(aimed.with_columns(variant="key"), evidence)
    return cells.join(
        verdicts.filter("under_serves"), left_on="key", right_on="variant", how="anti"
    )


def best_known_page(rows: pl.DataFrame) -> str:
    """The page for a table from `best_known`."""
    header = "instance", "method", "cost", "±", "seconds", "against", "its cost", "lead", "check"
    blocks = [_OPENING]
    for benchmark in benchmarks():
        own = [_cells(row) for row in rows.filter(study=benchmark.study).iter_rows(named=True)]
        absent = f"The store has no result yet. Run `selsp run study={benchmark.study}`."
        blocks += [
            f"## {benchmark.title}",
            benchmark.about,
            table(header, own, 0) if own else absent,
        ]
    return "\n\n".join(blocks) + "\n"


def _cells(row: dict[str, Any]) -> tuple[str, ...]:
    cost, rival = row["cost"], row["rival_cost"]
    interval = "" if row["cost_ci"] is None else digits(row["cost_ci"], 2)
    against = ("",) * 3
    if rival is not None:
        against = row["rival"], digits(rival, 5), f"{1 - cost / rival:+.1%}"
    own = row["instance"], row["method"], digits(cost, 5), interval, digits(row["plan_seconds"], 2)
    return *own, *against, f"`{row['command']}`"
