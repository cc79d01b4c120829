"""`selsp plan`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from selsp.cli.options import ConfigDirOption
from selsp.cli.output import messages
from selsp.cli.own_plant import (
    EvaluationOption,
    PlantArgument,
    SeedOption,
    SetOption,
    pairs,
    reading_aloud,
    step,
)

if TYPE_CHECKING:
    from selsp.report.plan.report import PlanReport

_FILES = ("plan.json", "plan.xlsx", "report.html")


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
) -> None:
    """Plan your plant, score the plan, and write plan.json, plan.xlsx and report.html."""
    from selsp import api
    from selsp.experiment.family import family_named
    from selsp.report.plan.report import PlanReport
    from selsp.tables.examples import resolve
    from selsp.tables.plants.reader import load_plant
    from selsp.tables.sheets.files import require_folder

    params, scoring, place = pairs(param), pairs(evaluation), resolve(path)
    with reading_aloud(pairs(settings)) as reading:
        plant = load_plant(place, reading, history).plant
    family = family_named(plant.family)
    family.Evaluation(**scoring)  # Like a bad folder, a bad setting is refused before the search.
    require_folder(out, _FILES, keep=[place, *filter(None, [history])])
    method = method or family.default_method(plant)
    with step(f"Planning with {method}"):
        plan = api.plan(plant, method, seed=seed, config_dir=config_dir, **params)
    with step("Scoring the plan"):
        score = api.simulate(plant, plan, seed=seed, **scoring)
        trace = api.trace(plant, plan, seed=seed)
    name = place.resolve().stem
    report = PlanReport(name, plant, plan, score, trace, reading.time_unit, reading.notes)
    with step("Writing the report"):
        _write(report, out)
    _print_summary(report)
    messages.print(f"Wrote {', '.join(_FILES)} to {out}")


def _write(report: "PlanReport", out: Path) -> None:
    from selsp.tables.plans.workbook_out import plan_workbook
    from selsp.tables.sheets.files import write_files

    plan_json = report.plan.model_dump_json(indent=2) + "\n"
    contents = plan_json.encode(), plan_workbook(report.plan, report.score), report.html().encode()
    write_files({out / name: content for name, content in zip(_FILES, contents, strict=True)})


def _print_summary(report: "PlanReport") -> None:
    from selsp.report.plan.summary import cautions, headlines

    for label, value, note in headlines(report.plant, report.score, report.time_unit):
        print(f"{label:<24}{value:>10}  {note}".rstrip())
    for caution in cautions(report.plant, report.score):
        messages.print(f"Warning: {caution}")
