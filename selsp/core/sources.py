"""Hashes of source code, which tell when a compiled kernel or a stored cell is out of date."""

import ast
import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(r"^ *from (selsp[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def hash_files(files: Iterable[Path]) -> str:
    """A hash of the files' text that does not depend on their place or line endings."""
    texts = (file.read_bytes().replace(b"\r\n", b"\n") for file in files)
    return _combined(hashlib.sha256(text).digest() for text in texts)


def hash_behaviour(files: Iterable[Path]) -> str:
    """A hash of Python files that comments, docstrings and formatting do not change."""
    return _combined(_behaviour(file.read_bytes()) for file in files)


def with_imports(files: Iterable[Path]) -> set[Path]:
    """These modules and every selsp module that they import, directly or not."""
    found = set(files)
    waiting = list(found)
    while waiting:
        new = _imported_by(waiting.pop()) - found
        found |= new
        waiting += new
    return found


def module_file(module: str) -> Path | None:
    """The source of a selsp module; None for a package, or for a name inside a module."""
    file = PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
    return file if file.is_file() else None


def _combined(digests: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(sorted(digests))).hexdigest()[:16]


@cache
def _imported_by(file: Path) -> frozenset[Path]:
    modules = []
    for module, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        modules += [module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))]
    return frozenset(filter(None, map(module_file, modules)))


@cache
def _behaviour(source: bytes) -> bytes:
    try:
        source = _spelled(ast.parse(source)).encode()
    except (SyntaxError, ValueError, RecursionError):
        source = source.replace(b"\r\n", b"\n")  # Importing it reports any fault.
    return hashlib.sha256(source).digest()


def _spelled(node: object) -> str:
    """A syntax tree as text. Empty fields are left out, since each Python adds some."""
    if isinstance(node, list):
        return f"[{','.join(_spelled(item) for item in node if not _is_docstring(item))}]"
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = (
        f"{name}={_spelled(value)}" for name in node._fields if (value := getattr(node, name))
    )
    return f"{type(node).__name__}({','.join(fields)})"


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
