"""`dispatch`: tune the rule's knobs by CMA-ES, with every candidate at its best base stocks."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from selsp.core.errors import InfeasibleError, InputError
from selsp.core.progress import announced
from selsp.line.plan import Plan
from selsp.line.planners.dispatch.knobs import FOR_STEADY_DEMAND, Economics, Knobs
from selsp.line.plant import Plant
from selsp.line.simulation.demand import Stretch, Window, knots_a_cycle, sample, window_for
from selsp.line.simulation.line import Line, line_of
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.scores import own_service
from selsp.line.simulation.service import verify_service
from selsp.line.simulation.settling import settle
from selsp.line.simulation.shortfalls import target_shifts
from selsp.line.simulation.simulator import Outcome, simulate
from selsp.stochastic.streams import Streams

MAX_PRODUCTS = 300
_GENERATIONS, _POPULATION, _STEP = 80, 14, 0.2
_RUNS_A_PASS, _KNOTS_A_PASS = 14_000, 120_000
_CYCLES = (150, 1_500)
_MOST_RUNS = 8
"""A product and typical cycle. More would make a plan slow to score."""
_LONGER = 8
_LOST_SALES_STEPS = 6


def dispatch(
    plant: Plant, streams: Streams, *, effort: Annotated[float, Field(ge=0.01, le=10)] = 1.0
) -> Plan:
    """Base stocks, and a rule that picks each run from the stocks and the present setup.

    `effort` scales the search, but not the last tuning of the base stocks. The figure
    `search_gain` is the share of the untuned rule's cost that the search saved.
    """
    search = Search.of(line_of(plant), streams)
    knobs, gain = search.improved(effort)
    plan = search.plan(knobs).replace(figures={"search_gain": gain})
    return verify_service(plant, plan, streams)


@dataclass(frozen=True, eq=False)
class Search:
    """The rule reads only gaps, so under backorders one simulation costs it at every base stock."""

    economics: Economics
    judged: Line
    """The line on which candidates are costed: with backorders, and with no cycle service."""
    window: Window
    streams: Streams
    start: Knobs

    @classmethod
    def of(cls, line: Line, streams: Streams) -> Self:
        """A search from the better of the two starts."""
        if not line.demand.any():
            raise InfeasibleError("no product has demand, so there is nothing to plan")
        if len(line) > MAX_PRODUCTS:
            raise InfeasibleError(
                f"dispatch takes {MAX_PRODUCTS} products, not {len(line):,}; use the method auto"
            )
        economics, knots = Economics.of(line), knots_a_cycle(line.plant, line.typical_cycle)
        cycles = np.clip(min(_RUNS_A_PASS / len(line), _KNOTS_A_PASS / max(knots, 1)), *_CYCLES)
        window = window_for(Programme.for_rule(line, economics.rule(Knobs()), line.demand), cycles)
        search = cls(economics, line.backordered, window, streams.child("dispatch"), Knobs())
        stretch = search.long_stretch("start")
        # Where a line is so full that neither start keeps up, larger lots leave more time.
        for larger in range(6):
            starts = [k._replace(lot=k.lot + larger / 2) for k in (Knobs(), FOR_STEADY_DEMAND)]
            cost, start = min((search.cost(start, stretch), start) for start in starts)
            if math.isfinite(cost):
                return replace(search, start=start, judged=search._at_equal_fill(start, stretch))
        raise InfeasibleError("no setting of dispatch runs this line; use the method auto")

    def improved(self, effort: float) -> tuple[Knobs, float]:
        """The best knobs found, and the share of the start's cost that they save."""
        from cmaes import CMA  # Slow to import, and `auto` often needs no search.

        seed = int(self.streams.generator().integers(2**31))
        optimiser = CMA(np.array(self.start), _STEP, seed=seed, population_size=_POPULATION)
        means = []
        for generation in announced("tuning the rule", range(math.ceil(_GENERATIONS * effort))):
            # Fresh demand in each generation keeps the knobs from fitting one stretch of it.
            stretch = sample(self.judged.plant, self.window, self.streams, generation)
            points = [optimiser.ask() for _ in range(_POPULATION)]
            optimiser.tell([(x, min(self.cost(Knobs(*x), stretch), 1e30)) for x in points])
            means.append(optimiser.mean.copy())
        found = Knobs(*np.mean(means[-math.ceil(len(means) / 6) :], axis=0))
        stretch = self.long_stretch("play-off")
        before, after = (self.cost(knobs, stretch) for knobs in (self.start, found))
        return (found, 1 - after / before) if after < before else (self.start, 0.0)

    def cost(self, knobs: Knobs, stretch: Stretch) -> float:
        """At the best base stocks for this stretch; infinite if the rule does not run the line."""
        try:
            outcome = self._simulate(knobs, stretch)
        except InputError:  # It made more runs than a log holds.
            return math.inf
        line, (_, end, cycle) = self.judged, stretch.window
        books = outcome.shifted(target_shifts(outcome)).books()
        is_left_out = (books.runs[0] == 0) & (books.demand[0] > self.economics.lots)
        if is_left_out.any() or len(outcome.log) > _MOST_RUNS * len(line) * end / cycle:
            return math.inf
        return float(books.costs(line)[0])

    def plan(self, knobs: Knobs) -> Plan:
        """With first base stocks, and each product's mean lot as its quantity."""
        line, stretch = self.economics.line, self.long_stretch("levels")
        outcome = self._simulate(knobs, stretch)
        programme = Programme.for_rule(
            line, self.economics.rule(knobs, line.lost), target_shifts(outcome)
        )
        if line.lost:
            programme = programme.shifted(settle(programme, stretch, _LOST_SALES_STEPS))
        visits = outcome.visits
        made, runs = (np.bincount(visits["product"], w, len(line)) for w in (visits["lot"], None))
        return replace(programme, planned_lots=made / runs.clip(min=1)).plan()

    def long_stretch(self, purpose: str) -> Stretch:
        """Demand for a choice that is made only once."""
        programme = self._programme(self.start)
        cycles = _LONGER * (self.window.end - self.window.start) / self.window.cycle
        return sample(self.judged.plant, window_for(programme, cycles), self.streams.child(purpose))

    def _at_equal_fill(self, knobs: Knobs, stretch: Stretch) -> Line:
        """The line with each cycle service replaced by the fill rate that it gives at these knobs.

        A search on cycle service would learn to add small runs, which serve nobody better.
        """
        line, outcome = self.judged, self._simulate(knobs, stretch)
        books = outcome.shifted(target_shifts(outcome)).books()
        by_fill = replace(
            line, service_measure=np.where(line.by_cycle, "fill", line.service_measure)
        )
        reached = own_service(by_fill, books)[0].clip(1e-4, 1 - 1e-5)
        return replace(by_fill, target=np.where(line.by_cycle, reached, line.target))

    def _programme(self, knobs: Knobs) -> Programme:
        return Programme.for_rule(
            self.judged, self.economics.rule(knobs), np.zeros(len(self.judged))
        )

    def _simulate(self, knobs: Knobs, stretch: Stretch) -> Outcome:
        return simulate(self._programme(knobs), stretch)
