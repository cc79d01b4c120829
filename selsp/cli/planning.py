"""The plans that `selsp plan` makes: the one asked for, a steady wheel, and those of what-ifs."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from selsp import api
from selsp.cli.own_plant import step
from selsp.core.errors import InfeasibleError, InputError
from selsp.core.model import BasePlan
from selsp.core.score import Score
from selsp.experiment.family import family_named
from selsp.report.plan.result import Result
from selsp.report.plan.rounding import printable
from selsp.report.what_if import Outcome, kind_of, load_of
from selsp.tables.plans.hours import Hours
from selsp.tables.plants.reader import Plant
from selsp.tables.plants.what_if import Scenario

STEADY = (0.1, 0.3)
"""The limits on a steady wheel's variation. The second is tried if no wheel keeps to the first."""
_STEADY_EFFORT = 0.15
"""Of the main search's. Judging a wheel takes far less demand than tuning a rule."""


@dataclass(frozen=True)
class Planner:
    """The user's options, which hold for every plan of one command."""

    method: str | None
    params: Mapping[str, Any]
    scoring: Mapping[str, Any]
    hours: Hours
    seed: int
    config_dir: Path | None

    def result(self, plant: Plant, what: str = "", **params: Any) -> Result:
        """A plan, rounded as it will be printed, and its score. `what` is for the progress."""
        method = self.method or family_named(plant.family).default_method(plant)
        options = {"seed": self.seed, "config_dir": self.config_dir, **self.params, **params}
        with step(f"Planning {what} with {method}" if what else f"Planning with {method}"):
            plan = printable(plant, api.plan(plant, method, **options), self.hours)
        with step(f"Scoring {what or 'the plan'}"):
            return Result(plant, plan, self._score(plant, plan), self.hours, self.seed)

    def steady_beside(self, cheapest: Result) -> Result | str | None:
        """A steady wheel, or why none is needed or found. None unless `auto` had a free choice."""
        if cheapest.plan.method != "auto" or self.params.get("max_cycle_cv") is not None:
            return None
        effort = max(_STEADY_EFFORT * float(self.params.get("effort", 1)), 0.01)
        for limit in STEADY:
            if cheapest.variation is not None and cheapest.variation <= limit:
                return (
                    "The cheapest plan is as steady as any wheel that was found, so steadiness "
                    f"costs nothing. Its times vary by {cheapest.variation:.0%}."
                )
            with suppress(InfeasibleError):
                what = f"a wheel steady within {limit:.0%}"
                found = self.result(cheapest.plant, what, max_cycle_cv=limit, effort=effort)
                if found.variation is not None:  # Run-out control can be steady, but is no wheel.
                    return found
        return (
            f"No wheel was found that meets the targets and whose times vary by under {limit:.0%}. "
            "For a less steady one, plan with --method safety_stock."
        )

    def what_if(
        self, today: Plant, scenarios: Sequence[Scenario], first: Result
    ) -> tuple[list[Outcome], dict[Scenario, Result]]:
        """Today's outcome and each scenario's, and their plans. `first` is the first scenario's."""
        results, outcomes = {scenarios[0]: first}, []
        for scenario in dict.fromkeys([Scenario(), *scenarios]):
            plant = None
            try:
                plant = scenario.of(today)
                if scenario not in results:
                    results[scenario] = self.result(plant, f"the scenario {scenario.name!r}")
            except (InfeasibleError, InputError) as error:
                load = load_of(plant) if plant else None
                outcomes.append(Outcome(scenario.name, load=load, reason=str(error)))
            else:
                outcomes.append(self._outcome(scenario, results[scenario], results.get(Scenario())))
        return outcomes, results

    def _outcome(self, scenario: Scenario, own: Result, today: Result | None) -> Outcome:
        score, kept = own.score, None
        if today and scenario.changes:
            # Fixed quantities, say, do not fit other demand, and the simulator refuses them.
            with step(f"Scoring today's plan in {scenario.name!r}"), suppress(InputError):
                kept = self._score(own.plant, today.plan).service
        kind = kind_of(own.plan.model_dump(mode="json"))
        figures = own.stock, load_of(own.plant), score.service, score.service_target
        return Outcome(scenario.name, score.cost, score.cost_ci, *figures, kind, kept)

    def _score(self, plant: Plant, plan: BasePlan) -> Score:
        return api.simulate(plant, plan, seed=self.seed, **self.scoring)
