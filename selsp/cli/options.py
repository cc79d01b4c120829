"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

DEFAULT_STORE = "selsp-store"

StoreOption = Annotated[str, typer.Option(metavar="DIR", help="A folder or an s3:// URI.")]
StoreOverrideOption = Annotated[
    str | None, typer.Option(metavar="DIR", help="A folder or an s3:// URI; the same as store=DIR.")
]
ConfigDirOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Your own study/, method/ and instances/ configs."),
]
FormatOption = Annotated[
    Literal["table", "csv", "json"], typer.Option(help="How to print the answer.")
]
StudyArgument = Annotated[str, typer.Argument(metavar="STUDY", help="A study in the store.")]
OverridesArgument = Annotated[
    list[str] | None,
    typer.Argument(metavar="KEY=VALUE", help="Hydra overrides.", show_default=False),
]


def with_store(overrides: list[str] | None, store: str | None) -> list[str]:
    """The overrides, with `--store` as one of them."""
    return [*(overrides or []), *([] if store is None else [f"store={store}"])]
