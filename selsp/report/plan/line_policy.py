"""A line's policy in plain words, with every figure that it takes to follow it."""

import inspect
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from selsp import line
from selsp.core.model import Scalar
from selsp.line.control import Runout
from selsp.line.simulation.controls.cyclic import PAUSE
from selsp.line.simulation.controls.runout import EVENTS_A_RENEWAL, IDLE_DAYS
from selsp.line.simulation.programme import Programme
from selsp.report.page import number, percent, plain
from selsp.report.plan.result import Result
from selsp.report.plan.rounding import decimals_for, to_digits
from selsp.tables.plans.score_rows import Row, without_empty_columns
from selsp.tables.plans.settings import DISPATCH
from selsp.tables.reading import counted

_DISPATCH = (
    "The line has no fixed sequence. Whenever it is free, look at each product's gap: its base "
    "stock less its stock. A gap presses with about its square, and presses harder for a product "
    "that is dear to hold or slow to sell.",
    "Make next the product that relieves the most pressure for the changeover that it needs, "
    "counting part of the pressure of the other products in its family, since they can follow "
    "cheaply. Make the gap, plus an extra that is largest when little else in the family is "
    "waiting. If no run is worth its changeover, wait and look again.",
    "The settings hold the rule's weights. They are too many to apply by hand, so let selsp "
    "schedule turn today's stock into the next runs.",
)


