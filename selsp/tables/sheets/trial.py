"""A trial reading of an .xls or .ods workbook, in a process of its own.

Their size cannot be seen before they are loaded, and on a damaged or huge one the reader can end
the process that it runs in.
"""

import subprocess
import sys
from pathlib import Path

from selsp.core.errors import InputError
from selsp.tables import limits

_PROGRAM = """
import contextlib, sys
import fastexcel
with contextlib.suppress(ImportError, ValueError, OSError):
    import resource
    resource.setrlimit(resource.RLIMIT_DATA, (3 * 2**30, 3 * 2**30))
book = fastexcel.read_excel(sys.stdin.buffer.read())
for name in book.sheet_names:
    sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    print(sheet.height, sheet.width)
"""
_SECONDS, _SECONDS_A_MEGABYTE = 20, 30


def try_apart(path: Path, data: bytes) -> None:
    """Refuse a workbook that does not load, or whose sheets are beyond the limits."""
    patience = _SECONDS + _SECONDS_A_MEGABYTE * len(data) / 2**20
    command = [sys.executable, "-P", "-c", _PROGRAM]
    try:
        sizes = subprocess.run(
            command, input=data, capture_output=True, timeout=patience, check=True
        ).stdout
    except subprocess.SubprocessError:
        raise InputError(
            f"{path}: the workbook is damaged, protected or too large; "
            "save it as plain .xlsx or CSV"
        ) from None
    for size in sizes.splitlines():
        height, width = map(int, size.split())
        limits.require_grid_fits(height, width, path)
