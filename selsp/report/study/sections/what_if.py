"""The scenarios of the generator `files`, each against today. A mean over them would fit none."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import polars as pl

from selsp.analysis.standings import Standings
from selsp.analysis.stored_run import StoredRun
from selsp.experiment.family import family_named
from selsp.report.page import number
from selsp.report.study.exhibits import Block, Table, Text, signed
from selsp.report.what_if import Outcome, against_first, kind_of, load_of, without_a_plan
from selsp.store.tables import instances
from selsp.tables.plants.what_if import Scenario

RULE = (
    "Each scenario has a plan of its own, and is set against today. The 95% interval of its cost "
    "is under ±. Stock is the mean of the units on hand, and load the share of the busiest "
    "machine's hours that production alone takes."
)
_MOST_TABLES, _MOST_VERDICTS = 20, 3


class Comparison(NamedTuple):
    """One plant under one method. The outcomes begin with today's, if that was run."""

    title: str
    outcomes: list[Outcome]


def comparisons(run: StoredRun, cells: pl.DataFrame) -> list[Comparison]:
    """One for each plant and variant that these cells have in several scenarios."""
    groups: dict[tuple[Any, ...], dict[Scenario, dict[str, Any]]] = defaultdict(dict)
    if "demand_factor" not in cells.columns:
        return []
    for cell in cells.iter_rows(named=True):
        if subject := _subject(cell):
            key = *subject[:2], cell["variant"], cell["seed"], cell["evaluation"]
            groups[key][subject[2]] = cell
    groups = {key: own for key, own in groups.items() if len(own) > 1}
    if not groups:
        return []
    details = run.outcomes(cells).select("key", "products", "plan").collect()
    by_key = details.rows_by_key("key", named=True, unique=True)
    plants = {_subject(row): row for row in instances(run.store, run.run).collect().to_dicts()}
    has_seeds = cells["seed"].n_unique() > 1
    return [
        Comparison(
            f"{plant} with {variant}" + f", seed {seed}" * has_seeds,
            [
                _outcome(
                    each, own[each] | by_key[own[each]["key"]], plants.get((source, plant, each))
                )
                for each in sorted(own, key=lambda scenario: bool(scenario.changes))
            ],
        )
        for (source, plant, variant, seed, _), own in groups.items()
    ]


def verdict(standings: Standings) -> str | None:
    """The range of the scenarios' costs under the leading method, if the contest has scenarios."""
    leader = standings.ranking and standings.ranking.leader
    found = comparisons(standings.run, standings.cells.filter(variant=leader)) if leader else []
    return " ".join(map(_range, found[:_MOST_VERDICTS])) or None


def blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    found = comparisons(standings.run, standings.cells)
    for index, (title, outcomes) in enumerate(found[:_MOST_TABLES], 1):
        name = f"what-if{standings.suffix}" + f"-{index}" * (len(found) > 1)
        caption = f"{title}, with costs {standings.cost_unit}.{without_today(outcomes)}"
        data = pl.DataFrame([each._asdict() for each in outcomes], infer_schema_length=None)
        yield Table(name, caption, data.drop("service_if_kept"), against_first(outcomes))
        yield from (Text("paragraph", reason) for reason in without_a_plan(outcomes))
    if len(found) > _MOST_TABLES:
        yield Text("paragraph", f"These are the first {_MOST_TABLES} of {len(found):,} tables.")


def without_today(outcomes: list[Outcome]) -> str:
    """A sentence for a table whose scenarios all differ from today."""
    if outcomes[0].scenario == Scenario().name:
        return ""
    return " Today was not run, so changes are from the first row; add 1 to each list of factors."


def _subject(row: dict[str, Any]) -> tuple[str, str, Scenario] | None:
    factors = json.loads(row["factors"])
    if not factors.keys() >= {"plant", *Scenario.model_fields}:
        return None
    scenario = Scenario(**{name: factors[name] for name in Scenario.model_fields})
    return row["generator"], factors["plant"], scenario


def _outcome(scenario: Scenario, cell: dict[str, Any], instance: dict[str, Any] | None) -> Outcome:
    load = None
    if instance:
        load = load_of(family_named(cell["family"]).Plant.model_validate_json(instance["plant"]))
    if cell["status"] != "ok":
        return Outcome(scenario.name, load=load, reason=cell["reason"])
    stock = sum(product["mean_stock"] for product in cell["products"])
    figures = cell["cost"], cell["cost_ci"], stock, load, cell["service"], cell["service_target"]
    return Outcome(scenario.name, *figures, kind_of(json.loads(cell["plan"])))


def _range(comparison: Comparison) -> str:
    first, *others = comparison.outcomes
    if not first.cost:
        return f"{comparison.title} has no cost to compare with for {first.scenario}."
    changes = sorted((each.cost / first.cost - 1, each.scenario) for each in others if each.cost)
    ends = dict.fromkeys(
        f"{signed(change)} with {name}" for change, name in changes[:1] + changes[-1:]
    )
    text = f"For {first.scenario}, {comparison.title} costs {number(first.cost)}."
    way = "by between" if len(ends) > 1 else "by"
    return f"{text} That changes {way} {' and '.join(ends)}." if ends else text
