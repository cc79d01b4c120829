"""How much of its study a stored run covers."""

import re
import shlex
from dataclasses import dataclass

import yaml

from selsp.store.store import Store

_SAME_STUDY = re.compile(
    r"\+*((study|size|store|recompute|report|verbose|engine|refresh)[.=]|seed=\d+$)"
)


@dataclass(frozen=True)
class Coverage:
    """`changes` are the overrides that gave the run other cells than the study lists."""

    size: str
    changes: tuple[str, ...]
    cells: int
    finished: int
    failed: int

    @classmethod
    def of(cls, store: Store, run: str) -> "Coverage":
        record = store.record(run)
        config = yaml.safe_load(record["config"])
        overrides = shlex.split(record["command"])[2:]
        changes = tuple(text for text in overrides if "=" in text and not _SAME_STUDY.match(text))
        status = store.cells(run).select("status").collect().to_series()
        failed = int((status == "failed").sum())
        return cls(config["size"], changes, record["cells"], len(status), failed)

    @property
    def shortcomings(self) -> list[str]:
        """What keeps the run from being the whole study. Empty if nothing does."""
        found = {
            "smoke size": self.size == "smoke",
            f"run with {shlex.join(self.changes)}": bool(self.changes),
            f"{self.finished:,} of {self.cells:,} cells finished": self.finished < self.cells,
            f"{self.failed:,} of {self.cells:,} cells failed": self.failed > 0,
        }
        return [text for text, applies in found.items() if applies]
