"""Write a study's report, and tell at little cost whether a written one is current."""

import hashlib
import json
import re
from typing import Any

import yaml

from selsp.core.sources import PACKAGE, hash_files
from selsp.store.folder import Folder
from selsp.store.store import Store

_PAGE = "report.html"
_MANIFEST = "selsp-report.json"
_EXHIBIT = re.compile(r"(figures|tables)/[\w-]+\.(pdf|csv|tex)")


class ReportFiles:
    """The report of a study's rows in `table`: in `folder`, or else under reports/ in the store."""

    def __init__(
        self, store: Store, study: str, folder: Folder | None = None, table: str = "results"
    ) -> None:
        self._store, self._run, self._table = store, store.latest_run(study), table
        place = f"reports/{study}/" + ("" if table == "results" else f"{table}/")
        self._folder, self._prefix = (folder, "") if folder else (store.folder, place)

    @property
    def page(self) -> str:
        """Where a user finds the page."""
        return self._folder.locate(self._prefix + _PAGE)

    def is_current(self) -> bool:
        """Whether the written report shows exactly this run's cells, as this code draws them."""
        stamp = self._manifest().get("stamp")
        is_written = stamp is not None and self._folder.exists(self._prefix + _PAGE)
        return is_written and stamp == _stamp(self._store, self._run)

    def write(self, wide: bool = False) -> None:
        """Write the page, figures and tables, and remove those that only an earlier one had."""
        # These bring in matplotlib and SciPy, which take longer than a run with nothing to do.
        from selsp.analysis.stored_run import StoredRun
        from selsp.report.study.report import StudyReport

        store, run = self._store, self._run
        stamp = store.steadily(lambda: _stamp(store, run)) if self._table == "results" else None
        report = store.steadily(
            lambda: StudyReport(StoredRun(store, run, self._table, labelled=True))
        )
        files, old = report.files(wide), self._exhibits()
        self._write_manifest(None, old | set(files))  # No stamp while it is half replaced.
        for name, content in files.items():
            self._folder.write_bytes(self._prefix + name, content)
        for name in old - set(files):
            self._folder.delete(self._prefix + name)
        self._write_manifest(stamp, set(files))

    def _exhibits(self) -> set[str]:
        listed = self._manifest().get("files")
        return set(filter(_EXHIBIT.fullmatch, map(str, listed if isinstance(listed, list) else [])))

    def _manifest(self) -> dict[str, Any]:
        name = self._prefix + _MANIFEST
        try:
            content = json.loads(self._folder.read_text(name)) if self._folder.exists(name) else {}
        except json.JSONDecodeError:
            return {}
        return content if isinstance(content, dict) else {}

    def _write_manifest(self, stamp: str | None, files: set[str]) -> None:
        content = json.dumps({"stamp": stamp, "files": sorted(files)}, indent=1)
        self._folder.write_bytes(self._prefix + _MANIFEST, content.encode())


def _stamp(store: Store, run: str) -> str | None:
    """None for a run that has not finished, since its grid lists cells that it lacks."""
    if store.record(run)["state"] != "finished":
        return None
    cells = store.grid(run).collect().hash_rows(seed=0)
    sources = (file for name in ("report", "analysis") for file in (PACKAGE / name).rglob("*.py"))
    code = hash_files([*sources, *(PACKAGE / "report" / "templates").iterdir()])
    entries = yaml.safe_load(store.record(run)["config"]).get("method", {})
    labels = repr({name: entry.get("_label_") for name, entry in entries.items()})
    return hashlib.sha256(cells.to_numpy().tobytes() + (code + labels).encode()).hexdigest()[:24]
