"""`selsp schedule`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from selsp.cli.options import ConfigDirOption, FormatOption
from selsp.cli.output import messages, print_frame
from selsp.cli.own_plant import (
    PlantArgument,
    SeedOption,
    SetOption,
    pairs,
    reading_aloud,
)
from selsp.core.errors import InputError
from selsp.core.rule_paths import rules_from

if TYPE_CHECKING:
    from selsp.report.schedule.report import ScheduleReport

_WORST_SHOWN = 5


def _file(meaning: str) -> "typer.models.OptionInfo":
    return typer.Option(metavar="FILE", help=meaning)  # type: ignore[no-any-return]


def command(
    path: PlantArgument,
    plan_file: Annotated[
        Path, typer.Argument(metavar="PLAN", help="plan.json, plan.xlsx or a typed sheet.")
    ],
    start: Annotated[
        str, typer.Option(metavar="DATE", help="Such as `2027-03-15`, or `2027-03-15T14:00`.")
    ],
    days: Annotated[int, typer.Option(metavar="N", help="Calendar days, closed ones too.")] = 7,
    after: Annotated[
        str | None, typer.Option(metavar="PRODUCT", help="The product last made.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path(
        "selsp-schedule"
    ),
    stock: Annotated[Path | None, _file("Today's stock, in place of the column `stock`.")] = None,
    orders: Annotated[Path | None, _file("Open orders, in place of mean demand.")] = None,
    forecast: Annotated[Path | None, _file("A forecast, in place of mean demand.")] = None,
    fixed: Annotated[Path | None, _file("Runs that are fixed already.")] = None,
    history: Annotated[Path | None, _file("Sales to fit the demand to, as for the plan.")] = None,
    format: FormatOption = "table",
    settings: SetOption = None,
    seed: SeedOption = 0,
    config_dir: ConfigDirOption = None,
) -> None:
    """Turn a line's plan and today's stock into dated runs, with the chance of running out."""
    from selsp.line.plan import Plan
    from selsp.line.plant import Plant
    from selsp.line.scheduling.schedule import schedule
    from selsp.report.schedule.report import FILES, ScheduleReport
    from selsp.stochastic.streams import streams_for
    from selsp.tables.examples import resolve
    from selsp.tables.plans.reader import load_plan
    from selsp.tables.plants.calendar import with_a_calendar
    from selsp.tables.plants.reader import load_plant
    from selsp.tables.schedules import reader
    from selsp.tables.sheets.files import require_folder, write_files
    from selsp.tables.values.names import Names

    if orders and forecast:
        raise InputError("Give --orders or --forecast, not both, since each replaces mean demand.")
    place = resolve(path)
    inputs = (place, plan_file, stock, orders, forecast, fixed, history)
    require_folder(out, FILES, keep=filter(None, inputs))
    with reading_aloud(pairs(settings)) as reading, rules_from(config_dir):
        first = reader.read_start(start, reading)
        plant = load_plant(place, reading, history).plant
        if not isinstance(plant, Plant):
            raise InputError(f"{path}: selsp schedule takes a line, and this is {plant.family}.")
        plan = load_plan(plan_file, plant, reading)
        assert isinstance(plan, Plan)
        plant = with_a_calendar(plant, place, reading)
        plant = reader.with_stock(plant, stock, reading) if stock else plant
        needs = reader.read_orders(orders, plant, reading) if orders else []
        needs += reader.read_forecast(forecast, plant, reading, bool(history)) if forecast else []
        kept = reader.read_fixed(fixed, plant, reading) if fixed else []
    last = None if after is None else Names(plant.names).require("product", after)
    streams = streams_for(seed, plant.fingerprint(), "schedule")
    made = schedule(plant, plan, streams, first, days, after=last, needs=needs, fixed=kept)
    report = ScheduleReport(place.resolve().stem, made, after is not None, reading.notes)
    write_files({out / name: content for name, content in report.files().items()})
    print_frame(report.frame(), format)
    _print_summary(report)
    messages.print(f"Wrote {', '.join(FILES)} to {out}")


def _print_summary(report: "ScheduleReport") -> None:
    from selsp.report.schedule.figures import chance_text, risk_rows, warnings

    for sentence in report.assumptions():
        messages.print(sentence)
    worst = risk_rows(report.schedule)[:_WORST_SHOWN]
    risks = (f"{row['product']!r} {chance_text(row['chance of running out'])}" for row in worst)
    messages.print(f"Chance of running out, the worst first: {', '.join(risks)}")
    for warning in warnings(report.schedule):
        messages.print(f"Warning: {warning}")
