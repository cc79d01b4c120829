"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_STORE = "selsp-store"

StoreOption = Annotated[str, typer.Option(metavar="DIR", help="A folder or an s3:// URI.")]
ConfigDirOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Your own study/, method/ and instances/ configs."),
]
OverridesArgument = Annotated[
    list[str] | None,
    typer.Argument(metavar="[KEY=VALUE]...", help="Hydra overrides.", show_default=False),
]
