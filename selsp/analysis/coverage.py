"""How much of its study a stored run covers."""

import re
import shlex
from dataclasses import dataclass

import yaml

from selsp.store.store import Store

_CHANGES_CELLS = re.compile(r"[+~]*(instances|method|evaluation)\b")


@dataclass(frozen=True)
class Coverage:
    """`changes` are the overrides that gave the run other cells than the study lists."""

    size: str
    seed: int
    changes: tuple[str, ...]
    cells: int
    finished: int
    failed: int

    @classmethod
    def of(cls, store: Store, run: str) -> "Coverage":
        record = store.record(run)
        config = yaml.safe_load(record["config"])
        changes = tuple(filter(_CHANGES_CELLS.match, shlex.split(record["command"])))
        status = store.cells(run).select("status").collect().to_series()
        failed = int((status == "failed").sum())
        return cls(config["size"], config["seed"], changes, record["cells"], len(status), failed)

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
