"""A run as the report reads it: variants of methods, in contests on the same instances."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import polars as pl
import yaml

from selsp.store import tables
from selsp.store.blocks import by_batches, joined
from selsp.store.latest import latest_cells
from selsp.store.store import Store

_RANKED = (
    *("family", "generator", "instance", "method", "variant", "key", "computed_by", "status"),
    *("cost", "cost_ci", "bound", "service", "service_target", "service_gap", "seconds"),
    "units_lost",
)
_SUBJECT = ["instance", "seed", "evaluation", "fingerprint"]
"""What cells must share to have met the same demand."""


@dataclass(frozen=True)
class Contest:
    """The instances of one family on which the same variants were run."""

    family: str
    generators: tuple[str, ...]
    cells: pl.DataFrame


class StoredRun:
    """`cells` are the run's `results`, or its study's rows of `latest`, with a column `variant`.

    If `labelled`, a variant is named by its method's `_label_`, as a figure in a paper would be.
    If `narrow`, the cells have only the columns that a ranking needs, in a third of the memory.
    """

    def __init__(
        self,
        store: Store,
        run: str,
        table: str = "results",
        labelled: bool = False,
        narrow: bool = False,
    ) -> None:
        self.store, self.run, self.record, self.table = store, run, store.record(run), table
        self.notes: list[str] = []
        """What a reader must know of these cells."""
        is_run, study = table == "results", self.record["study"]
        flat = tables.scan_flat_cells(store, run) if is_run else latest_cells(store, study).lazy()
        calls = _distinct(flat, "method", "params")
        subjects = _distinct(flat, *_SUBJECT, "family", "factors")
        self.labels = _labels(self.record["config"], calls["method"].unique()) if labelled else {}
        variants, repeats = with_variants(calls, self.labels), _repeats_apart(subjects)
        cells = by_batches(tables.scan_spread(flat), partial(_named, variants))
        if repeats is not None:
            cells = by_batches(cells, partial(_with_repeats_apart, repeats))
        # A table of scenarios reads more columns, and has few rows.
        if narrow and "demand_factor" not in cells.collect_schema():
            cells = cells.select(pl.selectors.by_name(_RANKED, require_all=False))
        self.cells = cells.collect(engine="streaming")
        if not is_run:
            self.cells = _with_fields_apart(self.cells)
            self.notes.append(_accumulation(self.cells))
        if repeats is not None:
            self.notes.append(
                "An instance counts here once for each seed, evaluation setting or version that it "
                "was run with. Intervals over instances are then narrower than new plants "
                "would give."
            )

    def label(self, method: str) -> str:
        return self.labels.get(method, method)

    @cached_property
    def unlabelled(self) -> dict[str, str]:
        """For each variant, the name that a config would give it."""
        calls = self.cells.select("method", "params", shown="variant").unique()
        return dict(with_variants(calls).select("shown", "variant").iter_rows())

    def outcomes(self, cells: pl.DataFrame) -> pl.LazyFrame:
        """These cells' rows of `history`, one a key, with products and replications nested."""
        wanted = cells.select("key", run="computed_by")
        wanted = wanted.filter(pl.col("key").is_first_distinct())
        rows = self.store.history.scan(set(wanted["run"].unique()))
        return joined(wanted.lazy(), rows, ["key", "run"], len(wanted))

    def replication_costs(self, cells: pl.DataFrame) -> pl.DataFrame:
        """For each cell, `variant` and `costs`: a list in the order of the replications."""
        costs = pl.col("replications").list.eval(pl.element().struct.field("cost"))
        found = self.outcomes(cells).select("key", costs=costs).collect(engine="streaming")
        return cells.select("variant", "key").join(found, on="key", maintain_order="left")

    def figure_means(self, cells: pl.DataFrame) -> pl.DataFrame:
        """A row for each `figure` and `variant`, with its `mean` over these cells."""
        figures = self.outcomes(cells).select("key", "figures").explode("figures").unnest("figures")
        long = cells.lazy().select("variant", "key").join(figures.drop_nulls("name"), on="key")
        means = long.group_by(pl.col("name").alias("figure"), "variant").agg(
            mean=pl.col("value").mean()
        )
        return means.sort("figure", "variant").collect()


def with_variants(
    results: pl.DataFrame, labels: Mapping[str, str] | None = None, ignored: str | None = None
) -> pl.DataFrame:
    """Name each variant by its method and by the parameters that the study varies."""
    calls = results.select("method", "params").unique(maintain_order=True)
    settings = [(method, json.loads(text)) for method, text in calls.iter_rows()]
    values: dict[tuple[str, str], set[str]] = defaultdict(set)
    for method, params in settings:
        for name, value in params.items():
            values[method, name].add(level_name(value))
    names = []
    for method, params in settings:
        varied = [
            f"{key}={level_name(value)}"
            for key, value in params.items()
            if len(values[method, key]) > 1 and key != ignored
        ]
        if labels and method in labels:
            names.append(labels[method] + f" ({', '.join(varied)})" * bool(varied))
        else:
            names.append(" ".join([method, *varied]))
    calls = calls.with_columns(variant=pl.Series(names, dtype=pl.String))
    return _named(calls, results)


