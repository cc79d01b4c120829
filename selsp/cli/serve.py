"""`selsp serve`"""

from typing import Annotated

import typer

from selsp.cli.options import ConfigDirOption, OverridesArgument
from selsp.cli.output import messages


def command(
    overrides: OverridesArgument = None,
    store: Annotated[
        str | None, typer.Option(metavar="DIR", help="A folder or an s3:// URI.")
    ] = None,
    config_dir: ConfigDirOption = None,
) -> None:
    """Refresh studies on a schedule, as a Prefect deployment, until interrupted.

    Takes the keys of `selsp run`, and `refresh.cron="0 2 * * *"`, `refresh.interval=SECONDS`,
    `refresh.compute=changed|all|new_seed`. With no `study=NAME`, it refreshes the scoreboard.
    """
    from selsp.flows.deployment import serve_refreshes

    chosen = [] if store is None else [f"store={store}"]
    serve_refreshes([*(overrides or []), *chosen], config_dir, messages.print)
