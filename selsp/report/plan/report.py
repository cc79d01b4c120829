"""The page that shows a plan to the people who will run it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from markupsafe import Markup

from selsp import line, rolling
from selsp.core.model import BasePlan, BasePlant
from selsp.core.score import Score
from selsp.core.timeline import Trace
from selsp.report.page import chart, render
from selsp.report.plan import charts as plan_charts
from selsp.report.plan import shapes as plan_shapes
from selsp.report.plan.charts import MOST_BARS, MOST_PANELS, Palette
from selsp.report.plan.summary import cautions, headlines
from selsp.report.plan.trace import MOST_RUNS, drawable
from selsp.tables.plans.score_rows import product_rows, without_empty_columns

MOST_ROWS = 2_000


@dataclass(frozen=True)
class PlanReport:
    """A plan with its score and a stretch of it at work."""

    name: str
    plant: BasePlant
    plan: BasePlan
    score: Score
    trace: Trace
    time_unit: str = "day"
    notes: Sequence[str] = ()
    """What was assumed in reading the user's files."""

    def html(self) -> str:
        """The whole page, which needs no other file."""
        palette = plan_charts.palette_of([product.product for product in self.score.products])
        return render(
            "plan.html",
            title=f"Plan for {self.name}",
            report=self,
            unit=self._unit,
            headlines=headlines(self.plant, self.score, self.time_unit),
            cautions=cautions(self.plant, self.score),
            shape=self._shape(palette),
            gantt=self._gantt(palette),
            stock=self._stock(palette),
            service=self._service(),
            costs=chart(
                partial(plan_charts.draw_costs, score=self.score, palette=palette), "Cost split"
            ),
            rows=without_empty_columns(self.plan.rows()),
            products=product_rows(self.score),
            most={"rows": MOST_ROWS, "panels": MOST_PANELS, "bars": MOST_BARS},
        )

    @cached_property
    def _drawn(self) -> Trace:
        return drawable(self.trace)

    @property
    def _unit(self) -> str:
        return "period" if self.plant.family == "rolling" else self.time_unit

    def _shape(self, palette: Palette) -> Markup | None:
        plant, plan = self.plant, self.plan
        if isinstance(plant, rolling.Plant) and isinstance(plan, rolling.Plan):
            draw = partial(plan_shapes.draw_load, plant=plant, plan=plan, palette=palette)
            return chart(draw, "Capacity used by period")
        if (
            isinstance(plant, line.Plant)
            and isinstance(plan, line.Plan)
            and len(plan.runs) <= 2 * MOST_RUNS
        ):
            slices = plan_shapes.wheel_slices(plant, plan, palette)
            draw = partial(plan_shapes.draw_wheel, slices=slices, palette=palette, unit=self._unit)
            return chart(draw, "The wheel", height=3.8) if slices else None
        return None

    def _gantt(self, palette: Palette) -> Markup | None:
        activities = self._drawn.activities
        if not activities or self.plant.family == "rolling":
            return None
        draw = partial(
            plan_charts.draw_gantt, activities=activities, palette=palette, unit=self._unit
        )
        return chart(draw, "Gantt chart")

    def _stock(self, palette: Palette) -> Markup:
        dearest = sorted(self.score.products, key=lambda product: -product.holding_cost)
        shown = {product.product for product in dearest[:MOST_PANELS]}
        stock = {name: series for name, series in self._drawn.stock.items() if name in shown}
        draw = partial(plan_charts.draw_stock, stock=stock, palette=palette, unit=self._unit)
        return chart(draw, "Stock over time")

    def _service(self) -> Markup:
        products = self.score.products
        if len(products) > MOST_BARS:
            products = sorted(products, key=plan_charts.weakness)
        draw = partial(plan_charts.draw_service, products=products[:MOST_BARS])
        return chart(draw, "Achieved and target service")
