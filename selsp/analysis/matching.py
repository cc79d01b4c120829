"""Pair the cells of two runs, even where seeds, evaluation settings or parameters have changed."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import polars as pl

from selsp.store.store import Store

_CELL = ("instance", "method", "variant")
_STAGES = (("seed", "evaluation"), ("seed",), ("evaluation",), ())
"""What else two cells should share, from the best match to the loosest."""
_LABELS = ("instance", "method", "params", "family", "seed", "evaluation", "fingerprint")

Params = dict[str, Any]


def paired_cells(store: Store, before: str, after: str) -> pl.DataFrame:
    """A row for each cell that either run lists, with the later run's columns ending in `_after`.

    `key` is null on a side that does not list the cell, and `status` on one that has no result.
    """
    earlier, later = _listed(store, before), _listed(store, after)
    renamed = later.join(_former_params(earlier, later), on=["method", "params"], how="left")
    left = earlier.with_columns(variant="params")
    right = renamed.sort("row").with_columns(variant=pl.coalesce("former", "params"))
    links = _links(left, right)
    later = later.select(pl.all().name.suffix("_after"))
    pairs = earlier.join(links, on="row", how="left")
    pairs = pairs.join(later, on="row_after", how="full", coalesce=True)
    names = {name: pl.coalesce(name, f"{name}_after") for name in ("instance", "method")}
    return pairs.with_columns(**names).sort("instance", "method", "row_after", "row")


def _listed(store: Store, run: str) -> pl.DataFrame:
    def by_replication(name: str) -> pl.Expr:
        return pl.col("replications").list.eval(pl.element().struct.field(name))

    results = store.cells(run).select(
        *("key", "computed_by", "status", "cost", "service", "service_target", "seconds"),
        costs=by_replication("cost"),
        services=by_replication("service"),
    )
    is_finished = store.record(run)["state"] == "finished"
    grid = store.grid(run).select(*_LABELS, "key", "libraries", is_due=is_finished)
    cells = grid.join(results.unique("key"), on="key", how="left", maintain_order="left")
    return cells.with_row_index("row").collect()


def _links(left: pl.DataFrame, right: pl.DataFrame) -> pl.DataFrame:
    """`row` and `row_after` of each pair. Cells that look alike pair up in their order."""
    links = []
    for shared in _STAGES:
        names = [*_CELL, *shared]
        turn = pl.int_range(pl.len()).over(names)
        found = left.select(*names, "row", turn=turn).join(
            right.select(*names, row_after="row", turn=turn), on=[*names, "turn"]
        )
        links.append(found.select("row", "row_after"))
        left = left.join(found, on="row", how="anti", maintain_order="left")
        right = right.join(
            found, left_on="row", right_on="row_after", how="anti", maintain_order="left"
        )
    return pl.concat(links)


def _former_params(earlier: pl.DataFrame, later: pl.DataFrame) -> pl.DataFrame:
    """For a method's new `params`, the `former` ones that they have replaced."""
    old, new = _variants(earlier), _variants(later)
    rows = [
        (method, *pair)
        for method in old.keys() & new.keys()
        for pair in _replacements(
            {text: json.loads(text) for text in old[method]},
            {text: json.loads(text) for text in new[method]},
        )
    ]
    schema = dict.fromkeys(("method", "params", "former"), pl.String)
    return pl.DataFrame(rows, schema=schema, orient="row")


def _variants(cells: pl.DataFrame) -> dict[str, list[str]]:
    return dict(cells.group_by("method").agg(pl.col("params").unique(maintain_order=True)).rows())


def _replacements(old: dict[str, Params], new: dict[str, Params]) -> list[tuple[str, str]]:
    """Variants pair up if they are equal, next if they agree on each value that both runs have.

    So after `{lot: [10, 20], pause: 0}` becomes `{lot: [5, 10, 20], pause: 1}`, each lot meets
    itself. What is then left pairs up in its order.
    """
    common = _settings(old.values()) & _settings(new.values())
    pairs: list[tuple[str, str]] = []
    signatures: tuple[Callable[[Params], Hashable], ...] = (
        lambda params: _settings([params]),
        lambda params: _settings([params]) & common,
        lambda params: None,
    )
    for signature in signatures:
        waiting = defaultdict(list)
        for text, params in reversed(old.items()):
            waiting[signature(params)].append(text)
        found = {t: waiting[s].pop() for t, p in new.items() if waiting[s := signature(p)]}
        pairs += found.items()
        taken = set(found.values())
        old = {text: params for text, params in old.items() if text not in taken}
        new = {text: params for text, params in new.items() if text not in found}
    return pairs


def _settings(variants: Iterable[Params]) -> frozenset[tuple[str, Hashable]]:
    return frozenset(
        (name, json.dumps(value) if isinstance(value, list | dict) else value)
        for params in variants
        for name, value in params.items()
    )
