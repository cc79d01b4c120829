"""`selsp plan`"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from selsp.cli.options import ConfigDirOption
from selsp.cli.output import messages, print_rows
from selsp.cli.own_plant import (
    EvaluationOption,
    PlantArgument,
    SeedOption,
    SetOption,
    in_scenario,
    pairs,
    reading_aloud,
    step,
)
from selsp.core.garbage import rarely_collecting

if TYPE_CHECKING:
    from selsp.report.plan.report import PlanReport
    from selsp.report.plan.result import Result
    from selsp.tables.plants.what_if import Scenario

_FILES = ("plan.json", "plan.xlsx", "report.html")
_STEADY_FILES = ("steady.json", "steady.xlsx")
_WHAT_IF = "what-if"


@rarely_collecting()
def command(
    path: PlantArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path(
        "selsp-plan"
    ),
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="One from `selsp list`; by default the best for the plant."
        ),
    ] = None,
    param: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="A parameter of the method.")
    ] = None,
    history: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Sales to fit the demand to.")
    ] = None,
    settings: SetOption = None,
    evaluation: EvaluationOption = None,
    seed: SeedOption = 0,
    config_dir: ConfigDirOption = None,
    steady: Annotated[
        bool, typer.Option(help="Also find a steady wheel, where `auto` plans a line.")
    ] = True,
) -> None:
    """Plan your plant, score the plan, and write plan.json, plan.xlsx and report.html.

    To ask what if, give `--set demand_factor=1.15`, `setup_factor=0.5` or `service_level=0.99`,
    each with one value or a list. The files are then those of the first scenario, and a table sets
    all of them against today.
    """
    from selsp import api
    from selsp.cli.planning import Planner
    from selsp.experiment.family import family_named
    from selsp.report.plan.report import PlanReport
    from selsp.tables.examples import resolve
    from selsp.tables.plans.hours import Hours
    from selsp.tables.plants.reader import load_plant
    from selsp.tables.plants.what_if import scenarios_among
    from selsp.tables.sheets.files import require_folder

    params, scoring, place = pairs(param), pairs(evaluation), resolve(path)
    scenarios, others = scenarios_among(pairs(settings))
    with reading_aloud(others) as reading:
        today = load_plant(place, reading, history).plant
    plant = in_scenario(today, scenarios[0])
    # Like a bad folder, a bad setting is refused before the search.
    family_named(plant.family).Evaluation(**scoring)
    require_folder(out, [*_FILES, *_STEADY_FILES], keep=[place, *filter(None, [history])])
    planner = Planner(method, params, scoring, Hours.of(plant, reading), seed, config_dir)
    result = planner.result(plant)
    wheel = planner.steady_beside(result) if steady else None
    is_asked = any(scenario.changes for scenario in scenarios)
    outcomes, results = planner.what_if(today, scenarios, result) if is_asked else ([], {})
    name = ", ".join([place.resolve().stem, *scenarios[0].changes])
    with step("Writing the report"):
        trace = api.trace(plant, result.plan, seed=seed)
        report = PlanReport(name, result, trace, reading.notes, wheel, outcomes)
        written = _write(report, results, out)
    _print_summary(report)
    messages.print(f"Wrote {', '.join(written)} to {out}")


def _write(report: "PlanReport", others: Mapping["Scenario", "Result"], out: Path) -> list[str]:
    from selsp.report.plan.report import workbook_of
    from selsp.report.plan.result import Result
    from selsp.tables.sheets.files import write_files

    plans = {"plan": (f"Plan for {report.name}", report.result)}
    if isinstance(report.steady, Result):
        plans["steady"] = f"Steady wheel for {report.name}", report.steady
    for scenario, result in others.items():
        stem = scenario.name.replace(", ", "_").replace(" ", "-")
        plans[f"{_WHAT_IF}/{stem}"] = f"Plan for {scenario.name}", result
    contents = {}
    for stem, (title, result) in plans.items():
        contents[f"{stem}.json"] = f"{result.plan.model_dump_json(indent=2)}\n".encode()
        contents[f"{stem}.xlsx"] = workbook_of(title, result)
    contents["report.html"] = report.html().encode()
    write_files({out / name: content for name, content in contents.items()})
    for name in (*_STEADY_FILES, _WHAT_IF):
        if name not in contents and (out / name).exists() and not (name == _WHAT_IF and others):
            messages.print(f"Warning: {out / name} is left from an earlier plan.")
    return list(dict.fromkeys(re.sub("/.*", "/", name) for name in contents))


def _print_summary(report: "PlanReport") -> None:
    from selsp.report.plan.summary import headlines
    from selsp.report.what_if import against_first, without_a_plan

    for label, value, note in headlines(report.result):
        print(f"{label:<24}{value:>10}  {note}".rstrip())
    if steadiness := report.steadiness():
        print(steadiness)
    if report.scenarios:
        print()
        print_rows(against_first(report.scenarios))
    for reason in without_a_plan(report.scenarios):
        messages.print(reason)
    for warning in report.warnings():
        messages.print(f"Warning: {warning}")
