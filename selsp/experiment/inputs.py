"""The files that a user's method takes as a `Path`: their hashes, and copies for workers."""

import hashlib
import os
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import is_dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, get_args

from pydantic import BaseModel

from selsp.core.cache import cache_folder
from selsp.core.errors import InputError
from selsp.experiment.config.targets import Target

MOST_BYTES_SENT = 100 * 2**20

Contents = dict[str, bytes]
"""Files by their hash."""

_contents: Contents = {}


class Input(NamedTuple):
    """A file or folder as it was when the cells got their keys."""

    parameter: str
    value: Any
    """The parameter's whole value, which may be a list of paths, or the function's default."""
    given: str
    """The path as the config spells it."""
    origin: str
    digests: tuple[tuple[str, str], ...]
    """The hash of each file by its path in the folder, which is "." for a lone file."""


class InputReader:
    """Reads each file once, however many cells take it. `contents` is what workers are sent."""

    def __init__(self, config_dir: Path | None) -> None:
        self.contents: Contents = {}
        self._untracked: set[tuple[str, str]] = set()
        self._folders = [Path.cwd(), *filter(None, [config_dir])]
        self._digests: dict[Path, tuple[tuple[str, str], ...]] = {}

    def inputs(self, target: Target, method: str, name: str, value: Any) -> list[Input]:
        """What one value of a parameter names: in the working folder, or else the config folder."""
        paths = []
        if not isinstance(value, int | float):
            with suppress(InputError):  # A wrong value is reported with the method's other faults.
                paths = list(dict.fromkeys(_paths_in(target.convert(method, name, value))))
        if not paths and isinstance(value, str):
            if Path in get_args(target.hints.get(name)):  # `str | Path` leaves it as text.
                paths = [Path(value)]
            elif Path(value).suffix and self._find(Path(value)):
                self._untracked.add((method, name))
        found = ((path, self._find(path)) for path in paths)
        return [Input(name, value, str(path), str(at), self._read(at)) for path, at in found if at]

    def warnings(self) -> list[str]:
        return [
            f"{method}: {name} names a file, and stored results are reused even if it changes. If "
            f"the method reads it, annotate the parameter as `{name}: Path`."
            for method, name in sorted(self._untracked)
        ]

    def _find(self, path: Path) -> Path | None:
        places = (folder / os.path.expanduser(path) for folder in self._folders)  # noqa: PTH111
        return next(filter(_is_file_or_folder, places), None)

    def _read(self, origin: Path) -> tuple[tuple[str, str], ...]:
        if origin not in self._digests:
            try:
                files = _files_in(origin)
                is_sent = sum(file.stat().st_size for file in files) <= MOST_BYTES_SENT
                digest = self._keep if is_sent else _digest
                self._digests[origin] = tuple(
                    (file.relative_to(origin).as_posix(), digest(file)) for file in files
                )
            except OSError as error:
                raise InputError(f"Cannot read {error.filename}: {error.strerror}.") from None
        return self._digests[origin]

    def _keep(self, file: Path) -> str:
        content = file.read_bytes()
        digest = hashlib.sha256(content).hexdigest()
        self.contents[digest] = content
        return digest


def receive(contents: Contents) -> None:
    """Let this process make copies of these files."""
    _contents.clear()
    _contents.update(contents)


def with_local_paths(params: Mapping[str, Any], inputs: Iterable[Input]) -> dict[str, Any]:
    """The parameters, with each path leading to the content that the cell's key stands for."""
    params = dict(params)
    for each in inputs:
        if not _holds(Path(each.given), each):
            place = each.origin if _holds(Path(each.origin), each) else str(_copy(each))
            value = params.get(each.parameter, each.value)
            params[each.parameter] = _replaced(value, Path(each.given), place)
    return params


def _paths_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, list | tuple | set | frozenset):
        for item in sorted(value, key=str) if isinstance(value, set | frozenset) else value:
            yield from _paths_in(item)
    elif isinstance(value, Mapping):
        yield from _paths_in(list(value.values()))
    elif isinstance(value, BaseModel) or is_dataclass(value):
        yield from _paths_in(getattr(value, "__dict__", None))


def _replaced(value: Any, given: Path, place: str) -> Any:
    if isinstance(value, list | tuple):
        return [_replaced(item, given, place) for item in value]
    if isinstance(value, dict):
        return {key: _replaced(item, given, place) for key, item in value.items()}
    return place if isinstance(value, str | Path) and Path(value) == given else value


def _is_file_or_folder(path: Path) -> bool:
    with suppress(OSError):  # Such as a text too long to be a name.
        return path.is_file() or path.is_dir()
    return False


def _files_in(origin: Path) -> list[Path]:
    def is_hidden(file: Path) -> bool:
        return any(part.startswith((".", "__pycache__")) for part in file.relative_to(origin).parts)

    files = sorted(origin.rglob("*")) if origin.is_dir() else [origin]
    return [file for file in files if file.is_file() and not is_hidden(file)]


def _holds(place: Path, wanted: Input) -> bool:
    with suppress(OSError):
        found = (_recent_digest(place.absolute() / name) for name, _ in wanted.digests)
        return place.exists() and list(found) == [digest for _, digest in wanted.digests]
    return False


def _copy(wanted: Input) -> Path:
    folder = hashlib.sha256(repr(wanted.digests).encode()).hexdigest()[:24]
    place = cache_folder("inputs") / folder / Path(wanted.origin).name
    if not wanted.digests:
        place.mkdir(parents=True, exist_ok=True)
    for name, digest in [] if _holds(place, wanted) else wanted.digests:
        if digest not in _contents:
            raise InputError(
                f"{wanted.origin} is absent here or has changed since the run began, and it is too "
                f"large to send: over {MOST_BYTES_SENT >> 20} MB. Give every node the same copy."
            )
        (place / name).parent.mkdir(parents=True, exist_ok=True)
        draft = (place / name).with_name(f".{uuid.uuid4().hex}")
        draft.write_bytes(_contents[digest])
        draft.replace(place / name)
    return place


def _recent_digest(file: Path) -> str:
    status = file.stat()
    return _digest_of_version(file, status.st_ino, status.st_size, status.st_ctime_ns)


@lru_cache(maxsize=10_000)
def _digest_of_version(file: Path, *version: int) -> str:
    return _digest(file)


def _digest(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
