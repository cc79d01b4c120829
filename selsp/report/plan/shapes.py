"""A picture of the plan itself: a line's wheel, or the capacity that lots take."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.optimize import isotonic_regression

from selsp import line, rolling
from selsp.core.timeline import Floats
from selsp.report.page import COLOURS, GREY, INK, RED, Palette, is_narrow
from selsp.report.plan.charts import add_legend, short
from selsp.report.plan.usage import Usage

MOST_LABELS = 72
"""So many runs can be labelled round a wheel on a phone."""
_IDLE = "#e4e7eb"


class Slice(NamedTuple):
    """A run, a setup or idle time."""

    share: float
    colour: str
    run: int = 0
    product: str = ""


def wheel_slices(plan: line.Plan, usage: Usage, palette: Palette) -> list[Slice]:
    """The mean cycle as it was simulated, with runs counted from 1."""
    slices = []
    for index, run in enumerate(plan.runs):
        slices += [
            Slice(usage.changing[index], INK),
            Slice(usage.making[index], palette[run.product], index + 1, run.product),
            Slice(usage.idling[index], _IDLE),
        ]
    return [part for part in slices if part.share > 1e-9 or part.run]


def draw_wheel(figure: Figure, slices: list[Slice], key: Palette, middle: str) -> None:
    """The cycle, clockwise from the top. A run has its number, and its product if there is room."""
    shares, axes = np.array([part.share for part in slices]), figure.subplots()
    colours = [part.colour for part in slices]
    axes.pie(
        shares / shares.sum(),
        colors=colours,
        startangle=90,
        counterclock=False,
        wedgeprops={"width": 0.36},
    )
    runs = [part for part in slices if part.run]
    middles = 2 * np.pi * (shares.cumsum() - shares / 2) / shares.sum()
    angles = middles[[bool(part.run) for part in slices]]
    for run, angle, place in zip(runs, angles, _spread(angles), strict=True):
        name = "" if is_narrow(figure) else short(run.product, 14)
        is_left, (x, y) = place > np.pi, (np.sin(place), np.cos(place))
        axes.plot([np.sin(angle), 1.1 * x], [np.cos(angle), 1.1 * y], color=GREY, linewidth=0.6)
        label = (f"{name}  {run.run}" if is_left else f"{run.run}  {name}").strip()
        style = {"rotation": 90 + 180 * is_left - np.degrees(place), "rotation_mode": "anchor"}
        axes.text(
            1.12 * x, 1.12 * y, label, ha="right" if is_left else "left", va="center", **style
        )
    longest = max(len(short(run.product, 14)) for run in runs)
    reach = 1.28 if is_narrow(figure) else 1.3 + 0.055 * longest
    figure.set_figheight(figure.get_figwidth() if is_narrow(figure) else 3.1 * reach)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach))
    axes.text(0, 0, middle, ha="center", va="center", size=11)
    idle = {"(idle)": _IDLE} if _IDLE in colours else {}
    add_legend(figure, {**key, "(setup)": INK, **idle})


def _spread(angles: Floats) -> Floats:
    """The angles nearest to these at which labels do not touch."""
    gap = 2 * np.pi / MOST_LABELS
    steps = gap * np.arange(len(angles))
    firsts = isotonic_regression(angles - steps).x
    return np.asarray(firsts.clip(gap / 2, 2 * np.pi - gap / 2 - steps[-1]) + steps)


def draw_load(figure: Figure, plant: rolling.Plant, plan: rolling.Plan, palette: Palette) -> None:
    """The time that each period's lots and setups take, under its capacity."""
    lots = plan.quantities(plant)
    work = lots * plant.column("unit_time")[:, None]
    if len(palette) > len(COLOURS):
        work, palette = work.sum(axis=0, keepdims=True), {"(production)": COLOURS[0]}
    layers = [
        *zip(work, palette.values(), strict=True),
        (plant.column("setup_time") @ plan.setups(plant), INK),
    ]
    axes, periods, below = (
        figure.subplots(),
        np.arange(1, plant.periods + 1),
        np.zeros(plant.periods),
    )
    for times, colour in layers:
        axes.bar(periods, times, bottom=below, color=colour)
        below = below + times
    axes.stairs(
        plant.capacity, np.arange(plant.periods + 1) + 0.5, baseline=None, color=RED, zorder=3
    )
    axes.set(
        xlabel="period",
        ylabel="time used",
        xmargin=0.01,
        ylim=(0, 1.05 * max(*below, *plant.capacity, 1e-9)),
    )
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True))
    add_legend(figure, {**palette, "(setup)": INK, "(capacity)": RED})
