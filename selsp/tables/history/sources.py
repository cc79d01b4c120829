"""The files and sheets that a history consists of."""

from collections.abc import Iterator
from pathlib import Path

from selsp.core.errors import InputError, unknown_name
from selsp.tables import limits
from selsp.tables.headers import key_of
from selsp.tables.history.layouts.header import likeliest_header
from selsp.tables.reading import Reading, listing
from selsp.tables.sheets.files import Loader, read_bytes, tables_in
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.sheets.text_files import text_blocks
from selsp.tables.sheets.workbooks import is_workbook, open_workbook

_TITLES = ("history", "sales", "orders", "demand")
_ALL_SHEETS = "*"


def tables_of(path: Path, reading: Reading) -> Iterator[Iterator[Sheet]]:
    """Each table of a file or folder, as its blocks of rows."""
    for file in _files(path):
        yield from _tables_in_file(file, reading)


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if not (files := tables_in(path)):
        raise InputError(f"{path}: the folder holds no CSV file and no workbook; check the path")
    limits.require_at_most(limits.HISTORY_FILES, len(files), "files", path, "Join some of them")
    return files


def _tables_in_file(path: Path, reading: Reading) -> list[Iterator[Sheet]]:
    data = read_bytes(path)
    if not is_workbook(data):
        fix = "Split the history by product"
        limits.require_at_most(limits.HISTORY_ROWS, data.count(b"\n") - 1, "rows", path, fix)
        return [text_blocks(path, data, reading)]
    loaders = open_workbook(path, data)
    sheets = _sheets(path, loaders, reading)
    names = [sheet.name for sheet in sheets]
    if others := [name for name in loaders if name not in names]:
        reading.note(path, f"read sheet {listing(names)}, and not {listing(others)}")
    return [iter([sheet]) for sheet in sheets]


def _sheets(path: Path, loaders: dict[str, Loader], reading: Reading) -> list[Sheet]:
    """The sheet that the user names, or one named as a history is, or the one most like one."""
    chosen = reading.settings.sheet
    if chosen not in (None, _ALL_SHEETS):
        if chosen not in loaders:
            raise InputError(f"{path}: {unknown_name('sheet', str(chosen), loaders)}")
        return [loaders[chosen]()]
    named = [name for title in _TITLES for name in loaders if key_of(name) == title]
    if len(loaders) == 1 or (named and not chosen):
        return [loaders[[*named, *loaders][0]]()]
    sheets = [load() for load in loaders.values()]
    scores = [likeliest_header(sheet) for sheet in sheets]
    best = max(scores, key=lambda score: score[0])
    alike = [sheet for sheet, score in zip(sheets, scores, strict=True) if score[1] == best[1]]
    if best[0] and len(alike) > 1 and not chosen:
        raise InputError(
            f"{path}: the sheets {listing(sheet.name for sheet in alike)} have the same header. "
            f"Read them all with {reading.advice(sheet=_ALL_SHEETS)}, or one, as in "
            f"{reading.advice(sheet=alike[0].name)}"
        )
    return alike if best[0] else [max(sheets, key=lambda sheet: sheet.text.height)]
