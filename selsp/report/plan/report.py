"""The page and the workbook that show a plan to the people who will run it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from markupsafe import Markup

from selsp import line, rolling
from selsp.core.timeline import Trace
from selsp.report.page import Palette, chart, family_colours, number, render
from selsp.report.plan import charts as plan_charts
from selsp.report.plan import shapes as plan_shapes
from selsp.report.plan.charts import MOST_BARS, MOST_PANELS
from selsp.report.plan.meanings import MEANINGS
from selsp.report.plan.policy import policy_of
from selsp.report.plan.result import Result
from selsp.report.plan.steady import price_of_steadiness, side_by_side
from selsp.report.plan.stock import stock_figures, stock_rows
from selsp.report.plan.summary import cautions, cost_split, headlines, tightness
from selsp.report.plan.trace import drawable
from selsp.report.what_if import Outcome, against_first, without_a_plan
from selsp.tables.plans.workbook_out import Printed, plan_workbook
from selsp.tables.reading import counted

MOST_ROWS = 2_000
_WARNING = ": warning: "


@dataclass(frozen=True)
class PlanReport:
    """A scored plan, a stretch of it at work, and what it is compared with."""

    name: str
    result: Result
    trace: Trace
    notes: Sequence[str] = ()
    """What was assumed in reading the user's files."""
    steady: Result | str | None = None
    """A steady wheel for the same plant, or a sentence on why none stands beside the plan."""
    scenarios: Sequence[Outcome] = ()
    """Today, and then each what-if."""

    def warnings(self) -> list[str]:
        """What the score shows to be wrong or risky. The notes have warnings of their own."""
        found = cautions(self.result.plant, self.result.score) + tightness(self.result)
        if isinstance(self.steady, Result):
            own = cautions(self.steady.plant, self.steady.score)
            found += [f"The steady wheel: {caution}" for caution in own]
        return found

    def steadiness(self) -> str | None:
        """The price of a steady wheel, or why there is none."""
        if isinstance(self.steady, Result):
            return price_of_steadiness(self.result, self.steady)
        return self.steady

    def html(self) -> str:
        """The whole page, which needs no other file."""
        result, steady = self.result, self.steady if isinstance(self.steady, Result) else None
        draw_costs = partial(plan_charts.draw_costs, score=result.score, palette=self._palette)
        doubts = [note.partition(_WARNING)[2] for note in self.notes if _WARNING in note]
        return render(
            "plan.html",
            title=f"Plan for {self.name}",
            result=result,
            notes=self.notes,
            warnings=[*self.warnings(), *(f"In your files: {doubt}." for doubt in doubts)],
            headlines=headlines(result),
            what_if=against_first(self.scenarios) if self.scenarios else [],
            scenario=self.name,
            unplanned=without_a_plan(self.scenarios),
            policy=policy_of(result),
            shape=self._shape(result, "The wheel"),
            steadiness=self.steadiness(),
            comparison=steady and side_by_side(result, steady),
            steady_policy=steady and policy_of(steady),
            steady_shape=steady and self._shape(steady, "The steady wheel"),
            gantt=self._gantt(),
            stock_rows=stock_rows(result),
            stock=self._stock(),
            service=self._service(),
            cost_split=cost_split(result.score),
            costs=chart(draw_costs, "Cost split") if result.score.cost else "",
            most={"rows": MOST_ROWS, "panels": MOST_PANELS, "bars": MOST_BARS},
        )

    @cached_property
    def _drawn(self) -> Trace:
        return drawable(self.trace)

    @cached_property
    def _colours(self) -> tuple[Palette, Palette]:
        products = self.result.plant.products
        return family_colours({p.name: getattr(p, "group", None) for p in products})

    @property
    def _palette(self) -> Palette:
        return self._colours[0]

    def _shape(self, result: Result, description: str) -> Markup | None:
        plant, plan, (palette, key) = result.plant, result.plan, self._colours
        if isinstance(plant, rolling.Plant) and isinstance(plan, rolling.Plan):
            draw = partial(plan_shapes.draw_load, plant=plant, plan=plan, palette=palette)
            return chart(draw, "Capacity used by period")
        cycle = result.score.figures.get("cycle_length")
        if not (isinstance(plan, line.Plan) and plan.control.traits.has_sequence and cycle):
            return None
        if len(plan.runs) > plan_shapes.MOST_LABELS:
            return None
        usage, runs = result.usage, counted(len(plan.runs), "run")
        if (usage.runs < usage.turns).any():
            runs = f"{(usage.runs / usage.turns).sum():.1f} of {runs}"
        middle = f"{number(cycle * result.hours.days, 3)} days\n{runs}"
        slices = plan_shapes.wheel_slices(plan, usage, palette)
        return chart(
            partial(plan_shapes.draw_wheel, slices=slices, key=key, middle=middle), description
        )

    def _gantt(self) -> Markup | None:
        activities, (palette, key) = self._drawn.activities, self._colours
        if not activities or self.result.plant.family == "rolling":
            return None
        draw = partial(
            plan_charts.draw_gantt,
            activities=activities,
            palette=palette,
            key=key,
            unit=self.result.unit,
        )
        return chart(draw, "Gantt chart")

    def _stock(self) -> Markup:
        dearest = sorted(self.result.score.products, key=lambda product: -product.holding_cost)
        shown = {product.product for product in dearest[:MOST_PANELS]}
        stock = {name: series for name, series in self._drawn.stock.items() if name in shown}
        draw = partial(
            plan_charts.draw_stock, stock=stock, palette=self._palette, unit=self.result.unit
        )
        return chart(draw, "Stock over time")

    def _service(self) -> Markup:
        products = self.result.score.products
        if len(products) > MOST_BARS:
            products = sorted(products, key=plan_charts.weakness)
        draw = partial(plan_charts.draw_service, products=products[:MOST_BARS])
        return chart(draw, "Achieved and target service")


def workbook_of(title: str, result: Result) -> bytes:
    """The plan's rows and settings to edit, its policy as the page states it, and its result."""
    policy = policy_of(result)
    printed = Printed(
        title, policy.words, policy.rows, MEANINGS, stock_figures(result), result.unit
    )
    return plan_workbook(result.plan, result.score, printed)
