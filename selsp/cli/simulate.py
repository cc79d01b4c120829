"""`selsp simulate`"""

from pathlib import Path
from typing import Annotated

import typer

from selsp.cli.options import ConfigDirOption, FormatOption
from selsp.cli.output import messages, print_frame, print_rows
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
from selsp.core.errors import InputError
from selsp.core.rule_paths import rules_from


def command(
    path: PlantArgument,
    plan_files: Annotated[
        list[Path],
        typer.Argument(
            metavar="PLAN",
            help="plan.json, plan.xlsx or a typed sheet. Each is compared with the first.",
        ),
    ],
    history: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Sales to replay in place of sampled demand."),
    ] = None,
    sample: Annotated[
        bool,
        typer.Option(
            "--sample", help="Sample demand from the history's fit, as `selsp plan` does."
        ),
    ] = False,
    by_product: Annotated[
        bool, typer.Option("--by-product", help="Print a row a product.")
    ] = False,
    format: FormatOption = "table",
    settings: SetOption = None,
    evaluation: EvaluationOption = None,
    seed: SeedOption = 0,
    config_dir: ConfigDirOption = None,
) -> None:
    """Score plans for your plant, all on the same demand.

    The table is rounded. `--format csv` and `--format json` give every figure in full.
    """
    from selsp import api
    from selsp.cli.score_table import BY_PLAN, BY_PRODUCT, rounded
    from selsp.report.plan.summary import cautions
    from selsp.tables.examples import resolve
    from selsp.tables.plans.reader import load_plan
    from selsp.tables.plans.score_rows import Scored, plans_frame, products_frame
    from selsp.tables.plants.reader import load_plant
    from selsp.tables.plants.what_if import scenarios_among

    if sample and history is None:
        raise InputError("--sample needs --history FILE.")
    (scenario, *further), others = scenarios_among(pairs(settings))
    if further:
        raise InputError("simulate takes one scenario at a time; give each setting one value.")
    if scenario.demand_factor != 1 and history is not None and not sample:
        raise InputError("A history is replayed as it was; add --sample to use demand_factor.")
    with reading_aloud(others) as reading, rules_from(config_dir):
        plant, sales = load_plant(resolve(path), reading, history, replay=not sample)
        plant = in_scenario(plant, scenario)
        plans = [load_plan(file, plant, reading) for file in plan_files]
        demand = None if sales is None or sample else sales.demand(plant.names, reading)
    scored = []
    for file, plan in zip(plan_files, plans, strict=True):
        with step(f"Scoring {file}"):
            score = api.simulate(plant, plan, seed=seed, history=demand, **pairs(evaluation))
        scored.append(Scored(str(file), plan, score))
        for caution in cautions(plant, score):
            messages.print(f"Warning: {caution}")
    frame = products_frame(scored) if by_product else plans_frame(scored)
    if format == "table":
        print_rows(rounded(frame, BY_PRODUCT if by_product else BY_PLAN))
    else:
        print_frame(frame, format)
