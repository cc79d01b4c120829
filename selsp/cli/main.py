"""The `selsp` command."""

import atexit
import gc
import io
import os
import signal
import sys
from importlib import import_module
from importlib.metadata import version
from typing import Annotated

import typer

from selsp.cli.command import Command, Commands
from selsp.cli.output import messages
from selsp.core.errors import InfeasibleError, InputError

_COMMANDS = {
    "Studies": ("run", "list", "status", "sbatch", "query", "report", "scoreboard", "best"),
    "Benchmarks over time": ("serve", "baseline", "compare", "prune"),
    "Your own plant": ("plan", "schedule", "simulate", "fit", "template"),
}


def main() -> None:
    """Exit 2 is the user's input, 1 a failed cell or check, 130 an interrupt."""
    # Cells run side by side, and a sum's last digits must not depend on a count of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # polars would keep memory that it has freed for over a second, which adds a third to its peak.
    os.environ.setdefault("_RJEM_MALLOC_CONF", "dirty_decay_ms:100,muzzy_decay_ms:0")
    atexit.register(gc.freeze)  # Python would search every object for garbage before it ends.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):  # The locale may lack a letter of a user's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        build_app()(prog_name="selsp")
    except InputError as error:
        messages.print(f"Error: {error}")
        sys.exit(2)
    except InfeasibleError as error:
        messages.print(f"No plan: {error}")
        sys.exit(1)


def build_app() -> typer.Typer:
    app = typer.Typer(
        cls=Commands,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    for panel, names in _COMMANDS.items():
        for name in names:
            function = import_module(f"selsp.cli.{name}").command
            app.command(name, cls=Command, rich_help_panel=panel)(function)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"selsp {version('selsp')}")
        raise typer.Exit


def _options(
    show_version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Batch experiments in stochastic lot scheduling."""
