"""A checksum of a whole Parquet file, kept in the file's own metadata so that any tool reads it.

The file is written with zeros in the checksum's place, and its CRC-32 then replaces the zeros.
"""

import os
import zlib
from typing import IO

_LABEL, _BLANK = b"selsp-crc32:", b"00000000"
METADATA = {"checksum": (_LABEL + _BLANK).decode()}
"""What a file must be written with."""

_BLOCK = 2**20


def seal(file: IO[bytes]) -> None:
    """Fill in the checksum of a file that has just been written."""
    place = _place(file)
    if place is None:
        raise ValueError("The file was written with no place for a checksum.")
    checksum = _checksum(file, place)
    file.seek(place)
    file.write(checksum)


def is_sealed(file: IO[bytes]) -> bool:
    """Whether the file has a checksum, right or wrong. This reads only the file's end."""
    return _place(file) is not None


def is_intact(file: IO[bytes]) -> bool:
    """Whether the file has a checksum, and matches it."""
    place = _place(file)
    if place is None:
        return False
    file.seek(place)
    return file.read(len(_BLANK)) == _checksum(file, place)


def _place(file: IO[bytes]) -> int | None:
    """A Parquet file ends with its metadata, their length in four bytes, and "PAR1"."""
    size = file.seek(0, os.SEEK_END)
    file.seek(max(0, size - 8))
    end = file.read()
    start = size - 8 - int.from_bytes(end[:4], "little")
    if end[4:] != b"PAR1" or start < 0:
        return None
    file.seek(start)
    found = file.read().rfind(_LABEL)
    return None if found < 0 else start + found + len(_LABEL)


def _checksum(file: IO[bytes], place: int) -> bytes:
    file.seek(0)
    value = 0
    for start in range(0, place, _BLOCK):
        value = zlib.crc32(file.read(min(_BLOCK, place - start)), value)
    file.seek(place + len(_BLANK))
    return b"%08x" % zlib.crc32(file.read(), value)
