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
