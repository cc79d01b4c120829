"""Make the manual's pictures from real output: `python -m docs.pictures [NAME...]`.

Most run a guide's own shell examples in an empty folder, and photograph the page that they write.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

import selsp
from selsp import line
from selsp.report.page import COLOURS, GREY, INK, RED, STYLE
from tests.browser import chromium
from tests.manual import PAGES, code, run_examples

IMAGES = Path(__file__).parent / "images"


def concepts(folder, out):
    """A wheel in which one juice runs twice, and the stocks that it leads to."""
    orders = {"Orange": 9, "Apple": 4, "Mango": 2, "Cherry": 1.5}
    shared = {"production_rate": 240, "holding_cost": 0.01, "setup_time": 0.4, "order_size": 10}
    target = {"service_measure": "fill", "service_level": 0.85}
    products = [line.Product(name=k, order_rate=v, **shared, **target) for k, v in orders.items()]
    plant = line.Plant(products=products, availability="as_made")
    order = ["Orange", "Apple", "Orange", "Mango", "Cherry"]
    plan = selsp.tune(plant, line.Plan(runs=[line.Run(product=k, base_stock=0) for k in order]))
    trace = selsp.trace(plant, plan)
    colours = {name: COLOURS[index] for name, index in zip(orders, (1, 2, 0, 4), strict=True)}
    days = 0, trace.activities[-1].end

    figure = Figure(figsize=(9, 3.4), layout="constrained")
    axes = figure.subplot_mosaic("WL;WS", width_ratios=[1, 2.1], height_ratios=[1, 7])
    _wheel(axes["W"], trace.activities[: 2 * len(order)], colours)
    for bar in trace.activities:
        colour = colours[bar.product] if bar.kind == "run" else GREY
        axes["L"].barh(0, bar.end - bar.start, left=bar.start, color=colour)
    axes["L"].set(title="The line's runs, and the stock of two juices", xlim=days)
    axes["L"].axis("off")
    for name in ("Orange", "Apple"):
        times, stock = trace.stock[name]
        axes["S"].plot(times, stock, color=colours[name], label=name)
        axes["S"].fill_between(times, stock, where=stock < 0, interpolate=True, color=RED)
    axes["S"].fill_between([], [], color=RED, label="Backlog")
    axes["S"].axhline(0, color=INK, linewidth=0.6)
    axes["S"].set(xlim=days, xlabel="Day", ylabel="Units in stock")
    axes["S"].margins(y=0.05)
    axes["S"].legend(ncols=3, loc="lower right")
    figure.savefig(out, dpi=130)


def _wheel(axes, bars, colours):
    axes.pie(
        [bar.end - bar.start for bar in bars],
        labels=[bar.product if bar.kind == "run" else "" for bar in bars],
        colors=[colours[bar.product] if bar.kind == "run" else GREY for bar in bars],
        startangle=90,
        counterclock=False,
        wedgeprops={"width": 0.35, "edgecolor": "white"},
    )
    axes.text(0, 0, "One cycle.\nChangeovers\nare grey.", ha="center", va="center")


def cluster(folder, out):
    """Which shard computed which cell, for the guide's small array."""
    run_examples("sh", code(PAGES["docs/guides/cluster.md"], "sh"), folder)
    sql = "SELECT computed_by, instance, count(*) AS cells FROM results GROUP BY 1, 2 ORDER BY 1, 2"
    shards = selsp.query(sql, folder / "selsp-store").partition_by("computed_by")
    figure = Figure(figsize=(7, 2.2), layout="constrained")
    axes = figure.subplots()
    for row, shard in enumerate(shards):
        starts = shard["cells"].cum_sum() - shard["cells"]
        bars = axes.barh(row, shard["cells"], left=starts, edgecolor="white")
        names = shard["instance"].str.replace("/", "/\n")
        axes.bar_label(bars, names, label_type="center", color="white", fontsize=8)
    axes.set_yticks(range(len(shards)), [f"Shard {row}" for row in range(len(shards))])
    axes.set(xlabel="Cells, by plant")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.invert_yaxis()
    figure.savefig(out, dpi=130)


def photograph(guide, page, folder, out, *, chart=None, height=760):
    """The top of a page that the guide writes, or the chart whose PDF has that name."""
    run_examples("sh", code(PAGES[f"docs/{guide}.md"], "sh"), folder)
    with chromium() as browser:
        tab = browser.new_page(offline=True, viewport={"width": 1000, "height": height})
        tab.goto((folder / page).as_uri())
        above = f"//p[a[starts-with(@href, 'figures/{chart}')]]/preceding-sibling::*[1]"
        (tab.locator(above).first if chart else tab).screenshot(path=out)


REPORTS = "selsp-store/reports"
PICTURES = {
    "concepts": concepts,
    "cluster": cluster,
    "tutorial": partial(
        photograph, "tutorial", f"{REPORTS}/steady/report.html", chart="cycle-variation"
    ),
    "own-rule": partial(
        photograph, "guides/own-rule", f"{REPORTS}/my_study/report.html", chart="ranking"
    ),
    "trend": partial(photograph, "guides/refresh", f"{REPORTS}/rule_of_thumb/trend.html"),
    "plan": partial(photograph, "guides/own-plant", "juice/report.html"),
    "schedule": partial(photograph, "guides/schedule", "selsp-schedule/schedule.html"),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or PICTURES:
        with tempfile.TemporaryDirectory() as folder, mpl.rc_context(STYLE):
            PICTURES[name](Path(folder), IMAGES / f"{name}.png")