@dataclass(frozen=True)
class LinePolicy:
    """The words follow the control's traits, as the simulator does."""

    plant: line.Plant
    plan: line.Plan
    result: Result

    def words(self) -> list[str]:
        """A paragraph for each thing that the line decides, and one on how that works out."""
        control = self.plan.control
        if self.plan.rule:
            decisions = self._of_rule(self.plan.rule)
        elif control.runout:
            decisions = self._of_runout(control.runout)
        else:
            decisions = map(" ".join, (self._sequence(), self._lots(), self._timing()))
        return [text for text in (*decisions, " ".join(self._plant_rules())) if text]

    def rows(self) -> list[Row]:
        """A row a run. The columns after `idle` are for the reader: they follow from the rest."""
        plan, traits, usage = self.plan, self.plan.control.traits, self.result.usage
        blank = [None] * len(plan.runs)
        products = [self.plant.products[place] for place in plan.sequence(self.plant)]
        is_planned = plan.control.runout and plan.control.runout.lots == "planned"
        lots = usage.output / usage.runs.clip(min=1e-300)
        columns: dict[str, Sequence[Scalar]] = {
            "run": range(1, len(plan.runs) + 1) if traits.has_sequence else blank,
            "product": [run.product for run in plan.runs],
            "description": [product.description or None for product in products],
            "base stock": [run.base_stock for run in plan.runs],
            "quantity": [
                self._quantity(run.quantity, product) if is_planned or self._is_fixed else None
                for run, product in zip(plan.runs, products, strict=True)
            ],
            "fixed lot": [run.fixed_lot for run in plan.runs],
            "idle": [
                self.result.hours.spell(run.idle) if self._idles else None for run in plan.runs
            ],
            "skip up to": blank if plan.control.skip_below is None else self._skip_limits(),
            "not before": self._releases() if traits.clocks_runs else blank,
            "minimum lot": [product.least_lot or None for product in products],
            "in steps of": [product.lot_multiple or None for product in products],
            "mean lot made": blank if is_planned or self._is_fixed else self._rounded(lots),
            "cycles made": [percent(share, 0) for share in self._made] if self._skips else blank,
        }
        rows = zip(*columns.values(), strict=True)
        return without_empty_columns([dict(zip(columns, row, strict=True)) for row in rows])

    @cached_property
    def _programme(self) -> Programme:
        return Programme.of(self.plant, self.plan)

    @cached_property
    def _is_fixed(self) -> bool:
        return not self.plan.has_base_stocks and any(run.quantity for run in self.plan.runs)

    @cached_property
    def _idles(self) -> bool:
        return self.plan.control.traits.has_sequence and any(run.idle for run in self.plan.runs)

    @property
    def _made(self) -> list[float]:
        usage = self.result.usage
        return list(usage.runs / usage.turns.clip(min=1e-300))

    @property
    def _skips(self) -> bool:
        return bool((self.result.usage.runs < self.result.usage.turns).any())

    @property
    def _target(self) -> float:
        return self.plan.control.cycle_length or self._programme.timetable.cycle_length

    def _time(self, time: float) -> str:
        return self.result.hours.roughly(time)

    def _quantity(self, quantity: float, product: line.Product) -> float:
        return quantity if self.plan.has_base_stocks or product.least_lot else to_digits(quantity)

    def _rounded(self, quantities: Sequence[float]) -> list[float]:
        decimals = decimals_for(list(quantities))
        return [round(float(quantity), decimals) for quantity in quantities]

    def _skip_limits(self) -> list[float]:
        """Rounded down, so that a whole lot is skipped just if it is at most its figure."""
        lots = self._programme.mean_lots
        share, scale = self.plan.control.skip_below or 0.0, 10 ** decimals_for(list(lots))
        return [math.floor(share * lot * scale) / scale for lot in lots]

    def _releases(self) -> list[str]:
        return [self._time(max(time, 0.0)) for time in self._programme.timetable.setup_start]

    def _sequence(self) -> Iterator[str]:
        runs, figures = len(self.plan.runs), self.result.score.figures
        yield f"The line goes through the {counted(runs, 'run')} below in order, and starts again."
        if "cycle_length" not in figures:
            return
        cycle = figures["cycle_length"]
        length = f"{number(cycle * self.result.hours.days, 3)} days ({self._time(cycle)} of work)"
        if not figures.get("cycle_cv", 0.0) >= 0.005:
            yield f"Once round, a cycle, takes {length}."
        else:
            spread = percent(figures["cycle_cv"], 0)
            yield f"Once round, a cycle, takes {length} on average, give or take {spread}."
        if self._skips:
            yield f"It skips runs, and makes {sum(self._made):.1f} of the {runs} in a mean cycle."

    def _lots(self) -> Iterator[str]:
        control, traits = self.plan.control, self.plan.control.traits
        if self._is_fixed and self.plant.calendar is None and self.plant.is_certain:
            yield "Each run makes its quantity."
            return
        moment = "When a run's turn comes"
        if traits.late_gate:
            moment = "Once the line has changed over for a run"
        elif traits.early_gate:
            moment = "At a run's time on the clock, even if the line is still busy"
        if self.plan.has_base_stocks:
            yield f"{moment}, its lot is fixed: the base stock less the product's stock."
        else:
            yield f"{moment}, its lot is fixed: the mean demand until its next lot, less the stock."
        if any(run.fixed_lot for run in self.plan.runs):
            yield "A run with a fixed lot makes just that, or is skipped if nothing is missing."
        if control.skip_below is not None:
            yield (
                'If, when its turn comes, no more is missing than the figure under "skip up to", '
                "skip the run and its changeover."
            )
        elif self.plant.has_lot_rules:
            yield "If nothing is missing, a run with a minimum lot is skipped; any other is set up."
        else:
            yield "No run is skipped: the line changes over even if there is nothing to make."

    def _timing(self) -> Iterator[str]:
        control, traits = self.plan.control, self.plan.control.traits
        if control.epsilon is not None:
            yield from self._bounds(control.epsilon)
        elif traits.clocks_runs or traits.clocks_cycle:
            yield from self._clock()
        elif control.name == "time_to_safety_stock":
            yield from self._watch()
        elif not self._idles:
            yield "The line never waits between runs."
        if self._idles and traits.idle_is_slack:
            yield "The idle times are not waited out: they only set the planned length of a cycle."
        elif self._idles:
            yield f"After each run{', skipped or not,' * self._skips} it waits the idle time."
        pause = self._time(PAUSE * self._target)
        if self.plan.has_base_stocks and self._programme.rounds_lots:
            yield f"If a cycle is over in under {pause}, the line waits out the rest of that."
        elif control.skip_below is not None and not (self._idles or traits.idle_is_slack):
            yield f"After a cycle in which it skipped every run, it waits {pause}."

    def _bounds(self, epsilon: float) -> Iterator[str]:
        traits = self.plan.control.traits
        least, most = (self._time(max(1 + way * epsilon, 0) * self._target) for way in (-1, 1))
        if traits.bounds_cycle:
            yield f"A cycle lasts between {least} and {most}."
            yield "If it is early, wait at its end."
            yield "Cut a run short where the remaining changeovers and idle times would not fit."
            return
        yield f"Each run ends between {least} and {most} after it ended in the cycle before."
        yield "If it would end later, cut it short."
        if traits.overproduces:
            full = ", or wait once the storage is full" * (self.plant.storage is not None)
            yield f"If it would end sooner, go on making the product until then{full}."
        else:
            yield "If it ends sooner, wait until then, and count the wait as part of the run."

    def _clock(self) -> Iterator[str]:
        control = self.plan.control
        yield f"A clock starts a new cycle every {self._time(self._target)}."
        if control.traits.clocks_runs:
            yield 'No changeover begins before its time in that cycle, given under "not before".'
        else:
            yield "The first run waits for the clock, and the others follow at once."
        yield "A line that is late carries on without waiting until it has caught up."
        if control.reset_cycles:
            cycles = counted(control.reset_cycles, "cycle")
            yield f"Every {cycles}, the clock is set back to the line, which forgives any lateness."

    def _watch(self) -> Iterator[str]:
        control = self.plan.control
        yield (
            "Before each run, the line waits until some product is at risk. Work out when each "
            "product's next lot would arrive if the line started now. A product is at risk if its "
            "stock would not cover its demand until then with the chance of its service target"
            + (
                f", where that time varies by {percent(control.cycle_cv, 0)}."
                if control.cycle_cv
                else "."
            )
        )
        if control.safety_stocks:
            yield (
                "Safety stock that a base stock holds beyond the product's safety_stock in the "
                "settings is a reserve, and is not counted for this."
            )

    def _of_rule(self, rule: line.Rule) -> Iterator[str]:
        if rule.path == DISPATCH:
            yield from _DISPATCH
        else:
            yield (
                f"The line has no fixed sequence. Whenever it is free, the function {rule.path} "
                "looks at the stocks, the base stocks below and its parameters in the settings, "
                "and says what to make or how long to wait."
            )
            function = getattr(rule.function, "py_func", rule.function)
            if inspect.isfunction(function) and (text := inspect.getdoc(function)):
                yield f"Its author says: {' '.join(text.split())}"
        if any(run.fixed_lot for run in self.plan.runs):
            yield "A product with a fixed lot is made in just that amount."

    def _of_runout(self, runout: Runout) -> Iterator[str]:
        lot, usual = "its quantity", "its quantity"
        if runout.lots != "planned":
            lot = f"the lot that {runout.lots.title()}'s method gives for the forecast demand"
            usual = "its lot at mean demand"
        yield (
            "The line has no fixed sequence. It makes next the product that would run out first, "
            f"in {lot}. A product's base stock less {usual} is a reserve, which "
            "does not count towards the time that its stock lasts."
        )
        margin = "with the chance of its service target"
        if runout.safety_factor == 0:
            margin = "at mean demand"
        elif runout.safety_factor is not None:
            margin = f"with {plain(runout.safety_factor)} standard deviations of demand to spare"
        yield (
            "Whenever the line is free, list the coming lots in the order in which they are "
            "needed, and work out when each would arrive if the line started now. If every one "
            f"would be in time {margin}, wait {self._time(IDLE_DAYS * runout.day)} and look again."
        )
        if runout.smoothing:
            yield (
                f"After each run or wait, each forecast moves {percent(runout.smoothing, 0)} of "
                f"the way to the demand just seen. Lots are sized anew "
                f"after every {EVENTS_A_RENEWAL} runs or waits."
            )

    def _plant_rules(self) -> Iterator[str]:
        plant = self.plant
        if plant.has_lot_rules and not self._is_fixed:
            yield "A lot is raised to the product's minimum, and to a whole step if it has steps."
            if self.plan.control.epsilon is not None:
                yield "A run is cut or extended in whole steps, never below its minimum lot."
        if self.plan.has_base_stocks:
            is_lost = plant.shortage == "lost"
            yield f"Stock means what is on hand{'' if is_lost else ', less any backorders'}."
        when = "as it is made" if plant.availability == "as_made" else "when its run has ended"
        yield f"A lot can be sold {when}."
        if plant.calendar:
            yield "Hours are those of the shifts: work stops when the line closes, and resumes."
