"""CSV files, with any separator and line end."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, zip_longest
from pathlib import Path

import polars as pl

from selsp.core.errors import InputError
from selsp.tables import limits
from selsp.tables.reading import Reading
from selsp.tables.sheets.encodings import encoding_of
from selsp.tables.sheets.sheet import Sheet, new_sheet

_SEPARATORS = "\t;,|"
_CHUNK_ROWS = 5_000
_BLOCK_CELLS = 500_000
_MARKUP = re.compile(r"(?i)\s*(<(\?xml|!doctype|html|table)|mime-version:)")


def read_text_file(path: Path, data: bytes, reading: Reading) -> Sheet:
    """All of the file's cells."""
    limits.require_grid_fits(data.count(b"\n"), 1, path)
    blocks, height, width = [], 0, 1
    for block in text_blocks(path, data, reading):
        height, width = height + block.text.height, max(width, block.width)
        limits.require_grid_fits(height, width, path)
        blocks.append(block)
    return replace(blocks[0], text=pl.concat([b.text for b in blocks], how="diagonal").rechunk())


def text_blocks(path: Path, data: bytes, reading: Reading) -> Iterator[Sheet]:
    """The file's cells, some rows at a time, so that a long file need not be in memory as cells.

    The standard library splits them, since polars refuses rows of uneven length.
    """
    place = str(path)
    lines = io.TextIOWrapper(io.BytesIO(data), encoding_of(data, place, reading), newline="")
    top = list(islice(lines, 100))
    if sum(line.count("\0") for line in top) > sum(map(len, top)) / 1000 + len(top):
        raise InputError(f"{place}: this is not a table; save it as CSV or .xlsx")
    if top and _MARKUP.match(top[0]):
        raise InputError(f"{place}: this is a web page or XML; open it and save it as CSV or .xlsx")
    declared = re.fullmatch(r'"?sep=(.)"?\s*', top[0]) if top else None
    if declared:
        top[0] = "\n"
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda s: _regularity(top, s))
    rows, first_row = _rows(chain(top, lines), separator, place), 1
    while (cells := _block(rows, place)).height or first_row == 1:
        yield new_sheet(place, path.stem, cells, separator=separator, first_row=first_row)
        first_row += max(cells.height, 1)


def _regularity(lines: list[str], separator: str) -> int:
    """The separators in the rows of the commonest length."""
    lengths: Counter[int] = Counter()
    with suppress(csv.Error):
        lengths.update(map(len, csv.reader(lines, delimiter=separator, skipinitialspace=True)))
    return max(((length - 1) * count for length, count in lengths.items() if length), default=0)


def _block(rows: Iterator[list[str]], place: str) -> pl.DataFrame:
    chunks, height, width = [], 0, 1
    while height * width < _BLOCK_CELLS and (chunk := list(islice(rows, _CHUNK_ROWS))):
        height, width = height + len(chunk), max(width, *map(len, chunk))
        limits.require_grid_fits(height, width, place)
        columns = enumerate(zip_longest(*chunk))
        chunks.append(pl.DataFrame([pl.Series(str(i), cells, pl.String) for i, cells in columns]))
    return pl.concat(chunks, how="diagonal", rechunk=True) if chunks else pl.DataFrame()


def _rows(lines: Iterable[str], separator: str, place: str) -> Iterator[list[str]]:
    count = 0
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            count += 1
            yield row or [""]
    except csv.Error as error:
        raise InputError(
            f"{place}, row {count + 1}: cannot be split into cells ({error}). "
            "Close each quotation mark, and double one that stands inside a quoted cell"
        ) from None
