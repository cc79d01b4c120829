"""Confidence intervals for a mean."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit


def half_width(sample: ArrayLike, confidence: float = 0.95) -> float | None:
    """Student's half-width for the mean of independent values; None for fewer than two."""
    values = np.asarray(sample, dtype=float)
    if values.size < 2:
        return None
    quantile = stdtrit(values.size - 1, (1 + confidence) / 2)
    return float(quantile * values.std(ddof=1) / np.sqrt(values.size))


def controlled_mean(sample: ArrayLike, controls: ArrayLike) -> tuple[float, float]:
    """The mean of independent values and its standard error, with control variates.

    `controls` has a row for each value, and each of its columns is known to have the expectation 0.
    The mean is where a linear regression on them meets 0 (Lavenberg and Welch, 1981), so it is rid
    of the luck that they explain. A column that is constant, or repeats others, is ignored.
    """
    values, columns = np.asarray(sample, dtype=float), np.asarray(controls, dtype=float)
    spread = columns.std(axis=0)
    varies = spread > 1e-9 * abs(columns).max(axis=0)
    scaled = columns[:, varies] / spread[varies]
    design = np.column_stack([np.ones(len(values)), scaled])
    inverse = np.linalg.pinv(design, rcond=1e-7)
    residuals = values - design @ (inverse @ values)
    variance = residuals @ residuals / (len(values) - round(np.trace(inverse @ design)))
    return float(inverse[0] @ values), float(np.sqrt(variance * (inverse[0] @ inverse[0])))
