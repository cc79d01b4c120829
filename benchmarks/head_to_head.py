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
    """The versions draw different demand, so costs compare only as means over all the plants."""
    assert before["cost"].count() == after["cost"].count() == len(before) == len(after)
    then, now = (cells["seconds"].sum() / 60 for cells in (before, after))
    old, new = (
        dict(cells.group_by("method").agg(pl.col("cost").log().mean().exp()).iter_rows())
        for cells in (before, after)
    )
    rise, method = max((new[name] / old[name], name) for name in old)
    was, worst = (100 * cells["service_gap"].to_numpy().min() for cells in (before, after))
    return [
        Ratio("CPU minutes", now, f"{then:.0f} under {RELEASE}", at_most=20),
        Ratio(f"time over {RELEASE}'s", now / then, "the same, as a ratio", at_most=20 / 72),
        Ratio(f"cost over {RELEASE}'s, where it is highest", rise, method, at_most=1.005),
        Ratio(
            "the worst product's service, in points over its target",
            worst,
            f"{was:.2f} under {RELEASE}",
            at_least=was,
        ),
    ]
