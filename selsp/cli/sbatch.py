"""`selsp sbatch`"""

from importlib.resources import files
from typing import Annotated, Literal

import typer


def command(
    kind: Annotated[
        Literal["array", "ray"],
        typer.Argument(help="`array` for many small jobs, `ray` for one job on several nodes."),
    ],
) -> None:
    """Print a script that runs a study under Slurm. Its first lines say how to submit it."""
    print((files("selsp.data") / "slurm" / f"{kind}.sbatch").read_text(), end="")
