"""The source that computes a cell: its hash for the cell's key, and a user's files for workers."""

import ast
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from importlib.metadata import PackageNotFoundError, packages_distributions, version
from pathlib import Path
from typing import NamedTuple

from selsp.core.cache import cache_folder
from selsp.core.sources import PACKAGE, hash_behaviour, hash_files, module_file, with_imports
from selsp.experiment.config.built_in import import_path
from selsp.experiment.family import family_of_target

LIBRARIES = ("numpy", "scipy", "numba", "highspy", "cmaes")
_INSTALLED = [Path(sysconfig.get_path(place)) for place in ("stdlib", "purelib", "platlib")]


class SourceFile(NamedTuple):
    """A user's module: the import root that holds it, its path under that root, and its text."""

    root: str
    path: str
    text: bytes

    @property
    def module(self) -> str:
        return self.path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def code_hash(family: str, target: str) -> str:
    """A hash of what a cell's code does: its method, the family's judge, and all that they import.

    A user's method may call any built-in one, so all the family's planners count for it, and its
    environment too.
    """
    if family_of_target(target):
        methods = [module_file(import_path(target).rpartition(".")[0])]
    else:
        methods = list((PACKAGE / family / "planners").rglob("*.py"))
        methods += [*(PACKAGE / family).glob("*.py"), module_file(f"selsp.envs.{family}")]
    files = with_imports([PACKAGE / family / "scoring.py", *filter(None, methods)])
    return _kept_hash([*files, PACKAGE / "experiment" / "cell.py", *own_modules(target).values()])


def libraries_of(target: str) -> list[str]:
    """What can change a method's results besides its source: Python, and the libraries it uses."""
    modules = own_modules(target)
    imported = {name for module in modules.items() for name in _imports(*module) if "." not in name}
    others = imported - {"selsp", *modules, *sys.stdlib_module_names}
    providers = (name for module in others for name in _providers(module))
    return sorted({"python", *LIBRARIES, *providers})


def installed_version(name: str) -> str:
    if name == "python":
        return sysconfig.get_python_version()
    try:
        return version(name)
    except PackageNotFoundError:
        return "absent"


def own_modules(target: str) -> dict[str, Path]:
    """A user's module and those of the user's that it imports, found without running them."""
    found: dict[str, Path] = {}
    package = target.partition(".")[0]
    waiting = list(_with_parents(target.rpartition(".")[0]))
    while waiting:
        name = waiting.pop()
        top = name.partition(".")[0]
        file = None if name in found or top == "selsp" else _find(name)
        if file is not None and (top == package or not _is_installed(file)):
            found[name] = file
            waiting += _imports(name, file)
    return found


def pack(target: str) -> list[SourceFile]:
    """The user's files that a worker needs. What is installed must be installed there too."""
    packed = []
    for name, file in own_modules(target).items():
        root = file.parents[name.count(".") + (file.name == "__init__.py")]
        if not _is_installed(file):
            packed.append(
                SourceFile(str(root), file.relative_to(root).as_posix(), file.read_bytes())
            )
    return packed


def unpack(files: list[SourceFile]) -> None:
    """Make the files importable: where they are, if this machine has them, or else from a copy."""
    if all(_is_here(file) for file in files):
        sys.path += dict.fromkeys(file.root for file in files)
        return
    root = Path(tempfile.mkdtemp(prefix="selsp-code-"))
    for file in files:
        (root / file.path).parent.mkdir(parents=True, exist_ok=True)
        (root / file.path).write_bytes(file.text)
    sys.path.insert(0, str(root))


def _kept_hash(files: list[Path]) -> str:
    """`hash_behaviour`, kept on disk by the files' text: parsing takes half a second a process."""
    sources = [*files, PACKAGE / "core" / "sources.py"]
    text = hash_files(sources)
    kept = cache_folder("hashes") / f"{text}-{sys.implementation.cache_tag}"
    with suppress(OSError, ValueError):
        behaviour, check = kept.read_text().split()
        if check == behaviour[::-1]:  # A damaged or half-written file is made again.
            return behaviour
    behaviour = hash_behaviour(files)
    if hash_files(sources) == text:  # No file was edited meanwhile.
        with suppress(OSError):
            kept.write_text(f"{behaviour} {behaviour[::-1]}")
    return behaviour


def _providers(module: str) -> list[str]:
    """The installed packages that hold a module, such as scikit-learn for sklearn."""
    return [module] if installed_version(module) != "absent" else _packages().get(module, [])


_packages = cache(packages_distributions)  # It reads every package's list of files.


def _is_here(file: SourceFile) -> bool:
    try:
        return Path(file.root, file.path).read_bytes() == file.text
    except OSError:
        return False


def _is_installed(file: Path) -> bool:
    return "site-packages" in file.parts or any(map(file.is_relative_to, _INSTALLED))


def _find(name: str) -> Path | None:
    *packages, last = name.split(".")
    search = sys.path
    for package in packages:
        spec = PathFinder.find_spec(package, search)
        if spec is None or not spec.submodule_search_locations:
            return None
        search = [str(Path(folder, package)) for folder in search if Path(folder, package).is_dir()]
    spec = PathFinder.find_spec(last, search)
    origin = (spec and spec.origin) or ""
    return Path(origin).absolute() if origin.endswith(".py") else None


def _imports(name: str, file: Path) -> Iterator[str]:
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):
        return  # Importing it reports the fault.
    package = name.split(".") if file.name == "__init__.py" else name.split(".")[:-1]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from _with_parents(alias.name)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            for alias in node.names:
                yield from _with_parents(".".join(filter(None, [*base, node.module, alias.name])))


def _with_parents(name: str) -> Iterator[str]:
    while name:
        yield name
        name = name.rpartition(".")[0]
