"""A picture of the plan itself: a line's wheel, or the capacity that lots take."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from selsp import line, rolling
from selsp.report.page import COLOURS, INK, RED, is_narrow, number
from selsp.report.plan.charts import Palette, add_legend, short

_IDLE = "#e4e7eb"


class Slice(NamedTuple):
    """A run, a setup or idle time."""

    time: float
    colour: str
    label: str = ""


def wheel_slices(plant: line.Plant, plan: line.Plan, palette: Palette) -> list[Slice]:
    """One cycle as planned, or nothing for a plan without quantities or a fixed sequence."""
    index = {name: place for place, name in enumerate(plant.names)}
    setups, slices = plant.setup_times(), []
    for before, run in pairwise((plan.runs[-1], *plan.runs)):
        rate = plant.products[index[run.product]].production_rate
        slices += [
            Slice(setups[index[before.product], index[run.product]], INK),
            Slice(run.quantity / rate, palette[run.product], run.product),
            Slice(run.idle, _IDLE),
        ]
    is_wheel = any(run.quantity for run in plan.runs) and plan.control.traits.has_sequence
    return [part for part in slices if part.time > 0] if is_wheel else []


def draw_wheel(figure: Figure, slices: list[Slice], palette: Palette, unit: str) -> None:
    """The cycle, clockwise from the top. Where labels would crowd, the key names the runs."""
    times, colours, labels = zip(*slices, strict=True)
    cycle, axes = sum(times), figure.subplots()
    shown = [short(part.label) if part.time > cycle / 70 else "" for part in slices]
    runs = sum(map(bool, labels))
    has_key, is_crowded = len(palette) <= len(COLOURS), runs > 12 or is_narrow(figure)
    axes.pie(
        times,
        colors=colours,
        labels=None if has_key and is_crowded else shown,
        rotatelabels=is_crowded,
        startangle=90,
        counterclock=False,
        labeldistance=1.05,
        wedgeprops={"width": 0.36},
    )
    axes.text(0, 0, f"{number(cycle, 3)} {unit}s\n{runs} runs", ha="center", va="center", size=12)
    add_legend(figure, {**(palette if has_key else {}), "(setup)": INK, "(idle)": _IDLE})


def draw_load(figure: Figure, plant: rolling.Plant, plan: rolling.Plan, palette: Palette) -> None:
    """The time that each period's lots and setups take, under its capacity."""
    lots = plan.quantities(plant)
    work = lots * plant.column("unit_time")[:, None]
    if len(palette) > len(COLOURS):
        work, palette = work.sum(axis=0, keepdims=True), {"(production)": COLOURS[0]}
    layers = [
        *zip(work, palette.values(), strict=True),
        (plant.column("setup_time") @ (lots > 0), INK),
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
