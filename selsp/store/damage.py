"""Move damaged files to `damaged/`, and say what that costs and what makes up for it."""

import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from selsp.core.errors import InputError
from selsp.store.folder import DamagedError
from selsp.store.history import Part
from selsp.store.store import Store, grid_file, run_file, stem

Say = Callable[[str], None]


def heal_from_now(store: Store, say: Say) -> None:
    """Set aside the damage that is quick to find, and any other when a read meets it."""
    store.heal = partial(_set_aside, store, say)
    # In S3 this would take requests for every earlier run.
    for name in store.files() if store.folder.is_local else []:
        store.steadily(partial(_check_end, store, name))
    runs = store.run_studies()  # Listed first, since a run writes its grid before its record.
    grids = set(store.folder.parquet_files("grids"))
    for run, study in runs.items():
        if grid_file(run) not in grids and store.folder.exists(run_file(run, study)):
            _move(store, run_file(run, study))
            say(f"{store.folder.locate(grid_file(run))} is missing. {_unlisted(run)}")


def _check_end(store: Store, name: str) -> None:
    with suppress(FileNotFoundError):
        if not store.folder.is_sealed(name):
            store.folder.scan(name)


def _set_aside(store: Store, say: Say, error: DamagedError) -> None:
    name = error.name
    _move(store, name)
    if name.startswith("grids/") and (study := store.run_studies().get(stem(name))):
        _move(store, run_file(stem(name), study))
    say(f"{store.folder.locate(name)} is damaged, and is now in damaged/. {_loss(store, name)}")


def _move(store: Store, name: str) -> None:
    store.folder.move(name, f"damaged/{name}.{uuid.uuid4().hex[:6]}")


def _loss(store: Store, name: str) -> str:
    table = name.partition("/")[0]
    if part := Part.named(name):
        return f"Its cells are lost until a run that lists them computes them{_by(store, part)}."
    if table in ("grids", "runs"):
        return _unlisted(stem(name).partition("_")[0])
    if table == "instance_sets":
        return "The next run on those instances writes it again."
    return "It held no results of its own."


def _by(store: Store, part: Part) -> str:
    with suppress(InputError, FileNotFoundError):
        record = store.record(part.run)
        return f". They came from the study {record['study']}, by `{record['command']}`"
    return ""


def _unlisted(run: str) -> str:
    return f"The run {run} is no longer listed, but its cells are kept for reuse."
