"""The files of job arrays, in which each *shard* computes a share of a study's cells.

A shard is no run of its study, so nothing compares, pins or reports it. It has a grid and parts of
`history` as a run has, and a record in `shards/`. The shards of one list of cells form an *array*.
That list is in `arrays/` until the cells are gathered into a run (see `arrays.py`).
"""

import re
from typing import NamedTuple

from selsp.store.folder import Folder

_RECORD = re.compile(r"shards/(\d{8}-\d{6}-\d{3}-\w{4})_(\d+)_(\d+)_([\da-f]+)_(.+)\.parquet")


class Array(NamedTuple):
    """`digest` is a hash of the cells, whatever the number of shards."""

    digest: str
    study: str

    @property
    def name(self) -> str:
        return f"arrays/{self.digest}_{self.study}.parquet"


class Shard(NamedTuple):
    """One attempt at the share `number` of `total`. `run` is the id on the cells it computes."""

    run: str
    number: int
    total: int
    array: Array

    @property
    def name(self) -> str:
        digest, study = self.array
        return f"shards/{self.run}_{self.number}_{self.total}_{digest}_{study}.parquet"


def all_shards(folder: Folder) -> list[Shard]:
    """Oldest first."""
    matches = filter(None, map(_RECORD.fullmatch, folder.parquet_files("shards")))
    return [Shard(m[1], int(m[2]), int(m[3]), Array(m[4], m[5])) for m in matches]


def open_arrays(folder: Folder) -> dict[Array, list[Shard]]:
    """The arrays that have yet to be gathered, each with its shards, oldest first."""
    names = set(folder.parquet_files("arrays"))
    arrays: dict[Array, list[Shard]] = {}
    for shard in all_shards(folder) if names else []:
        if shard.array.name in names:
            arrays.setdefault(shard.array, []).append(shard)
    return arrays
