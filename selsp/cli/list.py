"""`selsp list`"""

from selsp.cli.options import ConfigDirOption, FormatOption
from selsp.cli.output import print_frame


def command(
    config_dir: ConfigDirOption = None,
    format: FormatOption = "table",
) -> None:
    """List the studies, instance generators and methods."""
    import polars as pl

    from selsp.experiment.config.catalogue import KINDS, Catalogue
    from selsp.experiment.family import family_of_target

    catalogue = Catalogue(config_dir)
    rows = []
    for group in ("study", "instances", "method"):
        described = catalogue.describe(group)
        wanted = [] if group == "study" else [(group, name) for name in described]
        targets = dict(zip(described, catalogue.members(wanted), strict=False))
        for name, description in described.items():
            family = family_of_target(str(targets.get(name, {}).get("_target_")))
            rows.append((KINDS[group], name, family, description))
    columns = dict.fromkeys(["kind", "name", "family", "description"], pl.String)
    print_frame(pl.DataFrame(rows, schema=columns, orient="row"), format)
