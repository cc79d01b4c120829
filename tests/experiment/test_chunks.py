"""The order in which cells are handed out, and who is blamed for a lost chunk."""

import polars as pl
import pytest

from selsp.experiment.config.compose import compose_settings
from selsp.experiment.engines.chunks import Chunks
from selsp.experiment.engines.losses import Losses
from selsp.experiment.grid import expand
from tests.support import KIT

QUICK = {"status": "ok", "seconds": 0.001}


def chunks_of(*overrides):
    grid = expand(compose_settings(list(overrides), KIT))
    return grid, Chunks(grid, pl.Series(range(len(grid.labels))))


def test_workers_begin_on_different_families():
    grid, chunks = chunks_of("study=demo", "size=smoke")
    families = {grid.labels["family"][chunks.take(workers=3)[0]] for _ in range(3)}
    assert families == {"line", "jobshop", "rolling"}


@pytest.mark.parametrize("guilty", [0, 50, 119])
def test_only_a_cell_that_fills_a_node_by_itself_fails(guilty):
    """Two workers, on which Ray kills both chunks whenever one holds the guilty cell."""
    _, chunks = chunks_of("study=kit", "lot=range(1,41)")
    said, ended = [], []
    losses = Losses(chunks, said.append)
    while chunks:
        flying = [chunks.take(workers=2) for _ in range(2) if chunks.is_ready]
        is_full = any(guilty in rows for rows in flying)
        for rows in flying:
            outcomes = losses.out_of_memory(rows, "") if is_full else [QUICK] * len(rows)
            if not is_full:
                chunks.settle(rows, outcomes)
            ended += [(row, each["status"]) for row, each in zip(rows, outcomes, strict=False)]
    assert sorted(ended) == [(row, "failed" if row == guilty else "ok") for row in range(120)]
    assert len(said) == 1
