"""The findings of Van Nyen, Bertrand and Van Ooijen, as tests on the results of a study."""

import polars as pl

from selsp.analysis.job_shop import analysis_of_variance, relative_differences


def cost_findings(results: pl.DataFrame) -> dict[str, float]:
    """Section 5.1 and figure 6, as fractions."""
    cost = pl.col("d_cost")
    return _labelled(
        relative_differences(results),
        {
            "share where CPP is cheaper": (cost < 0).mean(),
            "share with no CPP plan": (pl.col("status") == "infeasible").mean(),
            "largest saving by CPP": -cost.min(),
            "largest excess of CPP": cost.max(),
            "share with longer throughput times under CPP": (
                pl.col("d_throughput_time") > 0
            ).mean(),
        },
    )


def pattern_findings(results: pl.DataFrame) -> dict[str, float]:
    """The statements of sections 5.1 and 5.2, each true or false."""
    cost, cycle = pl.col("d_cost"), pl.col("d_cycle")
    return _labelled(
        relative_differences(results).drop_nulls("d_cost"),
        {
            "CPP is cheaper in most instances": (cost < 0).mean() > 0.5,
            "most savings are under 10%": (cost.filter(cost < 0) > -0.1).mean() > 0.5,
            "the cycle always exceeds the mean review period": (cycle > 0).all(),
            "the cost difference rises with the cycle difference": pl.corr(cost, cycle) > 0.5,
            "CPP mostly wins below a 50% longer cycle": (cost.filter(cycle < 0.5) < 0).mean() > 0.5,
            "CBC mostly wins above it": (cost.filter(cycle >= 0.5) > 0).mean() > 0.5,
            "throughput times always vary less under CPP": (pl.col("d_throughput_scv") < 0).all(),
        },
    )


def significant_effects(results: pl.DataFrame) -> dict[str, bool]:
    """Whether each effect on CPP's cost against CBC's is significant."""
    table = analysis_of_variance(relative_differences(results))
    return dict(table.select("effect", "significant").iter_rows())


def _labelled(differences: pl.DataFrame, figures: dict[str, pl.Expr]) -> dict[str, float]:
    """The figures that the data defines."""
    row = differences.select(**figures).row(0, named=True)
    return {label: value for label, value in row.items() if value is not None}
