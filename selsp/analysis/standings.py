"""All that is worked out for one contest, and the variants that a page has room for."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import polars as pl

from selsp.analysis.profiles import ratios_to_best
from selsp.analysis.ranking import rank
from selsp.analysis.service_check import service_by_variant, service_evidence
from selsp.analysis.stored_run import Contest, StoredRun

MOST_CONTESTS = 20
MOST_ROWS = 25
MOST_CURVES = 10
_LEAST_CURVES = 5


class Standings:
    """`suffix` keeps the names of this contest's files apart from those of others."""

    def __init__(self, run: StoredRun, contest: Contest, title: str, suffix: str) -> None:
        self.run, self.contest, self.title, self.suffix = run, contest, title, suffix
        self.cells = contest.cells
        self.solved = self.cells.filter(status="ok")
        self.service = service_by_variant(self.solved, service_evidence(run.outcomes(self.solved)))
        self.under_serving = set(self.service.filter("under_serves")["variant"])
        self.ranking = rank(self.cells, self.under_serving, run.replication_costs)
        self.instance_count = self.cells["instance"].n_unique()

    @cached_property
    def ratios(self) -> pl.DataFrame:
        """The solved cells, each with its cost's `ratio` to the instance's best."""
        return ratios_to_best(self.cells, self.under_serving)

    @cached_property
    def variants(self) -> pl.DataFrame:
        """`variant` and `method`, best first."""
        variants = self.cells.select("variant", "method").unique("variant", maintain_order=True)
        if self.ranking is None:
            return variants
        order = self.ranking.table.select("variant")
        return order.join(variants, on="variant", maintain_order="left")

    def best(self, most: int, least: int | None = None) -> list[str]:
        """At most this many variants, in order: each method's best, and then the best others."""
        table = self.variants.with_row_index().with_columns(
            is_later=~pl.col("method").is_first_distinct()
        )
        count = most if least is None else min(most, max(least, table["method"].n_unique()))
        return table.sort("is_later", "index").head(count).sort("index")["variant"].to_list()

    @cached_property
    def curves(self) -> list[str]:
        """The variants that get a colour of their own."""
        return self.best(MOST_CURVES, None if len(self.variants) <= MOST_CURVES else _LEAST_CURVES)

    def shown(self, table: pl.DataFrame, most: int = MOST_ROWS) -> pl.DataFrame:
        """The rows of a table by variant that a page shows, best first."""
        order = pl.DataFrame({"variant": self.best(most)})
        return order.join(table, on="variant", maintain_order="left")

    def label(self, variant: str) -> str:
        return f"{variant} (under-serves)" if variant in self.under_serving else variant

    @property
    def cost_unit(self) -> str:
        return "per evaluation interval" if self.contest.family == "rolling" else "per time unit"


def all_standings(run: StoredRun, contests: Sequence[Contest]) -> list[Standings]:
    """Those of the first contests, each with a title that tells it from the others."""
    families, seen, found = Counter(each.family for each in contests), Counter[str](), []
    for contest in contests[:MOST_CONTESTS]:
        title, suffix = contest.family, f"-{contest.family}" * (len(families) > 1)
        seen[contest.family] += 1
        if families[contest.family] > 1:
            entries = textwrap.shorten(", ".join(contest.generators), 80, placeholder=" ...")
            title = f"{title}: {entries}" if len(families) > 1 else entries
            suffix += f"-{seen[contest.family]}"
        found.append(Standings(run, contest, title, suffix))
    return found
