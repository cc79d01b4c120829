"""What differs between two runs of a study: its cells, and figures by more than sampling error."""

from dataclasses import dataclass

import polars as pl

from selsp.analysis.matching import paired_cells
from selsp.analysis.shifts import cell_tests, holm, method_tests, with_errors
from selsp.core.errors import InputError
from selsp.store.store import Store

_LEAST_SLOWDOWN_SECONDS = 1.0
_RANKS = {"ok": 0, "infeasible": 1, "failed": 2}
_CONTEXT = (
    *("row", "instance", "method", "params_after", "family_after", "evaluation_after"),
    *("fingerprint_after", "seed", "seed_after"),
)
_IS_SAME = pl.all_horizontal(pl.col(c) == pl.col(f"{c}_after") for c in ("key", "libraries"))
"""Nothing that could change the cell has changed, so the later result stands for both."""

CHANGES = pl.Schema(
    {
        **dict.fromkeys(["instance", "method", "params", "what", "before", "after"], pl.String()),
        "change": pl.Float64(),
        "p_value": pl.Float64(),
        "regression": pl.Boolean(),
        "seed": pl.Int64(),
    }
)
"""`change` is relative for cost and seconds, and a difference for service. A row with no instance
is about a whole method."""


@dataclass(frozen=True)
class Comparison:
    """Two runs, how many cells have a result in both, and a row for each change."""

    before: str
    after: str
    common: int
    changes: pl.DataFrame

    @classmethod
    def of(
        cls, store: Store, before: str, after: str, alpha: float = 0.05, slower: float = 2.0
    ) -> "Comparison":
        pairs = paired_cells(store, before, after)
        products = _product_services(store, pairs)
        is_known = pl.col("status").is_not_null() | _IS_SAME
        common = len(pairs.filter(is_known, pl.col("status_after").is_not_null()))
        return cls(before, after, common, find_changes(pairs, alpha, slower, products))

    @property
    def regressions(self) -> int:
        return int(self.changes["regression"].sum())


def find_changes(
    pairs: pl.DataFrame,
    alpha: float = 0.05,
    slower: float = 2.0,
    products: pl.DataFrame | None = None,
) -> pl.DataFrame:
    """A row for each change, the regressions first.

    If no cost or service has truly changed, the chance of any row about one is at most `alpha`.
    """
    if not 0 < alpha < 1 or not slower > 1:
        raise InputError("alpha must lie between 0 and 1, and slower must be above 1.")
    scored = pairs.filter(status="ok", status_after="ok")
    found = [_outcomes(pairs), _shifts(scored, products, alpha), _slowed(scored, slower)]
    changes = pl.concat([*found, *_listing(pairs)])
    return changes.sort("regression", descending=True, maintain_order=True)


def _shifts(scored: pl.DataFrame, products: pl.DataFrame | None, alpha: float) -> pl.DataFrame:
    """Methods and cells each get an equal share of `alpha`, so that many cells hide no method."""
    cells = with_errors(pl.concat([_samples(scored, "cost"), _samples(scored, "service")]))
    parts = cells if products is None else pl.concat([cells, with_errors(products)])
    groups = [tests for tests in (method_tests(cells), cell_tests(parts)) if len(tests)]
    if not groups:
        return CHANGES.to_frame()
    adjusted = (
        tests.with_columns(p_value=holm(tests["p_value"]) * len(groups)) for tests in groups
    )
    moved = pl.concat(adjusted, how="diagonal").filter(pl.col("p_value") < alpha)
    what, change = pl.col("what"), pl.col("change")
    is_worse = pl.col("matters") & pl.when(what == "cost").then(change > 0).otherwise(change < 0)
    moved = moved.with_columns(pl.col("before", "after").round_sig_figs(6), regression=is_worse)
    if "row" in moved.columns:  # A product adds nothing where its cell's service moved with it.
        is_told = (what == "service").any().over("row", "regression")
        moved = moved.filter(~(what.str.starts_with("service of ") & is_told))
    return _rows(moved)


def _samples(scored: pl.DataFrame, measure: str) -> pl.DataFrame:
    """Service does not matter where no product has a target, since shortages are in the cost."""
    is_cost = measure == "cost"
    return scored.select(
        *_CONTEXT,
        what=pl.lit(measure),
        before=measure,
        after=f"{measure}_after",
        sample=f"{measure}s",
        sample_after=f"{measure}s_after",
        scale=pl.col("cost").abs().clip(lower_bound=1e-100) if is_cost else pl.lit(1.0),
        matters=pl.col("service_target_after").is_not_null() | is_cost,
    )


