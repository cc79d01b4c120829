"""The run that a study's later runs are measured against."""

import re

import polars as pl

from selsp.core.errors import InputError
from selsp.store.folder import DamagedError
from selsp.store.store import Store


def pinned_run(store: Store, study: str) -> str | None:
    """A study's baseline, if it has one. A damaged pin is never passed over."""
    try:
        run: str = store.folder.scan(_file(study)).collect()["run"].item()
    except FileNotFoundError:
        return None
    except DamagedError:
        raise InputError(
            f"{store.folder.locate(_file(study))} is damaged. Pin the baseline again with "
            f"`selsp baseline {study} RUN`."
        ) from None
    return run


def baseline_of(store: Store, study: str) -> str | None:
    """The same, but an error if the store has lost that run."""
    run = pinned_run(store, study)
    if run is not None and run not in store.run_studies():
        raise InputError(
            f"The baseline of {study} is the run {run}, which the store has lost. Pin another with "
            f"`selsp baseline {study} RUN`."
        )
    return run


def pin(store: Store, study: str, start: str | None = None) -> str:
    """Pin the run whose id starts so, or else the study's last finished run."""
    if start is None:
        store.latest_run(study)  # An earlier run must not be pinned in the place of a job array.
    store.require_study(study)
    run = store.last_finished(study) if start is None else store.find_run(start)
    if run is None:
        raise InputError(f"No run of {study} has finished. Finish one, and pin that.")
    record = store.record(run)
    if record["study"] != study:
        raise InputError(f"The run {run} is of the study {record['study']}, not of {study}.")
    stored = store.cell_count(run)
    if stored < record["cells"]:
        raise InputError(
            f"The run {run} has results for {stored:,} of its {record['cells']:,} cells, and a "
            "baseline needs them all. Run the study again, and pin that run."
        )
    store.folder.write(_file(study), pl.DataFrame({"study": study, "run": run}))
    return run


def unpin(store: Store, study: str) -> None:
    if not store.folder.exists(_file(study)):
        store.require_study(study)
    store.folder.delete(_file(study))


def _file(study: str) -> str:
    if not re.fullmatch(r"[\w.-]+", study):
        raise InputError(f"{study!r} is not the name of a study.")
    return f"baselines/{study}.parquet"
