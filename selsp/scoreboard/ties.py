"""The one rule by which every check decides whether a figure is lower than another.

An outcome is `HOLDS`, `TIED` or `FAILS`. They are ordered, so `min` says whether several
comparisons all hold, and `max` whether any does. A tie reproduces no finding, true or false.
"""

import math

FAILS, TIED, HOLDS = 0.0, 0.5, 1.0
TIE = 0.005
"""Two figures tie if they differ by no more than this share of the larger."""


def lower(figure: float, rival: float) -> float:
    """The outcome of the claim that `figure` is lower than `rival`; NaN if either is NaN."""
    if math.isnan(figure) or math.isnan(rival):
        return math.nan
    if math.isclose(figure, rival, rel_tol=TIE):
        return TIED
    return HOLDS if figure < rival else FAILS
