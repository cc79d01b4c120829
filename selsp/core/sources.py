"""Hashes of source code, which tell when a compiled kernel or a stored cell is out of date."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from selsp\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def hash_files(files: Iterable[Path]) -> str:
    """A hash of the files' text that does not depend on their place or line endings."""
    texts = (file.read_bytes().replace(b"\r\n", b"\n") for file in files)
    digests = sorted(hashlib.sha256(text).digest() for text in texts)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


@cache
def hash_with_imports(file: Path) -> str:
    """A hash of a module and of every selsp module that it imports, directly or not."""
    found, waiting = {file}, [file]
    while waiting:
        new = _imported_by(waiting.pop()) - found
        found |= new
        waiting += new
    return hash_files(found)


@cache
def _imported_by(file: Path) -> frozenset[Path]:
    modules = []
    for module, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        modules += [module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))]
    files = (PACKAGE.joinpath(*module.split(".")).with_suffix(".py") for module in modules)
    return frozenset(file for file in files if file.is_file())
