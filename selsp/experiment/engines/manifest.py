"""What the driver tells each sandbox, in types that any version of selsp can unpickle."""

from typing import Any

from selsp.experiment.code import installed_version, libraries_of
from selsp.experiment.run import Run


def manifest_of(run: Run) -> dict[str, Any]:
    """The code and libraries that the cells need, a user's own files, and a cell's memory."""
    grid, engine = run.grid, run.settings.engine
    cells = run.cells.select("family", "method", "call", "code")[run.todo]
    used = cells.unique(["family", "method"]).drop("method").rows()
    codes = sorted({(family, grid.calls[call].target, code) for family, call, code in used})
    names = {name for _, target, _ in codes for name in libraries_of(target)}
    return {
        "codes": codes,
        "libraries": {name: installed_version(name) for name in sorted(names)},
        "files": list(map(tuple, grid.own_files)),
        "inputs": grid.input_contents,
        "memory": engine.memory and int(engine.memory),
    }
