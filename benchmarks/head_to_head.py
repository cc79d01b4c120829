"""All of `head_to_head` under the last release and under the present code, side by side.

It takes two cores for most of an hour. No few plants stand for it, since `auto` takes ten times
as long on some as on others.
"""

import tempfile
from concurrent.futures import ThreadPoolExecutor

import polars as pl

from benchmarks.ratio import Ratio
from benchmarks.release import RELEASE, Version, both


def measure() -> list[Ratio]:
    with ThreadPoolExecutor(2) as pool:
        return compared(*pool.map(results, both()))


def results(version: Version) -> pl.DataFrame:
    """A cell's seconds are processor time, and leave out compiling."""
    with tempfile.TemporaryDirectory() as store:
        options = f"store={store}", "engine=inline", "report=false"
        version.run("selsp", "run", "study=head_to_head", *options)
        return pl.read_parquet(f"{store}/results/results.parquet")


def compared(before: pl.DataFrame, after: pl.DataFrame) -> list[Ratio]:
    """The versions draw different demand, which moves the cost on a single plant by chance."""
    assert before["cost"].count() == after["cost"].count() == len(before) == len(after)
    then, now = (cells["seconds"].sum() / 60 for cells in (before, after))
    was, worst = (100 * cells["service_gap"].to_numpy().min() for cells in (before, after))
    return [
        Ratio("CPU minutes", now, f"{then:.0f} under {RELEASE}", at_most=20),
        Ratio(f"time over {RELEASE}'s", now / then, "the same, as a ratio", at_most=20 / 72),
        _highest_cost(before, after, "method"),
        _highest_cost(before, after, "method", "instance"),
        Ratio(
            "the worst product's service, in points over its target",
            worst,
            f"{was:.2f} under {RELEASE}",
            at_least=-1,
        ),
    ]


def _highest_cost(before: pl.DataFrame, after: pl.DataFrame, *by: str) -> Ratio:
    """Of the geometric means of cells that agree in these columns."""
    old, new = (cells.group_by(by).agg(pl.col("cost").log().mean()) for cells in (before, after))
    rises = new.join(old, by).select((pl.col("cost") - pl.col("cost_right")).exp(), *by)
    rise, *names = max(rises.rows())
    name = f"cost over {RELEASE}'s, for the {' and '.join(by)} where it is highest"
    return Ratio(name, rise, " on ".join(names), at_most=1.005)
