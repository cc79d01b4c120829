"""The `selsp` command."""

import io
import os
import signal
import sys
from importlib import import_module
from importlib.metadata import version
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from selsp.cli.output import messages
from selsp.core.errors import InfeasibleError, InputError
from selsp.core.secrets import without_secrets

_COMMANDS = {
    "Studies": ("run", "list", "status", "query", "report", "scoreboard", "best"),
    "Benchmarks over time": ("serve", "baseline", "compare", "prune"),
    "Your own plant": ("plan", "schedule", "simulate", "fit", "template"),
}


def main() -> None:
    """Exit 2 is the user's input, 1 a failed cell or check, 130 an interrupt."""
    # Cells run side by side, and a sum's last digits must not depend on a count of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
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


class _Commands(TyperGroup):
    """A complaint about an argument quotes it, and it may hold a store's keys."""

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except Exception as error:
            if isinstance(message := vars(error).get("message"), str):
                vars(error)["message"] = without_secrets(message)
            raise


def build_app() -> typer.Typer:
    app = typer.Typer(
        cls=_Commands,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    for panel, names in _COMMANDS.items():
        for name in names:
            app.command(name, rich_help_panel=panel)(import_module(f"selsp.cli.{name}").command)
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
