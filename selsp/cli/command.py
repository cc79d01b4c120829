"""What every command does with its arguments: plain help, and hints for common slips."""

from collections.abc import Callable
from functools import partial
from typing import Any

from typer.core import TyperCommand, TyperGroup

from selsp.core.errors import InputError
from selsp.core.secrets import without_secrets


class Commands(TyperGroup):
    """`selsp` itself."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _name_values(self.get_params(ctx))
        super().format_help(ctx, formatter)

    def invoke(self, ctx: Any) -> Any:
        """A complaint about an argument quotes it, and it may hold a store's keys."""
        try:
            return super().invoke(ctx)
        except Exception as error:
            if isinstance(message := vars(error).get("message"), str):
                vars(error)["message"] = without_secrets(message)
            raise


class Command(TyperCommand):
    """A command of `selsp`."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _name_values(self.get_params(ctx))
        super().format_help(ctx, formatter)

    def parse_args(self, ctx: Any, args: list[str]) -> Any:
        typed = list(args)
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            option = getattr(error, "option_name", "")
            takes_keys = any(parameter.name == "overrides" for parameter in self.params)
            if takes_keys and (override := _as_override(option, typed)):
                raise InputError(
                    f"{option} is a key of the config, not an option. Write {override}"
                ) from None
            raise


def _name_values(parameters: list[Any]) -> None:
    """Show what to type after an option, where Typer's help would show a Python type."""
    for parameter in parameters:
        if typers := getattr(type(parameter), "display_type_rich", None):
            parameter.display_type_rich = partial(_placeholder, parameter, typers)


def _placeholder(parameter: Any, typers: Callable[..., str], ctx: Any) -> str | None:
    if parameter.param_type_name == "argument" or parameter.is_flag:
        return None
    shown = typers(parameter, ctx).strip("<>")
    return {"int": "N", "float": "NUMBER", "str": "TEXT"}.get(shown, shown)


def _as_override(option: str, typed: list[str]) -> str | None:
    """`--study demo` as `study=demo`, if the option names a key."""
    from selsp.experiment.config.settings import Settings

    key = option.lstrip("-").replace("-", "_")
    if key.partition(".")[0] not in Settings.model_fields.keys() - {"store", "config_dir"}:
        return None
    words = [word for each in typed for word in each.split("=", each.startswith(f"{option}="))]
    value = next(iter(words[words.index(option) + 1 :]), "-")
    return f"{key}={'VALUE' if value.startswith('-') else value}"
