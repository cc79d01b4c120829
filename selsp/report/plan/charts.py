"""Charts of a plan's result that suit every family."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import EngFormatter, MaxNLocator, PercentFormatter

from selsp.core.score import ProductScore, Score
from selsp.core.timeline import Activity, Series
from selsp.report.page import COLOURS, GREY, INK, RED, Palette, is_narrow, number, palette_of
from selsp.stochastic.intervals import half_width

MOST_BARS = 30
MOST_PANELS = 12


def short(name: str, most: int = 20) -> str:
    """A name that fits beside an axis. Codes often differ only at the end, so that stays."""
    return name if len(name) <= most else f"{name[: most - 7]}\N{HORIZONTAL ELLIPSIS}{name[-6:]}"


def falls_short(product: ProductScore) -> bool:
    """Whether service is below its target by more than half a point, and more than chance."""
    margin = half_width(product.service_by_replication) or 0.0
    return (product.service_gap or 0.0) < -max(margin, 0.005)


def weakness(product: ProductScore) -> tuple[float, float]:
    """Sorts products by how far they are under their targets, and those with none by service."""
    return (math.inf if product.service_gap is None else product.service_gap), product.service


def add_legend(figure: Figure, colours: Palette) -> None:
    """A key under the chart, which grows to hold it. Red stands for a limit, drawn as a line."""
    columns = 2 if is_narrow(figure) else 4 if max(map(len, colours)) > 12 else 7
    figure.set_figheight(figure.get_figheight() + 0.2 * math.ceil(len(colours) / columns))
    patches = [Line2D([], [], color=RED) if c == RED else Patch(color=c) for c in colours.values()]
    figure.legend(patches, list(map(short, colours)), loc="outside lower center", ncols=columns)


def draw_gantt(
    figure: Figure, activities: Sequence[Activity], palette: Palette, key: Palette, unit: str
) -> None:
    """A lane a machine if the key tells the products apart, and otherwise a lane a product."""
    machines = list(dict.fromkeys(activity.machine for activity in activities))
    by_machine = len(machines) > 1 and bool(key)
    by_colour = sorted(palette, key=lambda name: COLOURS.index(palette[name]))
    order = machines if by_machine else by_colour if key else palette
    bars: dict[str, list[Activity]] = {lane: [] for lane in order}
    for activity in activities:
        bars[activity.machine if by_machine else activity.product].append(activity)
    bars = {lane: own for lane, own in bars.items() if own}
    of_machines = palette_of(machines) if 1 < len(machines) <= len(COLOURS) and not key else {}
    figure.set_figheight(0.8 + (0.4 if by_machine else 0.22) * len(bars))
    axes = figure.subplots()
    for lane, own in enumerate(bars.values()):
        spans = [(activity.start, activity.end - activity.start) for activity in own]
        colours = [
            INK if bar.kind == "setup" else of_machines.get(bar.machine, palette[bar.product])
            for bar in own
        ]
        axes.broken_barh(spans, (lane - 0.35, 0.7), facecolors=colours)
    axes.set_yticks(range(len(bars)), map(short, bars))
    axes.set(xlabel=f"{unit}s", ylim=(len(bars) - 0.5, -0.5), xmargin=0)
    axes.grid()
    is_told = not by_machine and key.keys() == palette.keys()  # The lanes name the colours.
    add_legend(figure, {**({} if is_told else key), **of_machines, "(setup)": INK})


def draw_stock(figure: Figure, stock: Mapping[str, Series], palette: Palette, unit: str) -> None:
    """A panel a product, with backorders in red."""
    columns = min(1 if is_narrow(figure) else 2, len(stock))
    rows = math.ceil(len(stock) / columns)
    figure.set_figheight(0.3 + 1.2 * rows)
    for index, (name, (times, values)) in enumerate(stock.items(), 1):
        axes = figure.add_subplot(rows, columns, index)
        axes.plot(times, values, color=palette[name], linewidth=1)
        for side, colour, alpha in ((values >= 0, palette[name], 0.15), (values < 0, RED, 0.8)):
            axes.fill_between(
                times, values, where=side, interpolate=True, color=colour, alpha=alpha, linewidth=0
            )
        axes.set_title(short(name, 40), pad=3, y=1)  # A given y spares a search for room.
        axes.set(xmargin=0, xlabel=f"{unit}s" if index > len(stock) - columns else "")
        axes.yaxis.set(major_locator=MaxNLocator(3), major_formatter=_units)


def _units(value: float, _: int) -> str:
    """Such as 2.5k. Half a unit would be 500m."""
    return EngFormatter(sep="").format_eng(value) if abs(value) >= 1 else f"{value:.2g}"


def draw_service(figure: Figure, products: Sequence[ProductScore]) -> None:
    """Achieved service with its 95% interval, beside each target."""
    figure.set_figheight(0.9 + 0.24 * len(products))
    axes, lanes = figure.subplots(), range(len(products))
    achieved = [product.service for product in products]
    margins = [half_width(product.service_by_replication) or 0.0 for product in products]
    axes.errorbar(achieved, lanes, xerr=margins, fmt="none", ecolor=GREY)
    colours = [RED if falls_short(product) else COLOURS[0] for product in products]
    axes.scatter(achieved, lanes, c=colours, zorder=3, clip_on=False, label="achieved")
    targets = {n: p.service_target for n, p in enumerate(products) if p.service_target is not None}
    if targets:
        marks = list(targets.values()), list(targets)
        axes.scatter(*marks, c=INK, marker="|", s=160, zorder=4, label="target")
    axes.set_yticks(lanes, [short(product.product) for product in products])
    axes.set(xlim=(min([*achieved, *targets.values()]) - 0.02, 1), ylim=(len(products) - 0.5, -0.5))
    axes.xaxis.set(
        major_locator=MaxNLocator(5, steps=[1, 2, 5, 10]), major_formatter=PercentFormatter(1)
    )
    axes.grid()
    figure.legend(loc="outside lower center", ncols=2)


def draw_costs(figure: Figure, score: Score, palette: Palette) -> None:
    """Setups, shortages, and each product's holding cost."""
    dearest = sorted(score.products, key=lambda product: -product.holding_cost)[:MOST_BARS]
    bars = [("Setups", score.setup_cost, INK)] if score.setup_cost else []
    bars += [("Shortages", score.shortage_cost, RED)] if score.shortage_cost else []
    bars += [(short(each.product), each.holding_cost, palette[each.product]) for each in dearest]
    if (rest := score.cost - sum(cost for _, cost, _ in bars)) > 1e-6 * score.cost:
        bars.append(("All else", rest, GREY))
    labels, costs, colours = zip(*bars, strict=True)
    figure.set_figheight(0.3 + 0.24 * len(bars))
    axes = figure.subplots()
    drawn = axes.barh(range(len(bars)), costs, color=colours)
    axes.bar_label(drawn, [number(cost) for cost in costs], padding=3)
    axes.set_yticks(range(len(bars)), labels)
    axes.set(xticks=[], xmargin=0.2, ylim=(len(bars) - 0.5, -0.5))
    axes.spines["bottom"].set_visible(False)
