"""`python -m benchmarks [NAME ...]` prints each ratio, and exits 1 if any misses its target."""

import json
import os
import pkgutil
import subprocess
import sys
from pathlib import Path

from benchmarks.ratio import Ratio

FOLDER = Path(__file__).parent
_MEASURE = "import json, benchmarks.{} as module; print(json.dumps(module.measure()))"


def names() -> list[str]:
    modules = (module.name for module in pkgutil.iter_modules([str(FOLDER)]))
    files = ((name, FOLDER / f"{name}.py") for name in modules if not name.startswith("_"))
    return [name for name, file in files if file.exists() and "\ndef measure(" in file.read_text()]


def measure(name: str) -> list[Ratio]:
    """In a process of its own, so that no benchmark inherits another's memory or caches."""
    done = subprocess.run(
        [sys.executable, "-c", _MEASURE.format(name)],
        cwd=FOLDER.parent,
        env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        stdout=subprocess.PIPE,
        check=True,
    )
    return [Ratio(*fields) for fields in json.loads(done.stdout.splitlines()[-1])]


def show(ratio: Ratio) -> bool:
    """Print a ratio, and tell whether it meets its target."""
    bounds = {"at least": ratio.at_least, "at most": ratio.at_most}
    target = ", ".join(f"{word} {bound:g}" for word, bound in bounds.items() if bound is not None)
    is_met = (ratio.at_least is None or ratio.value >= ratio.at_least) and (
        ratio.at_most is None or ratio.value <= ratio.at_most
    )
    verdict = f" ({target}: {'met' if is_met else 'MISSED'})" if target else ""
    print(f"  {ratio.name}: {ratio.value:,.4g}{verdict}\n      {ratio.detail}", flush=True)
    return is_met


def main(chosen: list[str]) -> int:
    if unknown := set(chosen) - set(names()):
        sys.exit(f"Unknown benchmark {min(unknown)!r}. Choose from: {', '.join(names())}.")
    met = []
    for name in chosen or names():
        print(name, flush=True)
        met += [show(ratio) for ratio in measure(name)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
