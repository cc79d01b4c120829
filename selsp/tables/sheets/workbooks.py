"""Workbooks (.xlsx, .xls and .ods), checked for size before they are unpacked."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import fastexcel
import polars as pl
from xlsxwriter.utility import xl_cell_to_rowcol

from selsp.core.errors import InputError
from selsp.tables import limits
from selsp.tables.sheets.sheet import Sheet, new_sheet
from selsp.tables.sheets.trial import try_apart

_DIMENSION = re.compile(rb'dimension ref="[A-Z]+[0-9]+:([A-Z]{1,3}[0-9]{1,8})"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})([0-9]{1,8})"[^>/]*>')
_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)
_WORKSHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_ROW_ZERO = b'<row r="0"'


def is_workbook(data: bytes) -> bool:
    """Whether a file begins as a workbook does."""
    return data.startswith((_ZIP, _XLS))


def open_workbook(path: Path, data: bytes) -> dict[str, Callable[[], Sheet]]:
    """A loader for each sheet, by its name."""
    with _as_input_error(path):
        book = fastexcel.read_excel(_checked(path, data))
    if not book.sheet_names:
        raise InputError(f"{path}: the workbook has no sheets; save it again")
    return {name: partial(_load, path, book, name) for name in book.sheet_names}


def _load(path: Path, book: fastexcel.ExcelReader, name: str) -> Sheet:
    place = f"{path}, sheet {name!r}"
    load: Any = partial(book.load_sheet, name, header_row=None, skip_rows=0)
    with _as_input_error(path):
        sheet = load(dtypes="string")
        if not sheet.width:
            return new_sheet(place, name, pl.DataFrame())
        cells, errors = sheet.to_arrow_with_errors()
        text = _with_errors(pl.DataFrame(cells), errors.errors if errors else [])
        numbers = _stored_numbers(text, load)
    # The reader starts at the first column in use, and messages name the true one.
    first = sheet.available_columns()[0].absolute_index
    text, numbers = _shifted(text, first), None if numbers is None else _shifted(numbers, first)
    return new_sheet(place, name, text, numbers)


def _with_errors(text: pl.DataFrame, errors: list[Any]) -> pl.DataFrame:
    """A cell such as #DIV/0! comes as null, and must not pass for an empty one."""
    rows: dict[int, list[int]] = {}
    for error in errors:
        row, column = error.offset_position
        rows.setdefault(column, []).append(row)
    return text.with_columns(text.to_series(c).scatter(r, "#ERROR") for c, r in rows.items())


def _stored_numbers(text: pl.DataFrame, load: Callable[..., Any]) -> pl.DataFrame | None:
    """Numbers in full precision. Their text is rounded, and a stored 1.234 is never 1234."""
    rounded = pl.any_horizontal(pl.all().str.contains(r"^-?(0|[0-9]+\.[0-9]+)$").any())
    if not text.select(rounded).item():
        return None
    # Text that looks like a number converts to a float, but only a number to a boolean.
    floats, booleans = (load(dtypes=kind).to_polars() for kind in ("float", "boolean"))
    stored: pl.DataFrame = floats.select(
        pl.when(booleans[name].is_not_null() & ~text[name].is_in(["true", "false"])).then(name)
        for name in floats.columns
    )
    return stored


def _shifted(cells: pl.DataFrame, by: int) -> pl.DataFrame:
    empty = [pl.lit(None, cells.dtypes[0]).alias(str(index)) for index in range(by)]
    moved = (pl.nth(index).alias(str(index + by)) for index in range(cells.width))
    return cells.select(*empty, *moved)


def _checked(path: Path, data: bytes) -> bytes:
    """The workbook in a form that the reader can load safely."""
    if data.startswith(_XLS):
        try_apart(path, data)
        return data
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    fix = "Save the sheets that are needed as CSV"
    limits.require_at_most(limits.UNPACKED_BYTES, unpacked, "bytes when unpacked", path, fix)
    if "content.xml" in archive.namelist():
        try_apart(path, data)
        return data
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError(f"{path}: this is not an .xlsx or .ods workbook; save it as one or as CSV")
    has_row_zero = False
    for name in filter(_WORKSHEET.fullmatch, archive.namelist()):
        xml = archive.read(name)
        _check_extent(path, xml)
        _check_formulas(path, xml)
        has_row_zero |= _ROW_ZERO in xml
    return _without_row_numbers(archive) if has_row_zero else data


def _without_row_numbers(archive: zipfile.ZipFile) -> bytes:
    """Some SAP exports number a row 0, which the reader refuses. Each cell has its own address."""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, re.sub(rb'<row r="[0-9]+"', b"<row", archive.read(name)))
    return file.getvalue()


def _check_extent(path: Path, xml: bytes) -> None:
    """The reader fills the whole rectangle in use, so one far cell can exhaust the memory."""
    if declared := _DIMENSION.search(xml[:4096]):
        row, column = xl_cell_to_rowcol(declared[1].decode())
        if column < limits.COLUMNS and (row + 1) * (column + 1) <= limits.CELLS:
            return
    # The declared range also counts cells that only have a format.
    last_row, letters = 1, {b"A"}
    for cell in _FILLED_CELL.finditer(xml):
        last_row = max(last_row, int(cell[2]))
        letters.add(cell[1])
    last_column = max(xl_cell_to_rowcol(f"{letter.decode()}1")[1] for letter in letters)
    limits.require_grid_fits(last_row, last_column + 1, path)


def _check_formulas(path: Path, xml: bytes) -> None:
    for formula in _UNCALCULATED.finditer(xml):
        start = xml.rfind(b"<c ", 0, formula.start())
        cell = _FILLED_CELL.search(xml, start, formula.start())
        if cell and b't="str"' not in cell[0]:  # Calculated text may well be empty.
            raise InputError(
                f"{path}, cell {(cell[1] + cell[2]).decode()}: the formula has no saved value. "
                "Open the workbook in a spreadsheet program and save it again"
            )


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (fastexcel.FastExcelError, *_ZIP_ERRORS) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{path}: the workbook is damaged ({cause}); save it again") from None
