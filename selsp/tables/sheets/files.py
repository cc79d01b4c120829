"""A user's file, opened by what it holds and not by its extension."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from selsp.core.errors import InputError
from selsp.tables import limits
from selsp.tables.headers import key_of
from selsp.tables.reading import Reading, listing
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.sheets.text_files import read_text_file
from selsp.tables.sheets.workbooks import is_workbook, open_workbook

Loader = Callable[[], Sheet]

_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}


def open_sheets(path: Path, reading: Reading) -> dict[str, Loader]:
    """A loader for each sheet of a workbook, or for the one sheet that a text file is."""
    data = read_bytes(path)
    if is_workbook(data):
        return open_workbook(path, data)
    return {path.stem: lambda: read_text_file(path, data, reading)}


def choose_sheet(path: Path, reading: Reading, titles: str, score: Callable[[Sheet], int]) -> Sheet:
    """The file's sheet with one of the `titles`, or else the one that scores highest."""
    return choose_among(open_sheets(path, reading), path, reading, titles, score)


def choose_among(
    loaders: Mapping[str, Loader],
    path: Path,
    reading: Reading,
    titles: str,
    score: Callable[[Sheet], int],
) -> Sheet:
    """As `choose_sheet`, among some of a file's sheets."""
    wanted = [key_of(title) for title in titles.split(",")]
    named = [title for key in wanted for title in loaders if key_of(title) == key]
    sheets = [loaders[title]() for title in named[:1] or loaders]
    best = max(sheets, key=score) if len(sheets) > 1 else sheets[0]
    if others := [title for title in loaders if title != best.name]:
        reading.note(path, f"read sheet {best.name!r}, and not {listing(others)}")
    return best


def tables_in(folder: Path) -> list[Path]:
    """The files that may hold a table, without hidden ones and Excel's locks."""
    files = (file for file in sorted(folder.iterdir()) if file.suffix.lower() in _SUFFIXES)
    return [file for file in files if not file.name.startswith((".", "~$"))]


def require_folder(folder: Path, names: Iterable[str], keep: Iterable[Path]) -> None:
    """Refuse a place where files of these names cannot go, or would replace one to `keep`."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"Cannot write to {folder}: {existing} is not a writable folder")
    for path in {(folder / name).resolve() for name in names} & {path.resolve() for path in keep}:
        raise InputError(f"{path} is your input and would be replaced; choose another folder")


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write files, and the folders that they need."""
    for path, content in contents.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        except OSError as error:
            fix = "close it if it is open, or choose another path"
            raise InputError(f"Cannot write {path}: {error.strerror}; {fix}") from None


def read_bytes(path: Path) -> bytes:
    """The content of a file that is neither empty nor too large."""
    fix = "Delete the rows and columns that are not needed"
    try:
        limits.require_at_most(limits.FILE_BYTES, path.stat().st_size, "bytes", path, fix)
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)  # A pipe has no size.
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; check the path") from None
    limits.require_at_most(limits.FILE_BYTES, len(data), "bytes or more", path, fix)
    if not data or data.isspace():
        raise InputError(f"{path}: the file is empty; save or export it again")
    return data
