"""The `_target_` of every built-in method and generator. These names are public and never change.

Nothing is imported to look one up, so a run with nothing to compute loads no planner.
"""

from selsp.core.errors import unknown_name

_TARGETS: dict[str, tuple[str, ...]] = {
    "methods.cbc": ("jobshop.planners.cbc.plan_cbc", "jobshop.cbc.plan_cbc"),
    "methods.cpp": ("jobshop.planners.cpp.plan_cpp", "jobshop.cpp.plan_cpp"),
    "methods.cpp_or_cbc": ("jobshop.planners.cpp_or_cbc.plan_cpp_or_cbc",),
    "methods.cpp_search": (
        "jobshop.planners.cpp_search.plan_cpp_search",
        "jobshop.cpp_search.plan_cpp_search",
    ),
    "methods.auto": ("line.planners.auto.planner.auto", "line.planners.auto.auto"),
    "methods.dispatch": ("line.planners.dispatch.planner.dispatch",),
    "methods.annealing": (
        "line.planners.certain.annealing.annealing",
        "line.planners.elsp.annealing.annealing",
    ),
    "methods.bomberger": (
        "line.planners.certain.basic_period.bomberger",
        "line.planners.elsp.basic_period.bomberger",
    ),
    "methods.common_cycle": (
        "line.planners.certain.basic_period.common_cycle",
        "line.planners.elsp.basic_period.common_cycle",
    ),
    "methods.doll_whybark": (
        "line.planners.certain.basic_period.doll_whybark",
        "line.planners.elsp.basic_period.doll_whybark",
    ),
    "methods.haessler": (
        "line.planners.certain.basic_period.haessler",
        "line.planners.elsp.basic_period.haessler",
    ),
    "methods.segerstedt": (
        "line.planners.certain.basic_period.segerstedt",
        "line.planners.elsp.basic_period.segerstedt",
    ),
    "methods.changeover_doubling": (
        "line.planners.certain.brander.changeover_doubling",
        "line.planners.elsp.brander.changeover_doubling",
    ),
    "methods.disassembly": (
        "line.planners.certain.brander.disassembly",
        "line.planners.elsp.brander.disassembly",
    ),
    "methods.frequency_doubling": (
        "line.planners.certain.brander.frequency_doubling",
        "line.planners.elsp.brander.frequency_doubling",
    ),
    "methods.time_varying": (
        "line.planners.certain.time_varying.planner.time_varying",
        "line.planners.elsp.time_varying.time_varying",
    ),
    "methods.runout": ("line.planners.control.runout.runout", "line.planners.runout.runout"),
    "methods.safety_stock": (
        "line.planners.control.safety_stock.safety_stock",
        "line.planners.safety_stock.safety_stock",
    ),
    "methods.stochastic_annealing": (
        "line.planners.control.stochastic_annealing.stochastic_annealing",
        "line.planners.stochastic_annealing.stochastic_annealing",
    ),
    "methods.wheel": ("line.planners.wheel.planner.plan_wheel", "line.planners.wheel.plan_wheel"),
    "methods.ambs": ("rolling.planners.ambs.ambs",),
    "methods.dispatch_periods": ("rolling.planners.dispatch.planner.dispatch_periods",),
    "methods.optimal": ("rolling.planners.optimal.planner.optimal",),
    "methods.clsp": ("rolling.planners.methods.clsp", "rolling.methods.clsp"),
    "methods.hindsight": ("rolling.planners.methods.hindsight", "rolling.methods.hindsight"),
    "methods.rolling": ("rolling.planners.methods.rolling", "rolling.methods.rolling"),
    "methods.stabilized": ("rolling.planners.methods.stabilized", "rolling.methods.stabilized"),
    "methods.static_uncertainty": (
        "rolling.planners.methods.static_uncertainty",
        "rolling.methods.static_uncertainty",
    ),
    "generators.job_shops": ("jobshop.instances.job_shops", "jobshop.testbed.job_shops"),
    "generators.elsp_published": (
        "line.instances.certain.published_instances",
        "line.planners.elsp.instances.published_instances",
    ),
    "generators.elsp_random": (
        "line.instances.certain.random_instances",
        "line.planners.elsp.instances.random_instances",
    ),
    "generators.random_bomberger": (
        "line.instances.control.random_bomberger",
        "line.control_plants.random_bomberger",
    ),
    "generators.random_demand_plants": (
        "line.instances.control.random_demand_plants",
        "line.control_plants.random_demand_plants",
    ),
    "generators.random_times_plants": (
        "line.instances.control.random_times_plants",
        "line.control_plants.random_times_plants",
    ),
    "generators.renewal_plants": (
        "line.instances.control.renewal_plants",
        "line.control_plants.renewal_plants",
    ),
    "generators.runout_plants": (
        "line.instances.control.runout_plants",
        "line.control_plants.runout_plants",
    ),
    "generators.case_template": (
        "line.instances.wheels.case_template",
        "line.wheel_plants.case_template",
    ),
    "generators.random_scenario": (
        "line.instances.wheels.random_scenario",
        "line.wheel_plants.random_scenario",
    ),
    "generators.skewed": ("line.instances.skewed.skewed",),
    "generators.rolling_plants": (
        "rolling.instances.rolling_plants",
        "rolling.generators.rolling_plants",
    ),
    "generators.sclsp": ("rolling.instances.sclsp",),
    "generators.files": ("tables.plants.instances.files", "tables.instances.files"),
}
"""Under `selsp.`: each name, where its function is defined, and any other name released for it."""

_STABLE = {
    f"selsp.{spelling}": f"selsp.{name}"
    for name, (_, *released) in _TARGETS.items()
    for spelling in (name, *released)
}


def stable_name(target: str) -> str:
    """The one name of a built-in target, however a config spells it. A user's is left alone."""
    if target not in _STABLE and target.startswith(("selsp.methods.", "selsp.generators.")):
        raise unknown_name("_target_", target, set(_STABLE.values()))
    return _STABLE.get(target, target)


def import_path(target: str) -> str:
    """The module and function that a `_target_` stands for."""
    if target not in _STABLE:
        return target
    return f"selsp.{_TARGETS[_STABLE[target].removeprefix('selsp.')][0]}"
