"""Work on large tables a block of rows at a time: at once, a million cells would take 2 GB."""

from collections.abc import Callable, Iterator

import polars as pl
from polars.io.plugins import register_io_source

BLOCK_ROWS = 50_000


def by_batches(rows: pl.LazyFrame, change: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.LazyFrame:
    """`change` must treat each row by itself, as it may be given any number of them."""
    return rows.map_batches(
        change,
        schema=change(pl.DataFrame(schema=rows.collect_schema())).schema,
        streamable=True,
        predicate_pushdown=False,
        projection_pushdown=False,
    )


def joined(left: pl.LazyFrame, right: pl.LazyFrame, on: list[str], size: int) -> pl.LazyFrame:
    """The inner join, in the order of `left`, which has `size` rows.

    It is quickest if the rows of `right` are in about the same order.
    """
    whole = left.join(right, on=on, maintain_order="left")
    if size <= BLOCK_ROWS:
        return whole
    spans, schema = _spans(left, right, on), whole.collect_schema()

    def source(
        wanted: list[str] | None, keep: pl.Expr | None, most: int | None, _: int | None
    ) -> Iterator[pl.DataFrame]:
        for number, first, last in spans:
            block = left.slice(number * BLOCK_ROWS, BLOCK_ROWS)
            near = right.slice(first, last - first + 1)
            if last - first > 2 * BLOCK_ROWS:
                keys = block.select(on[0]).collect().to_series().implode()
                near = near.filter(pl.col(on[0]).is_in(keys))
            rows = block.join(near, on=on, maintain_order="left")
            found = rows.select(wanted or schema.names()).collect()
            if most is not None:
                found, most = found.head(most), max(0, most - len(found))
            yield found if keep is None else found.filter(keep)
            if most == 0:
                return

    return register_io_source(source, schema=schema, is_pure=True)


def _spans(left: pl.LazyFrame, right: pl.LazyFrame, on: list[str]) -> list[tuple[int, ...]]:
    """Each block's number, with the first and the last row of `right` that it may need.

    Hashes take less room than keys, and a chance match only widens a span.
    """
    ours, theirs = (
        side.select(hash=pl.struct(on).hash()).collect(engine="streaming").with_row_index(name)
        for side, name in ((left, "ours"), (right, "theirs"))
    )
    blocks = ours.join(theirs, on="hash").group_by(number=pl.col("ours") // BLOCK_ROWS)
    spans = blocks.agg(first=pl.col("theirs").min(), last=pl.col("theirs").max())
    return spans.sort("number").rows()
