"""`selsp serve`"""

from selsp.cli.options import ConfigDirOption, OverridesArgument, StoreOverrideOption, with_store
from selsp.cli.output import messages


def command(
    overrides: OverridesArgument = None,
    store: StoreOverrideOption = None,
    config_dir: ConfigDirOption = None,
) -> None:
    """Refresh studies on a schedule, as a Prefect deployment, until interrupted.

    Takes the keys of `selsp run`, and `refresh.cron="0 2 * * *"`, `refresh.interval=SECONDS`,
    `refresh.compute=changed|all|new_seed`. With no `study=NAME`, it refreshes the scoreboard.
    """
    from selsp.flows.deployment import serve_refreshes

    serve_refreshes(with_store(overrides, store), config_dir, messages.print)
