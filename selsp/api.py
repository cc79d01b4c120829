"""The functions of the package's top level."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from selsp import line, rolling
from selsp.core.errors import InputError
from selsp.core.model import BasePlan, BasePlant, Instance
from selsp.core.score import Score
from selsp.core.timeline import DemandHistory, Trace
from selsp.experiment.cell import make_plan
from selsp.experiment.config.catalogue import Catalogue
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.config.imports import prepare_imports
from selsp.experiment.family import Family, family_named
from selsp.experiment.instances import generate_instances
from selsp.experiment.methods import Method
from selsp.experiment.run import WarningsOnly
from selsp.flows import study as study_flow
from selsp.stochastic.streams import Streams, streams_for
from selsp.store.sql import run_sql, scan_table
from selsp.store.store import DEFAULT_STORE, Store

if TYPE_CHECKING:
    import polars as pl

Location = str | os.PathLike[str]
Tunable = TypeVar("Tunable", "line.Plan", "rolling.Plan")


def generate(
    generator: str, *, config_dir: Location | None = None, **params: Any
) -> list[Instance]:
    """Make the instances of a generator, as a study would.

    Args:
        generator: A generator that ``selsp list`` names, such as ``"random_1"``.
        config_dir: A folder of your own configs, which may hold the generator.
        **params: Keys of the generator's config to change, such as ``count=3``.

    Returns:
        The instances. Each has a name, a plant and the factors that it was made with.

    Raises:
        InputError: If the generator or a key is unknown, or a value is out of range.

    Example:
        >>> instances = selsp.generate("random_1", count=3, groups=4)
        >>> len(instances), instances[0].plant.family
        (3, 'line')
    """
    return list(generate_instances(generator, _entry("instances", generator, config_dir) | params))


def plan(
    plant: BasePlant,
    method: str | None = None,
    *,
    seed: int = 0,
    config_dir: Location | None = None,
    **params: Any,
) -> BasePlan:
    """Plan a plant with one method.

    Args:
        plant: A plant of any family.
        method: A method that ``selsp list`` names. The default is the best one for such a plant.
        seed: The seed of every random draw. The same seed gives the same result.
        config_dir: A folder of your own configs, which may hold the method.
        **params: Keys of the method's config to change, such as ``epsilon=0.1``.

    Returns:
        The family's ``Plan``. Its times and costs are in the plant's units, and are not rounded.

    Raises:
        InfeasibleError: If the method has no plan for this plant.
        InputError: If the method is unknown or of another family, or a key is wrong.

    Example:
        >>> plant = selsp.generate("elsp_published", names=["three_items"])[0].plant
        >>> len(selsp.plan(plant, "common_cycle").runs)
        3
    """
    name = method or family_named(plant.family).default_method(plant)
    chosen = Method.from_entry(name, _entry("method", name, config_dir) | params)
    if plant.family not in (families := chosen.families() or {plant.family}):
        raise InputError(
            f"{name} plans a plant of the family {' or '.join(sorted(families))}, and this one "
            f"is {plant.family}. `selsp list` shows each method's family."
        )
    for key, values in chosen.axes.items():
        if len(values) > 1:
            raise InputError(f"{name}: {key} has several values. Give one, or run a study.")
    chosen.check()
    return make_plan(plant, next(chosen.calls()), _streams(plant, seed, "plan"))


def simulate(
    plant: BasePlant,
    plan: BasePlan,
    *,
    seed: int = 0,
    history: DemandHistory | None = None,
    **evaluation: Any,
) -> Score:
    """Score a plan as a study does, on sampled or on recorded demand.

    Plans that are scored with one seed meet the same demand. Inside a method, the demand is drawn
    for planning, and is never that on which the study will score the plan.

    Args:
        plant: The plant.
        plan: A plan of the plant's family.
        seed: The seed of every random draw. The same seed gives the same result.
        history: Recorded demand, which is replayed once in place of sampled demand.
        **evaluation: Fields of the family's ``Evaluation``, such as ``replications=100``.

    Returns:
        The cost per time unit and the service, in all and by product.

    Raises:
        InputError: If the plan does not fit the plant, or its rule gives no sound answer.

    Example:
        >>> plant = selsp.generate("elsp_published", names=["bom4"])[0].plant
        >>> score = selsp.simulate(plant, selsp.plan(plant, "haessler"))
        >>> round(score.cost, 2), score.service
        (32.07, 1.0)
    """
    family, streams = _family_of(plant, plan), _streams(plant, seed, "evaluate")
    if history is None:
        return family.evaluate(plant, plan, streams, family.Evaluation(**evaluation))
    if evaluation:
        raise InputError(
            f"A history is replayed once, as it is: leave out {', '.join(evaluation)}."
        )
    return family.replay(plant, plan, streams, history)


def tune(plant: BasePlant, plan: Tunable, *, seed: int = 0) -> Tunable:
    """Find the base stocks at which a plan meets its service targets, or costs least.

    All of a product's base stocks move by one amount. The demand is never that of ``simulate``.

    Args:
        plant: A line or a lot-sizing plant.
        plan: Any plan for a line, or a lot-sizing plan that has a rule.
        seed: The seed of every random draw. The same seed gives the same result.

    Returns:
        The same plan with new base stocks, in units of product.

    Raises:
        InfeasibleError: If a stock drifts away under the plan, or no base stock meets a target.
        InputError: If the plant is a job shop, or the plan does not fit it.

    Example:
        >>> plant = selsp.generate("skewed", count=1, products=[4, 4])[0].plant
        >>> bare = line.Plan(runs=[line.Run(product=name, base_stock=0) for name in plant.names])
        >>> score = selsp.simulate(plant, selsp.tune(plant, bare))
        >>> round(score.service, 2), round(score.service_target, 2)
        (0.98, 0.98)
    """
    if isinstance(plant, line.Plant) and isinstance(plan, line.Plan):
        from selsp.line.simulation.service import verify_service

        return verify_service(plant, plan, _streams(plant, seed, "tune"))
    if isinstance(plant, rolling.Plant) and isinstance(plan, rolling.Plan):
        from selsp.rolling.simulation.tuning import tune_base_stocks

        return tune_base_stocks(plant, plan, _streams(plant, seed, "tune"))
    raise InputError("tune takes a selsp.line.Plant and a selsp.line.Plan, or those of rolling.")


def trace(plant: BasePlant, plan: BasePlan, *, seed: int = 0) -> Trace:
    """Run a plan for a stretch that is short enough to draw.

    Args:
        plant: The plant.
        plan: A plan of the plant's family.
        seed: The seed of every random draw. The same seed gives the same result.

    Returns:
        Every setup and run, and each product's stock over time, in the plant's time unit.

    Raises:
        InputError: If the plan does not fit the plant.

    Example:
        >>> plant = selsp.generate("elsp_published", names=["three_items"])[0].plant
        >>> trace = selsp.trace(plant, selsp.plan(plant, "common_cycle"))
        >>> [bar.kind for bar in trace.activities[:4]]
        ['setup', 'run', 'setup', 'run']
    """
    return _family_of(plant, plan).trace(plant, plan, _streams(plant, seed, "evaluate"))


def run_study(
    study: str = "demo",
    *overrides: str,
    store: Location | None = None,
    config_dir: Location | None = None,
    **keys: Any,
) -> study_flow.StudyResult:
    """Run a study as ``selsp run`` does, computing only the cells that the store lacks.

    Args:
        study: A study that ``selsp list`` names.
        *overrides: Changes to its config, as on the command line: ``"method.epsilon=0.1,0.2"``.
        store: A folder or an ``s3://`` URI. The default is ``selsp-store``.
        config_dir: A folder of your own configs.
        **keys: More changes to the config, such as ``engine="inline"`` or ``seed=[1, 2]``.

    Returns:
        The run's counts and its results. A failed cell raises nothing, and is counted here.

    Raises:
        InputError: If the config is wrong, or the store cannot be written.

    Example:
        >>> run = selsp.run_study(
        ...     "elsp_published", "method=haessler", only="bom4", engine="inline", report=False
        ... )
        >>> len(run.results), run.failed
        (1, 0)
    """
    texts = [f"study={study}", *overrides, *(f"{k}={_hydra_value(v)}" for k, v in keys.items())]
    if store is not None:
        texts.append(f"store={os.fspath(store)}")
    return study_flow.run_study(compose_settings(texts, _path(config_dir)), WarningsOnly())


def scan_results(
    store: Location = DEFAULT_STORE, *, table: str = "results", study: str | None = None
) -> "pl.LazyFrame":
    """Open one table of a store, without reading its rows yet.

    Args:
        store: A folder or an ``s3://`` URI.
        table: ``results``, ``latest``, ``products``, ``replications``, ``plans``, ``instances``,
            ``history`` or ``runs``.
        study: Keep only this study's rows and columns. The default is all studies.

    Returns:
        A polars ``LazyFrame``.

    Raises:
        InputError: If there is no such store, table or study, or a file is damaged.

    Example:
        >>> _ = selsp.run_study("elsp_published", "method=haessler", engine="inline", report=False)
        >>> selsp.scan_results().select("method").unique().collect().item()
        'haessler'
    """
    opened = Store.existing(store)
    return opened.steadily(lambda: scan_table(opened, table, study))


def query(sql: str, store: Location = DEFAULT_STORE) -> "pl.DataFrame":
    """Answer a query over a store's tables.

    Args:
        sql: A query in polars SQL.
        store: A folder or an ``s3://`` URI.

    Returns:
        A polars ``DataFrame``.

    Raises:
        InputError: If the query is wrong, there is no such store, or a file is damaged.

    Example:
        >>> _ = selsp.run_study("elsp_published", "method=haessler", engine="inline", report=False)
        >>> selsp.query("SELECT status FROM results WHERE instance = 'bom4'").item()
        'ok'
    """
    return run_sql(Store.existing(store), sql)


def _entry(group: str, name: str, config_dir: Location | None) -> dict[str, Any]:
    entry = Catalogue(_path(config_dir)).members([(group, name)])[0]
    prepare_imports(_path(config_dir), {name: entry})
    return entry


def _family_of(plant: BasePlant, plan: BasePlan) -> Family:
    family = family_named(plant.family)
    if not isinstance(plan, family.Plan):
        raise InputError(f"This plant needs a selsp.{plant.family}.Plan.")
    return family


def _streams(plant: BasePlant, seed: int, purpose: str) -> Streams:
    return streams_for(seed, plant.fingerprint(), purpose)


def _path(location: Location | None) -> Path | None:
    return None if location is None else Path(location)


def _hydra_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{key}:{_hydra_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple | range):
        return "[" + ",".join(map(_hydra_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False, default=str)