def _product_services(store: Store, pairs: pl.DataFrame) -> pl.DataFrame:
    """The samples of each product with a target, as one product's fall can hide in the mean."""
    sources = ["key", "computed_by"]
    is_new = pl.any_horizontal(pl.col(name) != pl.col(f"{name}_after") for name in sources)
    cells = pairs.filter(is_new, status="ok", status_after="ok")

    def products(end: str) -> pl.LazyFrame:
        rows = store.history.scan(set(cells[f"computed_by{end}"].unique()))
        rows = rows.select("key", "products", computed_by="run")
        own = cells.lazy().select("row", **{name: f"{name}{end}" for name in sources})
        rows = own.join(rows.filter(pl.col("products").list.len() > 1), on=sources)
        return rows.select("row", "products").explode("products").unnest("products")

    both = products("").join(products("_after"), on=["row", "product"], suffix="_after")
    found = both.drop_nulls("service_target_after").select(
        "row",
        what="service of " + pl.col("product"),
        before="service",
        after="service_after",
        sample=pl.col("service_by_replication").fill_null([]),
        sample_after=pl.col("service_by_replication_after").fill_null([]),
        scale=1.0,
        matters=True,
    )
    return cells.select(_CONTEXT).join(found.collect(), on="row").sort("row", "what")


def _outcomes(pairs: pl.DataFrame) -> pl.DataFrame:
    before, after = (pl.col(f"status{end}").replace_strict(_RANKS) for end in ("", "_after"))
    changed = pairs.filter(before != after).with_columns(regression=after > before)
    return _rows(changed, what=pl.lit("status"), before="status", after="status_after")


def _slowed(scored: pl.DataFrame, factor: float) -> pl.DataFrame:
    """Cells, and methods whose cells are each too quick to count."""
    before, after = pl.col("seconds"), pl.col("seconds_after")
    is_slow = (after > factor * before) & (after - before >= _LEAST_SLOWDOWN_SECONDS)
    others = scored.filter(~is_slow.any().over("method"))
    totals = others.group_by("method", maintain_order=True).agg(before.sum(), after.sum())
    return _rows(
        pl.concat([totals, scored], how="diagonal").filter(is_slow),
        what=pl.lit("seconds"),
        before=before.round_sig_figs(6),
        after=after.round_sig_figs(6),
        change=after / before - 1,
        regression=pl.lit(True),
    )


def _listing(pairs: pl.DataFrame) -> list[pl.DataFrame]:
    """Changed parameters, and the cells that have a result on one side only.

    One that cannot be checked counts as a regression: the later run has not finished it, or the
    store has lost the earlier result of a cell that has changed.
    """
    is_listed, is_still_listed = pl.col("key").is_not_null(), pl.col("key_after").is_not_null()
    lacks_old, lacks_new = pl.col("status").is_null(), pl.col("status_after").is_null()
    is_lost = lacks_old & pl.col("is_due") & ~_IS_SAME & is_still_listed
    is_missing = (is_still_listed & lacks_new) | is_lost.fill_null(False)
    is_added = lacks_old & ~lacks_new & ~is_missing & ~(is_listed & pl.col("is_due"))
    variants = pairs.filter(pl.col("params") != pl.col("params_after"))
    variants = variants.select("method", before="params", after="params_after")
    statuses = {"before": "status", "after": "status_after"}
    is_failed = pl.col("status_after") == "failed"
    removed = pairs.filter(~is_still_listed).with_columns(params_after="params", seed_after="seed")
    return [
        _rows(pairs.filter(is_missing), what=pl.lit("missing"), regression=True, **statuses),
        _rows(variants.unique(maintain_order=True), what=pl.lit("params"), regression=False),
        _rows(removed, what=pl.lit("removed"), regression=False, **statuses),
        _rows(pairs.filter(is_added), what=pl.lit("added"), regression=is_failed, **statuses),
    ]


def _rows(found: pl.DataFrame, **columns: pl.Expr | str | bool) -> pl.DataFrame:
    """In the columns of `CHANGES`, with the later run's parameters and seed."""
    named = found.with_columns(**columns).drop("params", "seed", strict=False)
    named = named.rename({"params_after": "params", "seed_after": "seed"}, strict=False)
    return named.select(
        (pl.col(name) if name in named.columns else pl.lit(None)).cast(kind).alias(name)
        for name, kind in CHANGES.items()
    )