def _distinct(cells: pl.LazyFrame, *names: str) -> pl.DataFrame:
    return cells.select(names).unique(maintain_order=True).collect(engine="streaming")


def _named(variants: pl.DataFrame, cells: pl.DataFrame) -> pl.DataFrame:
    others = cells.drop("variant", strict=False)
    return others.join(variants, on=["method", "params"], maintain_order="left")


def _with_repeats_apart(repeats: pl.DataFrame, cells: pl.DataFrame) -> pl.DataFrame:
    found = cells.select(_SUBJECT).join(repeats, _SUBJECT, nulls_equal=True, maintain_order="left")
    return cells.with_columns(instance=found["name"], factors=found["factors"])


def _labels(config: str, methods: Iterable[str]) -> dict[str, str]:
    """The methods' display names, but for any that would make two methods look alike."""
    entries = yaml.safe_load(config).get("method", {})
    shown = {name: str(entries.get(name, {}).get("_label_") or name) for name in methods}
    uses = Counter([*shown.values(), *shown])
    return {name: label for name, label in shown.items() if uses[label] == 1}


def _repeats_apart(subjects: pl.DataFrame) -> pl.DataFrame | None:
    """Costs compare only on the same demand, so each seed, say, makes an instance of its own.

    Gives each its `name` and `factors`, or None if no instance is repeated.
    """
    subjects = subjects.unique(_SUBJECT, maintain_order=True)
    if not subjects["instance"].is_duplicated().any():
        return None
    version = pl.col("fingerprint").fill_null("old").str.head(6)
    varied = subjects.select(
        *tables.varied_settings(subjects),
        seed=pl.when(pl.col("seed").n_unique() > 1).then("seed"),
        plant=pl.when(version.n_unique().over("instance") > 1).then(version),
    )
    labels = []
    for (name, factors), row in zip(
        subjects["instance", "factors"].rows(), varied.to_dicts(), strict=True
    ):
        extra = {key: value for key, value in row.items() if value is not None}
        name = " ".join([name, *(f"{key}={value}" for key, value in extra.items())])
        extra.pop("plant", None)
        labels.append((name, json.dumps(extra | json.loads(factors), ensure_ascii=False)))
    named = pl.DataFrame(labels, schema=["name", "factors"], orient="row")
    return subjects.select(_SUBJECT).hstack(named)


def _with_fields_apart(cells: pl.DataFrame) -> pl.DataFrame:
    """Split a generator whose instances met different variants, as under a second seed."""
    field = pl.col("variant").sort().str.join("\n").over("instance")
    fields = cells.select("generator", field=field).with_row_index()
    first = fields.with_columns(pl.col("index").min().over("generator", "field"))
    number = pl.when(pl.col("index").n_unique() > 1).then(pl.col("index").rank("dense"))
    part = pl.format(
        "{} (part {})", "generator", first.select(number.over("generator")).to_series()
    )
    return cells.with_columns(generator=pl.coalesce(part, "generator"))


def _accumulation(cells: pl.DataFrame) -> str:
    mixed = cells.filter(pl.col("code").n_unique().over("method", "family") > 1)["method"]
    note = f"This page shows the latest result of each cell, from {cells['run'].n_unique():,} runs."
    if len(mixed):
        note += f" Results from older code are among those of {', '.join(mixed.unique().sort())}."
    return note


def level_name(value: Any) -> str:
    """A parameter's or factor's value, as a config spells it."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def contests(cells: pl.DataFrame) -> Iterator[Contest]:
    """Costs compare only within a family, and only between variants that met the same plants.

    Plants with shortage costs in place of targets have their own contest, as do lost sales.
    """
    is_priced = pl.col("service").is_not_null() & pl.col("service_target").is_null()
    loses = (
        pl.col("units_lost") > 0 if cells.schema.get("units_lost") == pl.Float64 else pl.lit(False)
    )
    kinds = cells.lazy().with_columns(is_priced=is_priced, loses=loses)
    kinds = _distinct(kinds, "family", "generator", "variant", "is_priced", "loses").lazy()
    entries = kinds.group_by("family", "generator", maintain_order=True).agg(
        pl.col("variant").unique().sort(), aim=pl.struct(pl.col("is_priced", "loses").any())
    )
    fields = entries.group_by("family", "variant", "aim", maintain_order=True).agg("generator")
    for family, generators in fields.select("family", "generator").collect().iter_rows():
        own = cells.filter(pl.col("generator").is_in(generators), family=family)
        yield Contest(family, tuple(generators), own)
